package dev.lamina.http.codec;

import dev.lamina.error.LaminaException;
import dev.lamina.error.SpellingHints;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Untyped;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads what {@link XmlCodec} writes. Where an element has no {@code type}, the schema decides. */
final class XmlReader {
    private static final Set<String> TYPES =
            new TreeSet<>(Set.of("string", "number", "boolean", "null", "array", "object", "json"));

    private static final int MAX_ATTRIBUTES = 200;

    private final Payload payload;

    XmlReader(Payload payload) {
        this.payload = payload;
    }

    Value document() {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        // Namespace declarations would take quadratic time. Read as plain attributes, their number is limited.
        factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
        factory.setProperty("jdk.xml.elementAttributeLimit", MAX_ATTRIBUTES);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        // Only XML's five predefined entities are allowed, so the entity limits would only count the ampersands of a
        // long text. We check the depth ourselves.
        Stream.of("maxGeneralEntitySizeLimit", "totalEntitySizeLimit", "maxElementDepth")
                .forEach(limit -> factory.setProperty("jdk.xml." + limit, 0));
        String text = payload.text();
        // The JDK's parser prints to standard error when a text ends within a DOCTYPE.
        if (Pattern.compile("\\A(?:\\s++|<\\?(?s:.*?)\\?>|<!--(?s:.*?)-->){0,50}+<!DOCTYPE")
                .matcher(text)
                .find()) {
            throw noDoctype();
        }
        try {
            XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(text));
            Value value = NullValue.NULL;
            while (xml.hasNext()) {
                int event = xml.next();
                if (event == XMLStreamConstants.DTD) {
                    throw noDoctype();
                }
                value = event == XMLStreamConstants.START_ELEMENT
                        ? element(xml, attributes(xml), payload.shape(), 1)
                        : value;
            }
            return value;
        } catch (XMLStreamException wrong) {
            javax.xml.stream.Location at = wrong.getLocation();
            throw Payload.malformed("not well-formed XML"
                    + (at == null ? "" : " (line " + at.getLineNumber() + ", column " + at.getColumnNumber() + ")"));
        }
    }

    private static LaminaException noDoctype() {
        return Payload.malformed("XML with a DOCTYPE is not read");
    }

    private Value element(XMLStreamReader xml, Map<String, String> attributes, Shape shape, int depth)
            throws XMLStreamException {
        payload.countValue();
        String name = name(xml);
        String type = type(attributes.get("type"));
        boolean isArray = type.equals("array")
                || (type.isEmpty() && (shape.isOnly(Kind.LIST) || (depth == 1 && name.equals("list"))));
        StringBuilder text = new StringBuilder();
        List<Value> elements = new ArrayList<>();
        ObjectValue.Builder members = ObjectValue.builder();
        boolean hasChildren = false;
        for (int event = xml.next(); event != XMLStreamConstants.END_ELEMENT; event = xml.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                payload.requireDepth(depth);
                hasChildren = true;
                Map<String, String> its = attributes(xml);
                String key = its.getOrDefault("key", name(xml));
                if (isArray) {
                    elements.add(element(xml, its, Forms.orAny(shape.items()), depth + 1));
                } else {
                    Payload.put(members, key, element(xml, its, Forms.orAny(shape.member(key)), depth + 1));
                }
            } else if (event != XMLStreamConstants.COMMENT && event != XMLStreamConstants.PROCESSING_INSTRUCTION) {
                text.append(xml.getText());
            }
        }
        boolean isObject = type.equals("object")
                || (type.isEmpty()
                        && (hasChildren
                                || (shape.allows(Kind.OBJECT)
                                        && !shape.allows(Kind.STRING)
                                        && text.toString().isBlank())));
        if ((isArray || isObject) ? !text.toString().isBlank() : hasChildren) {
            throw Payload.malformed("<" + name + "> must hold "
                    + (isArray || isObject ? "elements and no text" : "text and no elements"));
        }
        return isArray
                ? new ListValue(elements)
                : isObject ? members.build() : scalar(name, type, text.toString(), shape);
    }

    /**
     * Refuses unknown attributes, because ignoring one would lose data. The parser's own lookup would confuse {@code
     * xmlns:key} with {@code key}.
     */
    private static Map<String, String> attributes(XMLStreamReader xml) {
        Map<String, String> attributes = new HashMap<>();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            String prefix = Objects.requireNonNullElse(xml.getAttributePrefix(i), "");
            String name = prefix.isEmpty() ? xml.getAttributeLocalName(i) : prefix + ":" + xml.getAttributeLocalName(i);
            if (!Set.of("type", "key", "xmlns").contains(name) && !name.startsWith("xmlns:")) {
                throw Payload.malformed("the attribute " + Texts.quote(name) + " is not known; a field is an element");
            }
            attributes.put(name, xml.getAttributeValue(i));
        }
        return attributes;
    }

    private static String type(@Nullable String type) {
        if (type != null && !TYPES.contains(type)) {
            throw Payload.malformed("unknown type " + Texts.quote(type) + SpellingHints.hintOrChoices(type, TYPES));
        }
        return type == null ? "" : type;
    }

    private Value scalar(String name, String type, String text, Shape shape) {
        if (type.isEmpty() || type.equals("string")) {
            return type.isEmpty() ? Untyped.scalar(shape, text) : Value.of(text);
        }
        if (type.equals("json")) {
            return Json.read(text, payload.limits().of(Limit.BODY_DEPTH), payload::countValue);
        }
        Kind kind = Kind.valueOf(type.toUpperCase(Locale.ROOT));
        Value value = Untyped.scalar(Shape.builder().kinds(Set.of(kind)).build(), text);
        if (value.kind() != kind) {
            throw Payload.malformed("<" + name + "> does not hold " + kind.noun());
        }
        return value;
    }

    /** Returns the element's name without any prefix. */
    private static String name(XMLStreamReader xml) {
        return xml.getLocalName().substring(xml.getLocalName().indexOf(':') + 1);
    }
}

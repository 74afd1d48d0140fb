package dev.lamina.http.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Reads and writes XML, with one element for each member and an {@code item} element for each array element. The
 * attribute {@code type} marks every value except strings and non-empty objects. The attribute {@code key} holds a name
 * that is not a valid element name.
 */
final class XmlCodec implements Codec {
    private static final Pattern NAME = Pattern.compile("(?!(?i:xml))[A-Za-z_][\\w.-]{0,200}");
    private static final Pattern FORBIDDEN =
            Pattern.compile("[^\\t\\n\\r\\x20-\\x{D7FF}\\x{E000}-\\x{FFFD}\\x{10000}-\\x{10FFFF}]");

    @Override
    public List<String> mediaTypes() {
        return List.of("application/xml", "text/xml");
    }

    @Override
    public Value read(Payload payload) {
        return new XmlReader(payload).document();
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) throws IOException {
        Writer text = new OutputStreamWriter(out, UTF_8);
        text.append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        write(value instanceof ListValue ? "list" : "item", value, hints.indented() ? "\n" : "", text);
        text.flush();
    }

    /** @param margin the text that starts the element's line; empty when the output is not indented */
    private static void write(String key, Value value, String margin, Writer out) throws IOException {
        String name = NAME.matcher(key).matches() ? key : "entry";
        String type = type(value);
        out.append('<')
                .append(name)
                .append(
                        name.equals(key)
                                ? ""
                                : " key=\""
                                        + escaped(key)
                                                .replace("\"", "&quot;")
                                                .replace("\t", "&#9;")
                                                .replace("\n", "&#10;")
                                        + "\"")
                .append(type.isEmpty() ? ">" : " type=\"" + type + "\">");
        String inner = margin.isEmpty() ? margin : margin + "  ";
        if (type.equals("json")) {
            out.append(escaped(JsonTextEscaper.printable(value.toString())));
        } else if (value instanceof ListValue list) {
            for (Value element : list.elements()) {
                write("item", element, inner, out.append(inner));
            }
            out.append(margin);
        } else if (value instanceof ObjectValue object) {
            for (Map.Entry<String, Value> member : object.members().entrySet()) {
                write(member.getKey(), member.getValue(), inner, out.append(inner));
            }
            out.append(margin);
        } else if (value.kind() != Kind.NULL) {
            out.append(value.plain() instanceof StringValue text ? escaped(text.value()) : value.toString());
        }
        out.append("</").append(name).append('>');
    }

    /** A value with a character that XML forbids, even as a character reference, is written as JSON. */
    private static String type(Value value) {
        return switch (value) {
            case NullValue ignored -> "null";
            case BooleanValue ignored -> "boolean";
            case IntegerValue ignored -> "number";
            case DoubleValue ignored -> "number";
            case TimeValue ignored -> "";
            case StringValue text -> FORBIDDEN.matcher(text.value()).find() ? "json" : "";
            case ListValue ignored -> "array";
            case ObjectValue object ->
                object.members().isEmpty()
                        ? "object"
                        : object.members().keySet().stream()
                                        .anyMatch(key -> FORBIDDEN.matcher(key).find())
                                ? "json"
                                : "";
        };
    }

    private static String escaped(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\r", "&#13;");
    }
}

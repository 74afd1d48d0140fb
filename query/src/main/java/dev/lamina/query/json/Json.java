package dev.lamina.query.json;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.json.JsonOutput;
import dev.lamina.resource.Limit;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.io.OutputStream;
import java.io.StringWriter;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.PrettyPrinter;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.core.util.DefaultIndenter;
import tools.jackson.core.util.DefaultPrettyPrinter;

/** Reads and writes JSON. Instants are written as their text, and read as strings. */
public final class Json {
    /** Lamina's own limits bound the input. */
    @Internal
    public static final StreamReadConstraints UNCONSTRAINED = StreamReadConstraints.builder()
            .maxNestingDepth(Integer.MAX_VALUE)
            .maxStringLength(Integer.MAX_VALUE)
            .maxNameLength(Integer.MAX_VALUE)
            .maxNumberLength(Integer.MAX_VALUE)
            .build();

    /** Keys are users' data, so they are not kept in a shared table. */
    static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(UNCONSTRAINED)
            .streamWriteConstraints(StreamWriteConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .build())
            .disable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
            .build();

    /** Writes indented answers, with JavaScript's escapes. */
    private static final JsonFactory ANSWERS =
            FACTORY.rebuild().disable(JsonWriteFeature.WRITE_HEX_UPPER_CASE).build();

    private enum Style {
        /** Numbers are left to the generator, whose format may be binary. */
        NATIVE,
        JAVASCRIPT,
        /** Numbers are left to the generator, and keys are sorted. */
        CANONICAL
    }

    private Json() {}

    /** Reads text that Lamina or a database wrote. */
    public static Value read(String text) {
        return read(text, Limit.BODY_DEPTH.highest());
    }

    /** @throws LaminaException when the text is malformed, repeats a key or nests too deeply */
    @Internal
    public static Value read(String text, int deepest) {
        return read(text, deepest, () -> {});
    }

    /** @param beforeValue may throw, to bound their number */
    @Internal
    public static Value read(String text, int deepest, Runnable beforeValue) {
        try (JsonParser parser = FACTORY.createParser(ObjectReadContext.empty(), text)) {
            return read(parser, deepest, beforeValue);
        }
    }

    /** Reads a value from a parser of any Jackson format. */
    @Internal
    public static Value read(JsonParser parser, int deepest, Runnable beforeValue) {
        return new JsonReader(parser, deepest, beforeValue).document(null);
    }

    /** Writes a value to a generator of any Jackson format. */
    @Internal
    public static void write(Value value, JsonGenerator out) {
        write(value, out, Style.NATIVE);
    }

    /** Writes members in their order, as UTF-8. Numbers and escapes are spelled as JavaScript spells them. */
    public static void write(Value value, OutputStream out, boolean indented) {
        if (!indented) {
            JsonOutput.write(value, out);
            return;
        }
        try (JsonGenerator generator = ANSWERS.createGenerator(new Indenting(), out)) {
            write(value, generator, Style.JAVASCRIPT);
        }
    }

    /**
     * Returns the canonical text of a value. Keys are sorted, so equal values have equal texts. This text is stored, so
     * its form never changes.
     */
    public static String canonical(Value value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator generator = FACTORY.createGenerator(ObjectWriteContext.empty(), text)) {
            write(value, generator, Style.CANONICAL);
        }
        return text.toString();
    }

    private static void write(Value value, JsonGenerator out, Style style) {
        switch (value) {
            case NullValue ignored -> out.writeNull();
            case BooleanValue flag -> out.writeBoolean(flag.value());
            case IntegerValue integer -> out.writeNumber(integer.value());
            case DoubleValue number when style == Style.JAVASCRIPT -> out.writeNumber(number.toString());
            case DoubleValue number -> out.writeNumber(number.value());
            case StringValue text -> out.writeString(text.value());
            case TimeValue time -> out.writeString(time.text());
            case ListValue list -> {
                out.writeStartArray();
                list.elements().forEach(element -> write(element, out, style));
                out.writeEndArray();
            }
            case ObjectValue object -> {
                out.writeStartObject();
                if (style == Style.CANONICAL) {
                    object.sortedKeys().forEach(key -> write(object.get(key), out.writeName(key), style));
                } else {
                    object.members().forEach((key, member) -> write(member, out.writeName(key), style));
                }
                out.writeEndObject();
            }
        }
    }

    private static final class Indenting extends ObjectWriteContext.Base {
        @Override
        public PrettyPrinter getPrettyPrinter() {
            return new DefaultPrettyPrinter()
                    .withArrayIndenter(new DefaultIndenter("  ", "\n"))
                    .withObjectIndenter(new DefaultIndenter("  ", "\n"));
        }
    }
}

package dev.lamina.query.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.internal.json.CopiedObject;
import dev.lamina.internal.json.Copier;
import dev.lamina.internal.json.EncodedDocument;
import dev.lamina.internal.json.ShapeCopiers;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Compares the scanner and the copier with Jackson, on documents and on texts that are almost documents. */
class EncodedDocumentTest {
    private static final List<String> SCALARS = List.of(
            "null",
            "true",
            "false",
            "0",
            "-0",
            "-0.0",
            "7",
            "-12",
            "1.0",
            "1.50",
            "0.5",
            "-0.25",
            "0.000001",
            "0.0000001",
            "0.000010",
            "1e2",
            "1E-7",
            "1.0E21",
            "1e999",
            "100000000000000000000000",
            "0.30000000000000004",
            "0.1234567890123456789",
            "123456789012345.6",
            "999999999999999999",
            "9223372036854775807",
            "9223372036854775808",
            "-9223372036854775808",
            "\"\"",
            "\"plain text of some length\"",
            "\"é€😀\uffff\u007f\"",
            "\"a\\\"b\\\\\"",
            "\"\\b\\f\\n\\r\\t\"",
            "\"\\/\"",
            "\"\\u001F\"",
            "\"\\u00e9\"",
            "\"2024-02-29T10:00:00.000Z\"");
    private static final List<String> KEYS =
            List.of("", "a", "a\\\"", "aa", "ab", "b", "key of some length", "é", "\uffff", "😀");
    private static final byte[] NOISE = "{}[]\",: \\-.e0t\n\0".getBytes(UTF_8);

    private final Random random = new Random(16);
    private final Copier whole = new ShapeCopiers().ofMembers(Shape.ANY, List.of(), true);

    @Test
    void anAcceptedTextReadsAndCopiesAsJacksonDoes() {
        int accepted = 0;
        for (int i = 0; i < 30_000; i++) {
            byte[] text = object(3, random.nextBoolean() ? " " : "").getBytes(UTF_8);
            if (i % 2 == 0) {
                text[random.nextInt(text.length)] =
                        random.nextBoolean() ? NOISE[random.nextInt(NOISE.length)] : (byte) random.nextInt();
            }
            accepted += assertSameAsJackson(text) ? 1 : 0;
        }
        assertThat(accepted).isBetween(5_000, 25_000);
    }

    @Test
    void eachDecimalIsSpelledAsItsDoubleIs() {
        for (int i = 0; i < 30_000; i++) {
            BigDecimal number = BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(26) - 2);
            assertThat(assertSameAsJackson(("{\"n\":" + number.toPlainString() + "}").getBytes(UTF_8)))
                    .isTrue();
        }
    }

    @Test
    void aMemberIsTheSameInstanceBeforeAndAfterTheRestIsDecoded() {
        ObjectValue lazy = EncodedDocument.read("{\"a\":1,\"b\":[{}],\"c\":{}}".getBytes(UTF_8), false, null);
        Value first = lazy.get("b");

        assertThat(lazy.get("b")).isSameAs(first);
        assertThat(lazy.members().get("b")).isSameAs(first);
    }

    @Test
    void aRepeatedKeyIsLeftToTheFullParser() {
        assertThat(EncodedDocument.read("{\"a\":1,\"b\":2,\"a\":3}".getBytes(UTF_8), false, null))
                .isNull();
    }

    @Test
    void valuesLongerThanTheBufferAreWrittenWhole() {
        for (int length : List.of(32_766, 32_767, 32_768, 32_769, 100_000)) {
            String text = "{\"a\":\"" + "x".repeat(length) + "\",\"b\":[" + "12,".repeat(length) + "\""
                    + "é".repeat(length) + "\"]}";
            assertThat(assertSameAsJackson(text.getBytes(UTF_8))).isTrue();
        }
    }

    private boolean assertSameAsJackson(byte[] text) {
        ObjectValue lazy = EncodedDocument.read(text, false, null);
        if (lazy == null) {
            return false;
        }
        String source = new String(text, UTF_8);
        assertThat(source.getBytes(UTF_8)).isEqualTo(text);
        ObjectValue tree = Json.read(source).asObject();
        KEYS.forEach(key -> assertThat(lazy.find(key)).as(source).isEqualTo(tree.find(key)));
        ObjectValue copy = CopiedObject.of(whole, (EncodedDocument) lazy.lazyMembers(), new Value[0]);
        Value shown = Forms.visible(Shape.ANY, tree);
        assertThat(written(copy, false))
                .as(source)
                .isEqualTo(written(shown, false))
                .isEqualTo(unindented(written(shown, true)));
        assertThat(lazy.toString()).isEqualTo(tree.toString());
        assertThat(copy.toString()).isEqualTo(shown.toString());
        return true;
    }

    /** Jackson writes the indented form, so it is an independent reference for escapes. */
    private static String unindented(String indented) {
        StringBuilder compact = new StringBuilder();
        boolean inString = false;
        for (int i = 0; i < indented.length(); i++) {
            char unit = indented.charAt(i);
            inString ^= unit == '"';
            if (inString || !Character.isWhitespace(unit)) {
                compact.append(unit);
            }
            if (unit == '\\') {
                compact.append(indented.charAt(++i));
            }
        }
        return compact.toString();
    }

    private static String written(Value value, boolean indented) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Json.write(value, bytes, indented);
        return bytes.toString(UTF_8);
    }

    private String object(int depth, String space) {
        return KEYS.stream()
                .filter(key -> random.nextInt(key.contains("\\") ? 40 : 5) == 0)
                .map(key -> "\"" + key + "\":" + space + value(depth, space))
                .collect(Collectors.joining("," + space, "{", "}"));
    }

    private String value(int depth, String space) {
        return switch (depth == 0 ? 0 : random.nextInt(6)) {
            case 1 -> object(depth - 1, space);
            case 2 ->
                Stream.generate(() -> value(depth - 1, space))
                        .limit(random.nextInt(3))
                        .collect(Collectors.joining("," + space, "[", "]"));
            default -> SCALARS.get(random.nextInt(SCALARS.size()));
        };
    }
}

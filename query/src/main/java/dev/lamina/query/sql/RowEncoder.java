package dev.lamina.query.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.internal.json.EncodedDocument;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Item;
import dev.lamina.value.JsonText;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Turns the row of an existing PostgreSQL table straight into an encoded document and a tag, without a tree of values. The
 * result equals that of {@link TableRowMapping#document} and {@link TableRowMapping#tag}.
 */
public final class RowEncoder {
    /** Says how a column's text becomes JSON. */
    enum Conversion {
        /** The text is JSON already, unless it is a number such as NaN. */
        NONE,
        QUOTE,
        INSTANT,
        UNSUPPORTED
    }

    private static final byte[] NULL = "null".getBytes(UTF_8);
    private static final byte[] INSTANT = "\"0000-00-00T00:00:00.000Z\"".getBytes(UTF_8);
    private static final int SECONDS_END = "0000-00-00 00:00:00".length();

    private final Conversion[] conversions;
    private final boolean[] showsNull;
    private final byte[][] labels;
    private final byte[][] digestedLabels;
    private final byte[] secret;
    private final @Nullable Shape withTimes;

    private RowEncoder(List<PostgresField> fields, Shape shape, String secret) {
        this.conversions = fields.stream().map(PostgresField::conversion).toArray(Conversion[]::new);
        this.showsNull = new boolean[fields.size()];
        for (int i = 0; i < showsNull.length; i++) {
            showsNull[i] = fields.get(i).shape.allows(Kind.NULL);
        }
        this.labels = labels(fields, JsonText.STANDARD);
        this.digestedLabels = labels(fields, JsonText.DIGESTED);
        this.secret = secret.getBytes(UTF_8);
        this.withTimes = shape.contains(part -> part.allows(Kind.TIME)) ? shape : null;
    }

    /** Returns nothing for SQLite, whose columns have no fixed type, and for a table whose id is composed of several columns. */
    public static Optional<RowEncoder> of(TableRowMapping row, Shape shape, String secret) {
        List<PostgresField> fields = row.fields().values().stream()
                .filter(PostgresField.class::isInstance)
                .map(PostgresField.class::cast)
                .toList();
        return fields.isEmpty() || !row.fields().containsKey("id")
                ? Optional.empty()
                : Optional.of(new RowEncoder(fields, shape, secret));
    }

    private static byte[][] labels(List<PostgresField> fields, JsonText spelling) {
        return fields.stream()
                .map(field -> (spelling.quote(field.name) + ":").getBytes(UTF_8))
                .toArray(byte[][]::new);
    }

    /**
     * @param cells the raw form of each field in UTF-8, or null for NULL
     * @return null if a value is unusual, so that the row must be converted field by field
     */
    public @Nullable Item item(byte[] @Nullable [] cells) {
        byte[] @Nullable [] shown = new byte[cells.length][];
        byte[] @Nullable [] digested = new byte[cells.length][];
        for (int i = 0; i < cells.length; i++) {
            byte[] cell = cells[i];
            if (cell == null) {
                shown[i] = showsNull[i] ? NULL : null;
                continue;
            }
            boolean isPlain = isPlain(cell);
            digested[i] = isPlain ? inQuotes(cell) : quoted(cell, JsonText.DIGESTED);
            shown[i] = switch (conversions[i]) {
                case NONE -> cell;
                case QUOTE -> isPlain ? digested[i] : quoted(cell, JsonText.STANDARD);
                case INSTANT -> instant(cell);
                case UNSUPPORTED -> null;
            };
            if (shown[i] == null) {
                return null;
            }
        }
        ObjectValue document = EncodedDocument.read(object(labels, shown), true, withTimes);
        if (document == null) {
            return null;
        }
        MessageDigest digest = Texts.sha256();
        digest.update(secret);
        digest.update(object(digestedLabels, digested));
        return new Item(document, Texts.digest(digest), Item.UNKNOWN_TIME);
    }

    /** Tells whether no spelling escapes any of the text. The byte C2 starts the control characters from U+0080 on. */
    private static boolean isPlain(byte[] text) {
        for (byte unit : text) {
            if ((unit >= 0 && unit < ' ') || unit == '"' || unit == '\\' || unit == 0x7f || unit == (byte) 0xc2) {
                return false;
            }
        }
        return true;
    }

    private static byte[] inQuotes(byte[] text) {
        byte[] quoted = new byte[text.length + 2];
        System.arraycopy(text, 0, quoted, 1, text.length);
        quoted[0] = quoted[quoted.length - 1] = '"';
        return quoted;
    }

    private static byte[] quoted(byte[] text, JsonText spelling) {
        return spelling.quote(new String(text, UTF_8)).getBytes(UTF_8);
    }

    /** Converts text such as {@code 2024-03-01 10:00:00.123456+00}. It returns null for a time outside the years 1 to 9999. */
    private static byte @Nullable [] instant(byte[] text) {
        if (text.length < SECONDS_END || text[4] != '-' || text[10] != ' ') {
            return null;
        }
        byte[] instant = INSTANT.clone();
        System.arraycopy(text, 0, instant, 1, SECONDS_END);
        instant[11] = 'T';
        int at = SECONDS_END;
        if (at < text.length && text[at] == '.') {
            for (at++; at < text.length && text[at] >= '0' && text[at] <= '9'; at++) {
                if (at <= SECONDS_END + 3) {
                    instant[at + 1] = text[at];
                }
            }
        }
        boolean isUtc = at == text.length
                || (at + 3 == text.length && text[at] == '+' && text[at + 1] == '0' && text[at + 2] == '0');
        return isUtc ? instant : null;
    }

    /** Joins the labels and the values that are present. The id is always among them. */
    private static byte[] object(byte[][] labels, byte[] @Nullable [] values) {
        int length = 1;
        for (int i = 0; i < values.length; i++) {
            byte[] value = values[i];
            length += value == null ? 0 : labels[i].length + value.length + 1;
        }
        byte[] object = new byte[length];
        int at = 0;
        for (int i = 0; i < values.length; i++) {
            byte[] value = values[i];
            if (value != null) {
                object[at] = (byte) (at == 0 ? '{' : ',');
                System.arraycopy(labels[i], 0, object, at + 1, labels[i].length);
                at += 1 + labels[i].length;
                System.arraycopy(value, 0, object, at, value.length);
                at += value.length;
            }
        }
        object[at] = '}';
        return object;
    }
}

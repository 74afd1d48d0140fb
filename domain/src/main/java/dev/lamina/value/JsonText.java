package dev.lamina.value;

import dev.lamina.Internal;
import java.util.HexFormat;

/** Writes a value as compact JSON, with its members in their order. */
@Internal
public enum JsonText {
    /** Writes JSON as JavaScript's {@code JSON.stringify} does. */
    STANDARD,

    /** The same, but it also escapes the control characters U+007F to U+009F, which could act on a terminal. */
    PRINTABLE,

    /**
     * Writes the form that goes into stored digests, ids and tags, so it must never change. It uses Java's form of a
     * double, and four hexadecimal digits for each control character.
     */
    DIGESTED;

    private static final String SHORTLY_ESCAPED = "\b\f\n\r\t";
    private static final String ESCAPE_LETTERS = "bfnrt";

    public String of(Value value) {
        StringBuilder out = new StringBuilder();
        append(value, out);
        return out.toString();
    }

    public String quote(String text) {
        StringBuilder out = new StringBuilder(text.length() + 2);
        appendQuoted(text, out);
        return out.toString();
    }

    private void append(Value value, StringBuilder out) {
        switch (value) {
            case NullValue ignored -> out.append("null");
            case BooleanValue flag -> out.append(flag.value());
            case IntegerValue integer -> out.append(integer.value());
            case DoubleValue number ->
                out.append(this == DIGESTED ? Double.toString(number.value()) : Numbers.text(number.value()));
            case StringValue text -> appendQuoted(text.value(), out);
            case TimeValue time -> appendQuoted(time.text(), out);
            case ListValue list -> {
                int start = out.append('[').length();
                list.elements().forEach(element -> append(element, out.length() > start ? out.append(',') : out));
                out.append(']');
            }
            case ObjectValue object -> {
                int start = out.append('{').length();
                object.members().forEach((key, member) -> {
                    appendQuoted(key, out.length() > start ? out.append(',') : out);
                    append(member, out.append(':'));
                });
                out.append('}');
            }
        }
    }

    private void appendQuoted(String text, StringBuilder out) {
        out.append('"');
        int appended = 0;
        for (int i = 0; i < text.length(); i++) {
            char unit = text.charAt(i);
            if (unit == '"'
                    || unit == '\\'
                    || (this == STANDARD ? unit < ' ' : Character.isISOControl(unit))
                    || (Character.isSurrogate(unit) && Texts.isLone(text, i))) {
                out.append(text, appended, i).append('\\').append(escape(unit));
                appended = i + 1;
            }
        }
        (appended == 0 ? out.append(text) : out.append(text, appended, text.length())).append('"');
    }

    /** Returns what follows the backslash. */
    private String escape(char unit) {
        int letter = this == DIGESTED ? -1 : SHORTLY_ESCAPED.indexOf(unit);
        if (letter >= 0) {
            return ESCAPE_LETTERS.substring(letter, letter + 1);
        }
        return unit == '"' || unit == '\\'
                ? String.valueOf(unit)
                : "u" + HexFormat.of().toHexDigits(unit);
    }
}

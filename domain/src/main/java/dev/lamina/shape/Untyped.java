package dev.lamina.shape;

import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.Value;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Converts text from a format without types, such as a form, to typed values. The shape decides the type, so "007" can
 * stay a string.
 */
public final class Untyped {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+(\\.\\d*)?|\\.\\d+)([eE][-+]?\\d+)?");

    private Untyped() {}

    /**
     * Converts text to a type that the shape allows. Text that fits no type is returned unchanged, for validation to
     * refuse.
     */
    public static Value scalar(Shape shape, String text) {
        if (shape.allows(Kind.STRING) || (shape.is(Trait.WRITTEN_AS_TEXT) && !text.isEmpty())) {
            return Value.of(text);
        }
        String word = text.strip();
        if (shape.allows(Kind.NUMBER) && NUMBER.matcher(word).matches()) {
            return Numbers.parse(word).orElse(Value.of(text));
        }
        if (shape.allows(Kind.BOOLEAN)) {
            switch (word.toLowerCase(Locale.ROOT)) {
                case "true", "on", "yes", "1" -> {
                    return Value.of(true);
                }
                case "false", "off", "no", "0" -> {
                    return Value.of(false);
                }
                default -> {}
            }
        }
        return shape.allows(Kind.NULL) && (word.isEmpty() || word.equals("null")) ? NullValue.NULL : Value.of(text);
    }
}

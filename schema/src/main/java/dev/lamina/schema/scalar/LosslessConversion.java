package dev.lamina.schema.scalar;

import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Pattern;

/** Converts a scalar to another kind, if the old value can be told from the new one. */
public final class LosslessConversion {
    private static final Pattern NUMBER =
            Pattern.compile("-?(0|[1-9][0-9]{0,399})(\\.[0-9]{1,400})?(e[-+][0-9]{1,3})?");
    private static final Pattern FINER_THAN_MILLISECONDS = Pattern.compile("[.,][0-9]{3}0*[1-9]");

    private static final Pattern LEAP_SECOND = Pattern.compile(":[0-9]{2}:60");
    private static final Pattern PADDED = Pattern.compile("(\\+|-?0)[0-9][0-9.]*");

    private LosslessConversion() {}

    /** Returns the value as a caller would send it for a field of this kind, or else unchanged. */
    public static Value to(Kind kind, Value value) {
        if (value instanceof StringValue text) {
            return switch (kind) {
                case NUMBER -> number(text.value()).orElse(value);
                case BOOLEAN ->
                    text.value().matches("true|false") ? Value.of(text.value().equals("true")) : value;
                case STRING, TIME, NULL, LIST, OBJECT -> value;
            };
        }
        return kind == Kind.STRING && value.kind().isScalar() ? Value.of(value.toString()) : value;
    }

    private static Optional<Value> number(String text) {
        return Optional.of(text)
                .filter(NUMBER.asMatchPredicate())
                .flatMap(Numbers::parse)
                .filter(number -> Numbers.decimal(number).compareTo(new BigDecimal(text)) == 0);
    }

    /** Returns what a field would lose of a text, although it accepts such texts from callers. */
    public static Optional<String> loss(Shape field, Kind kind, Value value) {
        String text = value instanceof StringValue string ? string.value() : "";
        if (kind == Kind.TIME && FINER_THAN_MILLISECONDS.matcher(text).find()) {
            return Optional.of("has digits finer than a millisecond, which a time would lose");
        }
        if (kind == Kind.TIME && LEAP_SECOND.matcher(text).find()) {
            return Optional.of("is a leap second, which a time cannot hold");
        }
        if (kind == Kind.NUMBER
                && NUMBER.matcher(text).matches()
                && number(text).isEmpty()) {
            return Optional.of("has more digits than a number keeps");
        }
        return Optional.of("starts with a zero or a plus, which a number would lose")
                .filter(any -> (kind == Kind.NUMBER || field.is(Trait.DECIMAL))
                        && PADDED.matcher(text).matches());
    }
}

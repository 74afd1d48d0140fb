package dev.lamina.schema.scalar;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Parses exact decimal numbers, which are stored as their digits. */
public final class DecimalParser {
    public static final String SPELLING = "^-?[0-9]{1,200}(\\.[0-9]{1,200})?$";

    private static final Pattern TEXT = Pattern.compile(SPELLING);
    /** A double holds any decimal of this many digits. */
    private static final int SURE_DIGITS = 15;

    private DecimalParser() {}

    /** @throws InvalidValueException unless the value is decimal text, or a number that cannot have lost digits */
    public static Value parse(Value sent) {
        if (sent.kind() == Kind.NUMBER) {
            BigDecimal number = Numbers.decimal(sent).stripTrailingZeros();
            if (number.precision() - Math.min(0, number.scale()) > SURE_DIGITS) {
                throw new InvalidValueException("has over " + SURE_DIGITS + " digits; send it as a string");
            }
            return parse(Value.of(number.toPlainString()));
        }
        if (sent instanceof StringValue text && TEXT.matcher(text.value()).matches()) {
            return Value.of(new BigDecimal(text.value()).toPlainString());
        }
        throw new InvalidValueException("not a decimal number");
    }
}

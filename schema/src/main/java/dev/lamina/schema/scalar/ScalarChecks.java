package dev.lamina.schema.scalar;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.function.UnaryOperator;

/** Checks the types of simple scalars. Each method throws an {@link InvalidValueException} for a wrong value. */
public final class ScalarChecks {
    private ScalarChecks() {}

    public static UnaryOperator<Value> only(Kind kind) {
        return sent -> {
            if (sent.kind() != kind) {
                throw new InvalidValueException("not " + kind.noun());
            }
            return sent;
        };
    }

    public static String text(Value sent) {
        if (sent instanceof StringValue || sent instanceof TimeValue) {
            return sent.plain().asString();
        }
        throw new InvalidValueException("not a string");
    }

    public static Value integer(Value sent) {
        if (sent instanceof IntegerValue) {
            return sent;
        }
        boolean tooLarge = sent instanceof DoubleValue number && Math.abs(number.value()) >= 0x1p63;
        throw new InvalidValueException(tooLarge ? "not an integer of 64 bits" : "not an integer");
    }
}

package dev.lamina.internal.plan;

import dev.lamina.error.InvalidValueException;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Checks a filter's operands against the shapes that its path reaches, and converts them to their stored form. */
final class OperandChecker {
    private static final Pattern FINER_DIGITS = Pattern.compile("\\.\\d{3}(\\d+)");

    private OperandChecker() {}

    /** @throws InvalidValueException when the value fits none of the shapes */
    static Value check(Value value, List<Shape> shapes, boolean trusted) {
        String issue = "";
        for (Shape shape : shapes) {
            try {
                return normalise(shape, value, trusted);
            } catch (InvalidValueException wrong) {
                // The message about the elements helps more than "not an array", unless an array was sent.
                issue = issue.isEmpty() || value.kind() != Kind.LIST ? wrong.issue() : issue;
            }
        }
        throw new InvalidValueException(issue);
    }

    /** A time value has only milliseconds, so a finer operand is passed to the store as text in UTC with nine fraction digits. */
    static Value withFraction(Value checked, Value sent) {
        if (checked instanceof TimeValue time && sent instanceof StringValue text) {
            Matcher finer = FINER_DIGITS.matcher(text.value());
            if (finer.find()) {
                return Value.of(time.text().replace("Z", (finer.group(1) + "00000").substring(0, 6) + "Z"));
            }
        }
        return checked;
    }

    private static Value normalise(Shape shape, Value value, boolean trusted) {
        if (value instanceof NullValue) {
            return value;
        }
        if (value instanceof StringValue text) {
            requireStorable(text.value());
        }
        if (value.kind().isScalar() || !shape.allows(value.kind()) || shape.serializer() != null) {
            return Forms.stored(shape, shape.operand(value));
        }
        if (!trusted && shape.contains(inner -> inner.is(Trait.HIDDEN))) {
            throw new InvalidValueException(
                    "holds hidden fields, so it cannot be compared as a whole; filter on its fields");
        }
        if (value instanceof ListValue list) {
            return list.map(element -> normalise(Forms.orAny(shape.items()), element, trusted));
        }
        return value.asObject().map((key, member) -> {
            requireStorable(key);
            Shape field = shape.member(key);
            if (field == null) {
                throw new InvalidValueException("has no field " + Texts.quote(key));
            }
            return normalise(field, member, trusted);
        });
    }

    private static void requireStorable(String text) {
        Texts.flaw(text).ifPresent(flaw -> {
            throw new InvalidValueException(flaw);
        });
    }
}

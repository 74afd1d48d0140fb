package dev.lamina.internal.aggregate;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns one or two values of a store's row into a member of the answer's row.
 *
 * @param shape the shape of the member
 */
record Column(String name, Shape shape, Function<List<Value>, Column.Cell> cell) {
    static final Shape INTEGER = Shape.builder().kinds(Set.of(Kind.NUMBER)).build();

    private static final Shape LABEL =
            Shape.builder().kinds(Set.of(Kind.STRING)).build();

    /** An average of decimals has at most this many more digits after the point than their sum. */
    private static final int EXTRA_DIGITS = 6;

    /**
     * Holds a value as it is shown, and what it is sorted by.
     *
     * @param exact is compared instead of the key, where both cells have it
     */
    record Cell(Value shown, Value key, @Nullable BigDecimal exact) {
        int compare(Cell other) {
            return exact != null && other.exact != null
                    ? exact.compareTo(other.exact)
                    : ValueOrder.compare(key, other.key);
        }
    }

    /** Shows a value of a field, as a group, a minimum or a maximum. */
    static Column ofField(String name, Shape field, int index) {
        return new Column(
                name,
                field,
                row -> new Cell(Forms.visible(field, row.get(index)), ComparisonKeys.of(field, row.get(index)), null));
    }

    static Column ofPeriod(String name, int index) {
        return ofField(name, LABEL, index);
    }

    static Column ofSum(String name, Shape field, int index) {
        return new Column(name, field, row -> {
            BigDecimal sum = new BigDecimal(row.get(index).asString());
            BigDecimal shortest = sum.stripTrailingZeros();
            // A JSON number past 64 bits would be rounded.
            boolean isLongInteger = shortest.scale() <= 0 && sum.toBigInteger().bitLength() >= Long.SIZE;
            if (field.serializer() != null && isLongInteger) {
                throw LaminaException.invalidParameters(Issues.of(
                        "values",
                        Texts.quote(name) + " is past 64 bits, which a custom type cannot show; narrow the filter"));
            }
            Cell plain = field.is(Trait.DECIMAL)
                    ? text(sum)
                    : isLongInteger && !field.is(Trait.FRACTIONAL) ? text(shortest) : number(shortest);
            return new Cell(Forms.visible(field, plain.shown()), plain.key(), plain.exact());
        });
    }

    static Column ofAverage(String name, Shape field, int sumIndex, int countIndex) {
        return new Column(
                name, field.toBuilder().traits(Set.of(Trait.FRACTIONAL)).build(), row -> {
                    BigDecimal sum = new BigDecimal(row.get(sumIndex).asString());
                    BigDecimal count = BigDecimal.valueOf(row.get(countIndex).asLong());
                    if (count.signum() == 0) {
                        return new Cell(NullValue.NULL, NullValue.NULL, null);
                    }
                    if (!field.is(Trait.DECIMAL)) {
                        return number(sum.divide(count, MathContext.DECIMAL128));
                    }
                    int scale = Math.max(0, sum.scale());
                    BigDecimal average = sum.divide(count, scale + EXTRA_DIGITS, RoundingMode.HALF_EVEN)
                            .stripTrailingZeros();
                    return text(average.setScale(Math.max(scale, average.scale()), RoundingMode.UNNECESSARY));
                });
    }

    private static Cell text(BigDecimal number) {
        Value shown = Value.of(number.toPlainString());
        return new Cell(shown, shown, number);
    }

    /** Numbers that are shown alike must tie in a sort, so the rounded one is compared. */
    private static Cell number(BigDecimal exact) {
        return Numbers.parse(exact.toString())
                .map(shown -> new Cell(shown, shown, Numbers.decimal(shown)))
                .orElseGet(() -> text(exact));
    }
}

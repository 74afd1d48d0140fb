package dev.lamina.query.sql;

import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.model.Aggregation;
import dev.lamina.value.Kind;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;

/** Writes the parts of an aggregate for SQLite, and has the logic of the functions that each connection must provide for them. */
public final class SqliteAggregates implements AggregateDialect {
    /** Names the aggregate function that adds the {@link #decimal} of each value, and gives the sum as text. */
    public static final String SUM = "lamina_sum";

    /** Names the function that gives a {@link #decimal} as text, and the collation that compares such texts as numbers. */
    public static final String DECIMAL = "lamina_decimal";

    /** Names the function of {@link #label}. */
    public static final String PERIOD = "lamina_period";

    /** Names the function that gives a number or a blob as a string field shows it. */
    public static final String TEXT = "lamina_text";

    SqliteAggregates() {}

    /** Returns a number as the decimal that it prints as, or the decimal that a text spells. */
    public static Optional<BigDecimal> decimal(Value value) {
        return value.kind() == Kind.NUMBER
                        || (value instanceof StringValue text && ComparisonKeys.isDecimal(text.value()))
                ? Optional.of(new BigDecimal(value instanceof StringValue spelled ? spelled.value() : value.toString()))
                : Optional.empty();
    }

    /** Returns the label of the period that holds a time, or nothing if the text is no time. */
    public static Optional<String> label(String time, Aggregation.Period period, ZoneId zone) {
        return TimeValue.fromText(time).map(instant -> period.label(LocalDateTime.ofInstant(instant.value(), zone)));
    }

    @Override
    public AggregateOperand value(ValueExpression cell, Kind kind, Use use) {
        return checked(AggregateOperand.of(cell.scalar(kind), kind), kind, use);
    }

    /** A column may hold a value of any type. Wrapping it in an expression also removes its collation. */
    @Override
    public AggregateOperand value(ColumnField column, Kind kind, Use use) {
        String own = column.compared();
        Column.Family family = column.column.family();
        // Such a column has converted every text that spells a number.
        boolean holdsNumbers = family == Column.Family.INTEGER || family == Column.Family.FLOAT;
        if (kind == Kind.NUMBER || (use != Use.PLAIN && holdsNumbers)) {
            return AggregateOperand.of(
                    "CASE typeof(" + own + ") WHEN 'integer' THEN " + own + " WHEN 'real' THEN iif(abs(" + own
                            + ") < 9e999, " + own + ", NULL) END",
                    selected -> column.shown(column.raw(selected)));
        }
        if (kind == Kind.STRING && use == Use.PLAIN) {
            return AggregateOperand.of(
                    "CASE WHEN typeof(" + own + ") IN ('text', 'null') THEN " + own + " ELSE " + TEXT + "(" + own
                            + ") END",
                    kind);
        }
        return checked(AggregateOperand.of(own, kind), kind, use);
    }

    private static AggregateOperand checked(AggregateOperand operand, Kind kind, Use use) {
        if (kind == Kind.TIME) {
            return operand.then(text -> ifSpelled(text, "%Y-%m-%dT%H:%M:%fZ"));
        }
        return kind == Kind.STRING && use == Use.DECIMAL
                ? operand.from(DECIMAL + "(" + operand.source() + ")").collated(DECIMAL)
                : operand;
    }

    /** Through its day number, a text such as the 30th of February comes back as another. Years before 0000 have a sign. */
    private static String ifSpelled(String text, String format) {
        return "CASE WHEN " + text + " >= '0' AND strftime('" + format + "', julianday(" + text + ")) = " + text
                + " THEN " + text + " END";
    }

    @Override
    public AggregateOperand period(
            AggregateOperand operand, Kind kind, boolean isColumn, Aggregation.Period period, ZoneId zone) {
        boolean isUtc = kind != Kind.TIME || zone.normalized().equals(ZoneOffset.UTC);
        int length = period.label(LocalDate.EPOCH.atStartOfDay()).length();
        return operand.then(value -> {
                    String time = kind == Kind.TIME ? value : ifSpelled(value, "%Y-%m-%d") + " || 'T00:00:00.000Z'";
                    // A zone's id has no quote in it.
                    return isUtc && period != Aggregation.Period.WEEK
                            ? "substr(" + time + ", 1, " + length + ")"
                            : PERIOD + "(" + time + ", '" + period.name() + "', '" + (isUtc ? "Z" : zone.getId())
                                    + "')";
                })
                .readBy(label -> Value.of(label.toString()));
    }

    @Override
    public String array(String select) {
        return "(SELECT json_group_array(v0) FROM (" + select + "))";
    }

    @Override
    public String elements(String array) {
        return "json_each(" + array + ") AS e";
    }

    /** SQLite adds the upper and the lower halves of integers by itself, which is faster than our function and cannot overflow. */
    @Override
    public String sum(String column, boolean ofOwnFractions) {
        String ofIntegers = ") FILTER (WHERE typeof(" + column + ") = 'integer'), 0) || ' ' || ";
        return "coalesce(sum(" + column + " >> 32" + ofIntegers + "coalesce(sum(" + column + " & 0xffffffff"
                + ofIntegers + SUM + "(" + column + ") FILTER (WHERE typeof(" + column + ") IN ('real', 'text'))";
    }

    @Override
    public String readSum(String selected) {
        String[] parts = selected.split(" ", -1);
        BigInteger ofIntegers = new BigInteger(parts[0]).shiftLeft(32).add(new BigInteger(parts[1]));
        return new BigDecimal(ofIntegers).add(new BigDecimal(parts[2])).toPlainString();
    }

    @Override
    public String output(String expression) {
        return expression;
    }

    @Override
    public String fence() {
        return " LIMIT -1 OFFSET 0";
    }

    /** Each use of a column would check its type again. */
    @Override
    public boolean mergesColumns() {
        return false;
    }
}

package dev.lamina.query.sql;

import dev.lamina.model.Aggregation;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Writes the parts of an aggregate for PostgreSQL. Numbers are added as {@code numeric}, which is exact, and results are read as text. */
final class PostgresAggregates implements AggregateDialect {
    /** A cast of any other text would fail the statement. */
    private static final String DATE =
            "([0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
                    + "|([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29)";

    private static final String TIME = DATE + "T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9][.][0-9]{3}Z";

    /** PostgreSQL has no year 0000, so periods are computed 10,000 years later, when the calendar is the same. */
    private static final long SHIFT_DAYS = 25 * ZoneOffsets.CYCLE_DAYS;

    private static final long SHIFT_SECONDS = SHIFT_DAYS * 86_400;
    private static final int DIGITS_OF_DOUBLE = 15;

    @Override
    public AggregateOperand value(ValueExpression cell, Kind kind, Use use) {
        AggregateOperand operand = AggregateOperand.of(cell.scalar(kind) + (kind == Kind.BOOLEAN ? "::int" : ""), kind);
        return kind == Kind.TIME
                ? operand.then(text -> "CASE WHEN " + text + " ~ '^" + TIME + "$' THEN " + text + " END")
                : kind == Kind.STRING && use != Use.PLAIN ? operand.then(PostgresAggregates::decimal) : operand;
    }

    @Override
    public AggregateOperand value(ColumnField column, Kind kind, Use use) {
        String own = column.compared();
        if (kind == Kind.BOOLEAN) {
            return AggregateOperand.of(own + "::int", kind);
        }
        if (kind == Kind.TIME) {
            return AggregateOperand.of(
                    "CASE WHEN " + own + " >= '0001-01-01' AND " + own
                            + " < '10000-01-01' THEN date_trunc('milliseconds', " + own + "::timestamp) END",
                    selected -> column.shown(selected.toString()));
        }
        if (kind == Kind.STRING && use == Use.PLAIN) {
            return AggregateOperand.of(column.text(), kind);
        }
        // NaN is greater than infinity.
        String ifFinite = "CASE WHEN " + own + " > '-Infinity' AND " + own + " < 'Infinity' THEN " + own;
        return switch (column.column.family()) {
            case INTEGER -> AggregateOperand.of(own, kind);
            // A direct cast would round to 15 digits.
            case FLOAT -> AggregateOperand.of(ifFinite + "::text::numeric END", kind);
            case DECIMAL ->
                AggregateOperand.of(
                        kind == Kind.NUMBER && (column.column.size() == 0 || column.column.size() > DIGITS_OF_DOUBLE)
                                ? asNumber(own)
                                : ifFinite + " END",
                        kind);
            default -> AggregateOperand.of(column.text(), kind).then(PostgresAggregates::decimal);
        };
    }

    /** Rounds as {@link Numbers#parse} does, where a column has more digits than its field shows. */
    private static String asNumber(String numeric) {
        String size = "abs(" + numeric + ")";
        return "CASE WHEN " + size + " BETWEEN " + (1L << 53) + " AND " + Long.MAX_VALUE + " THEN round(" + numeric
                + ") WHEN " + size + " < 3e-324 THEN 0 WHEN " + size + " <= " + Double.MAX_VALUE + " THEN " + numeric
                + "::float8::text::numeric END";
    }

    /** A regular expression cannot count to 400 here, which is the most digits on each side of the point. */
    private static String decimal(String text) {
        return "CASE WHEN " + text + " ~ '^-{0,1}[0-9]+([.][0-9]+){0,1}$' AND (octet_length(" + text + ") <= 400 OR "
                + text + " !~ '[0-9]{200}[0-9]{201}') THEN " + text + "::numeric END";
    }

    @Override
    public AggregateOperand period(
            AggregateOperand operand, Kind kind, boolean isColumn, Aggregation.Period period, ZoneId zone) {
        AggregateOperand shifted = operand.then(value -> kind != Kind.TIME
                ? "CASE WHEN " + value + " ~ '^" + DATE + "$' THEN ('1' || " + value + ")::timestamp END"
                : isColumn ? value + " + interval '" + SHIFT_DAYS + " days'" : "('1' || " + value + ")::timestamp");
        return shifted.then(time -> {
                    String offset = kind == Kind.TIME
                            ? ZoneOffsets.at(
                                    "(floor(date_part('epoch', " + time + "))::bigint - " + SHIFT_SECONDS + ")", zone)
                            : "0";
                    return "date_part('epoch', date_trunc('" + period.name() + "', " + time
                            + " + interval '1 second' * " + offset + "))::bigint";
                })
                .readBy(start -> Value.of(period.label(LocalDateTime.ofEpochSecond(
                        Long.parseLong(start.toString()) - SHIFT_SECONDS, 0, ZoneOffset.UTC))));
    }

    @Override
    public String array(String select) {
        return "ARRAY (" + select + ")";
    }

    @Override
    public String elements(String array) {
        return "unnest(" + array + ") AS e (value)";
    }

    /** The smallest doubles are stored with more digits than they print with, as 4.9E-324 for 5e-324. */
    @Override
    public String sum(String column, boolean ofOwnFractions) {
        String printed = "CASE WHEN scale(" + column + ") > 323 THEN " + column + "::float8::text::numeric ELSE "
                + column + " END";
        return "coalesce(sum(" + (ofOwnFractions ? printed : column) + "), 0)";
    }

    @Override
    public String readSum(String selected) {
        return selected;
    }

    @Override
    public String output(String expression) {
        return "(" + expression + ")::text";
    }

    /** Several processes may still scan the table, but only if the zero is a bigint without a cast. The quotes make it one. */
    @Override
    public String fence() {
        return " OFFSET '0'";
    }

    /** The planner then sees their statistics and their indexes. */
    @Override
    public boolean mergesColumns() {
        return true;
    }
}

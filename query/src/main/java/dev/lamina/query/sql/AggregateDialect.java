package dev.lamina.query.sql;

import dev.lamina.model.Aggregation;
import dev.lamina.value.Kind;
import java.time.ZoneId;

/** Writes the parts of an aggregate that differ between databases. None of them binds a parameter. */
sealed interface AggregateDialect permits PostgresAggregates, SqliteAggregates {
    /** Says what is done with a field's values, where that changes how they are computed. */
    enum Use {
        /** They are compared as they are stored. */
        PLAIN,
        /** They are decimals that are compared as numbers. */
        DECIMAL,
        /** They are numbers or decimals, and are only added. */
        SUM
    }

    /** Returns the operand for a scalar in JSON, or for a column of one of Lamina's own tables. */
    AggregateOperand value(ValueExpression cell, Kind kind, Use use);

    /** Returns the operand for a column of an existing table, with the values that its items show. */
    AggregateOperand value(ColumnField column, Kind kind, Use use);

    /** Turns an operand of times, or of dates as text, into one of their periods. */
    AggregateOperand period(
            AggregateOperand operand, Kind kind, boolean isColumn, Aggregation.Period period, ZoneId zone);

    /** Returns an array of the column {@code v0} of a select. */
    String array(String select);

    /** Returns a FROM item {@code e} with a row for each element of an {@link #array}, in the column {@code e.value}. */
    String elements(String array);

    /**
     * Returns the exact sum of a column, in the form that {@link #readSum} takes.
     *
     * @param ofOwnFractions whether the values are numbers that need not be integers, in documents that Lamina has written
     */
    String sum(String column, boolean ofOwnFractions);

    String readSum(String selected);

    /** Returns an expression of the result in the form in which the driver reads it. */
    String output(String expression);

    /** Returns the end of a select that keeps the planner from merging it into the enclosing one. */
    String fence();

    /** Tells whether a select of only the plain columns of an existing table is faster without a {@link #fence}. */
    boolean mergesColumns();
}

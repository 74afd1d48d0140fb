package dev.lamina.sql.sqlite;

import dev.lamina.model.Aggregation;
import dev.lamina.query.sql.SqliteAggregates;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.Objects;
import org.sqlite.Collation;
import org.sqlite.Function;
import org.sqlite.core.Codes;

/** Implements the SQL functions and the collation of {@link SqliteAggregates}. */
final class SqliteAggregateFunctions {
    private SqliteAggregateFunctions() {}

    static void addTo(Connection connection) throws SQLException {
        Function.create(connection, SqliteAggregates.SUM, new Sum(), 1, Function.FLAG_DETERMINISTIC);
        Function.create(connection, SqliteAggregates.DECIMAL, new Decimal(), 1, Function.FLAG_DETERMINISTIC);
        Function.create(connection, SqliteAggregates.TEXT, new Text(), 1, Function.FLAG_DETERMINISTIC);
        Function.create(connection, SqliteAggregates.PERIOD, new PeriodLabel(), 3, Function.FLAG_DETERMINISTIC);
        Collation.create(connection, SqliteAggregates.DECIMAL, new Collation() {
            @Override
            protected int xCompare(String one, String other) {
                return one.equals(other) ? 0 : new BigDecimal(one).compareTo(new BigDecimal(other));
            }
        });
    }

    /** The driver copies this function for each group. */
    private static final class Sum extends Function.Aggregate {
        private BigDecimal sum = BigDecimal.ZERO;

        @Override
        protected void xStep() throws SQLException {
            Value value = value_type(0) == Codes.SQLITE_FLOAT ? number(value_double(0)) : Value.from(value_text(0));
            SqliteAggregates.decimal(value).ifPresent(decimal -> sum = sum.add(decimal));
        }

        @Override
        protected void xFinal() throws SQLException {
            result(sum.toPlainString());
        }
    }

    private static final class Decimal extends Function {
        @Override
        protected void xFunc() throws SQLException {
            Value value = value_type(0) == Codes.SQLITE_FLOAT ? number(value_double(0)) : Value.from(value_text(0));
            result(SqliteAggregates.decimal(value)
                    .map(BigDecimal::toPlainString)
                    .orElse(null));
        }
    }

    private static final class Text extends Function {
        @Override
        protected void xFunc() throws SQLException {
            result(
                    switch (value_type(0)) {
                        case Codes.SQLITE_BLOB ->
                            Base64.getEncoder().encodeToString(Objects.requireNonNullElse(value_blob(0), new byte[0]));
                        case Codes.SQLITE_FLOAT ->
                            Double.isFinite(value_double(0))
                                    ? Value.of(value_double(0)).toString()
                                    : null;
                        default -> value_text(0);
                    });
        }
    }

    private static final class PeriodLabel extends Function {
        private ZoneId zone = ZoneOffset.UTC;

        @Override
        protected void xFunc() throws SQLException {
            String time = value_text(0);
            String id = value_text(2);
            if (!zone.getId().equals(id)) {
                zone = ZoneId.of(id);
            }
            result(
                    time == null
                            ? null
                            : SqliteAggregates.label(time, Aggregation.Period.valueOf(value_text(1)), zone)
                                    .orElse(null));
        }
    }

    private static Value number(double stored) {
        return Double.isFinite(stored) ? Value.of(stored) : NullValue.NULL;
    }
}

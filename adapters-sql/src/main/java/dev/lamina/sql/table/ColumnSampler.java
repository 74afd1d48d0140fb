package dev.lamina.sql.table;

import dev.lamina.error.LaminaException;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.query.sql.TableStatements;
import dev.lamina.shape.Trait;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Samples the columns of an existing SQLite table to learn how other programs store times and booleans in them. */
record ColumnSampler(SqlExecutor executor, TableRowMapping row, TableStatements statements) {
    private static final int ROWS_AT_START = 10_000;
    private static final Duration TIME_AT_START = Duration.ofSeconds(2);
    private static final System.Logger LOG = System.getLogger(ColumnSampler.class.getName());

    /** A view may be slow, so this gives up soon. Each value is then read by its own form. */
    void sampleAtStart() {
        Context context = Context.of(Caller.SYSTEM, Mode.LIST, Deadline.after(TIME_AT_START));
        try {
            row.fields().values().stream()
                    .filter(field -> field.needsSample() && !field.shape().isOnly(Kind.BOOLEAN))
                    .forEach(field -> field.learn(values(context, statements.sample(field, ROWS_AT_START))));
        } catch (LaminaException slow) {
            LOG.log(System.Logger.Level.DEBUG, "the columns could not be sampled", slow);
        }
    }

    /** A column with no values yet follows the table's other columns of its type, or else its own default. */
    void sampleBeforeWriting(Context context, List<ColumnField> written, ObjectValue document) {
        for (ColumnField field : written) {
            if (!field.needsSample()
                    || !document.has(field.name())
                    || document.get(field.name()) instanceof NullValue) {
                continue;
            }
            Stream<Sql> columns = Stream.concat(
                            Stream.of(field), row.fields().values().stream().filter(other -> isAlike(field, other)))
                    .map(source -> statements.sample(source, Long.MAX_VALUE));
            Stream<Sql> standard = field.column().standard().stream()
                    .map(expression -> new Sql("SELECT " + expression, List.of(), false));
            for (Sql sql : Stream.concat(columns, standard).toList()) {
                if (field.needsSample()) {
                    field.learn(values(context, sql));
                }
            }
        }
    }

    private static boolean isAlike(ColumnField field, ColumnField other) {
        return !other.name().equals(field.name())
                && other.column().type().equals(field.column().type())
                && other.shape().scalarKind().equals(field.shape().scalarKind())
                && other.shape().is(Trait.DATE) == field.shape().is(Trait.DATE);
    }

    private List<Value> values(Context context, Sql sql) {
        List<Value> values = new ArrayList<>();
        executor.run(
                context,
                SqlExecutor.Access.READ,
                handle -> JdbiSupport.query(handle, sql, result -> {
                    Object stored = result.getObject(1);
                    if (stored instanceof String
                            || (stored instanceof Number number && Double.isFinite(number.doubleValue()))) {
                        values.add(Value.from(stored));
                    }
                }));
        return values;
    }
}

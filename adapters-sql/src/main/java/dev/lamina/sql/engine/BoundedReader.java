package dev.lamina.sql.engine;

import dev.lamina.model.Query;
import dev.lamina.query.sql.AggregateStatement;
import dev.lamina.query.sql.ResultColumns;
import dev.lamina.query.sql.Sql;
import dev.lamina.storage.Context;
import dev.lamina.value.Value;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a select, and bounds the memory that they take before their consumer sees them. */
public final class BoundedReader {
    /** Says how many bytes one statement may hold in memory. */
    private static final long BUDGET = Math.max(8 << 20, Runtime.getRuntime().maxMemory() / 32);

    /** Says how many bytes of an aggregate are read in one piece. */
    private static final long AGGREGATE_BUDGET = 4 << 20;

    /** Copies the current row out of a result. */
    public interface RowMapper<R> {
        R map(ResultSet row) throws SQLException;
    }

    private static final class TooLarge extends RuntimeException {
        TooLarge() {
            super(null, null, false, false);
        }
    }

    private final SqlExecutor executor;
    private final boolean buffersResults;

    public BoundedReader(SqlExecutor executor) {
        this.executor = executor;
        this.buffersResults = executor.database().dialect().buffersResults();
    }

    /** Returns the most rows that a query can give, or {@link Long#MAX_VALUE} if it has no limit. */
    public static long mostRows(Query query) {
        long most = query.limit().isEmpty()
                ? Long.MAX_VALUE
                : Math.min(query.limit().getAsLong(), Integer.MAX_VALUE)
                        * query.groups().map(groups -> groups.values().size()).orElse(1);
        return query.filter().ids().map(ids -> Math.min(most, ids.size())).orElse(most);
    }

    /**
     * Passes on each row once. A page is first read in one piece, and through a cursor if it turns out to have large rows. A
     * select without a limit is for an export or a sweep, and is fetched by the number of rows alone.
     */
    public <R> void forEach(
            Context context,
            Sql select,
            ResultColumns columns,
            long mostRows,
            RowMapper<R> mapper,
            Consumer<R> consumer) {
        boolean isPage = mostRows <= JdbiSupport.ROWS_PER_FETCH + 1;
        if (!buffersResults || columns.unbounded().isEmpty() || mostRows <= 1 || mostRows == Long.MAX_VALUE) {
            run(
                    context,
                    isPage ? SqlExecutor.Access.READ : SqlExecutor.Access.STREAM,
                    select,
                    row -> consumer.accept(mapper.map(row)));
            return;
        }
        List<R> rows = new ArrayList<>();
        if (isPage && tryAll(context, select, columns, mostRows, row -> rows.add(mapper.map(row)))) {
            rows.forEach(consumer);
            return;
        }
        rows.clear();
        stream(context, select, columns, mapper, consumer);
    }

    /**
     * Passes on each row of an aggregate once. PostgreSQL uses only one process for a cursor, so the result is first read in one piece,
     * and through a cursor if it turns out to be large.
     */
    public void forEach(Context context, AggregateStatement statement, Consumer<List<Value>> consumer) {
        ResultColumns columns = statement.columns();
        RowMapper<List<Value>> mapper = row -> {
            List<@Nullable Object> cells = new ArrayList<>(columns.count());
            for (int column = 1; column <= columns.count(); column++) {
                cells.add(row.getObject(column));
            }
            return statement.row(cells);
        };
        if (!buffersResults) {
            run(context, SqlExecutor.Access.STREAM, statement.sql(), row -> consumer.accept(mapper.map(row)));
            return;
        }
        List<List<Value>> rows = new ArrayList<>();
        try {
            run(context, SqlExecutor.Access.READ, columns.stoppingAfter(statement.sql(), AGGREGATE_BUDGET), row -> {
                if (row.getBoolean(columns.count() + 1)) {
                    throw new TooLarge();
                }
                rows.add(mapper.map(row));
            });
        } catch (TooLarge stopped) {
            rows.clear();
            stream(context, statement.sql(), columns, mapper, consumer);
        }
        rows.forEach(consumer);
    }

    private <R> void stream(
            Context context, Sql select, ResultColumns columns, RowMapper<R> mapper, Consumer<R> consumer) {
        run(context, SqlExecutor.Access.STREAM, columns.padding(select, BUDGET / JdbiSupport.ROWS_PER_FETCH), row -> {
            if (row.getBytes(columns.count() + 1) == null) {
                consumer.accept(mapper.map(row));
            }
        });
    }

    /**
     * Reads rows that will all be kept in memory.
     *
     * @return false if they may be too large for that. The rows that have been taken must then be discarded
     */
    public boolean tryAll(Context context, Sql select, ResultColumns columns, long mostRows, JdbiSupport.Rows rows) {
        boolean truncates = buffersResults && !columns.unbounded().isEmpty() && mostRows > 1;
        int length = truncates ? columns.lengthFor(BUDGET / mostRows) : 0;
        long[] taken = {0};
        try {
            run(context, SqlExecutor.Access.READ, truncates ? columns.truncating(select, length) : select, row -> {
                if (truncates ? mayBeTruncated(row, columns, length) : taken[0] > BUDGET) {
                    throw new TooLarge();
                }
                taken[0] += buffersResults || mostRows == 1 ? 0 : sizeOf(row, columns);
                rows.take(row);
            });

            return true;
        } catch (TooLarge stopped) {
            return false;
        }
    }

    private static long sizeOf(ResultSet row, ResultColumns columns) throws SQLException {
        long size = 0;
        for (int column : columns.unbounded()) {
            byte[] value = row.getBytes(column);
            size += value == null ? 0 : value.length;
        }
        return size;
    }

    private static boolean mayBeTruncated(ResultSet row, ResultColumns columns, int length) throws SQLException {
        for (int column : columns.unbounded()) {
            byte[] value = row.getBytes(column);
            if (value != null && value.length >= length) {
                return true;
            }
        }
        return false;
    }

    private void run(Context context, SqlExecutor.Access access, Sql select, JdbiSupport.Rows rows) {
        executor.run(context, access, handle -> JdbiSupport.query(handle, select, rows));
    }
}

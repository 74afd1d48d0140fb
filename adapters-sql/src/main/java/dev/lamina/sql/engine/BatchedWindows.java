package dev.lamina.sql.engine;

import dev.lamina.query.sql.IndexLookup;
import dev.lamina.query.sql.ResultColumns;
import dev.lamina.query.sql.Sql;
import dev.lamina.storage.Context;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Reads the windows of index lookups on one table, and combines concurrent lookups of the same window into one statement. */
public final class BatchedWindows<R> {
    /**
     * Describes the statements and their rows.
     *
     * @param select gives the statement for a window and its keys
     * @param keyColumn holds the number of a row's key, counted from 1
     */
    public record Format<R>(
            Function<IndexLookup.Window, Function<List<List<Value>>, Sql>> select,
            ResultColumns columns,
            int keyColumn,
            BoundedReader.RowMapper<R> mapper) {}

    private final SqlExecutor executor;
    private final BatchReader reader;
    private final Format<R> format;

    /** The number of entries is bounded by the table's indexes and page limits. */
    private final Map<IndexLookup.Window, StatementBatcher<List<List<Value>>, Optional<List<List<R>>>>> batchers =
            new ConcurrentHashMap<>();

    public BatchedWindows(SqlExecutor executor, BatchReader reader, Format<R> format) {
        this.executor = executor;
        this.reader = reader;
        this.format = format;
    }

    /** Returns the rows of each of the lookup's keys, or nothing if they are too large for a batch. */
    public Optional<List<List<R>>> find(Context context, IndexLookup lookup) {
        return batchers.computeIfAbsent(lookup.window(), this::batcher).run(context, lookup.keys());
    }

    private StatementBatcher<List<List<Value>>, Optional<List<List<R>>>> batcher(IndexLookup.Window window) {
        Function<List<List<Value>>, Sql> select = format.select().apply(window);
        return executor.batcher(false, (context, jobs) -> {
            List<List<Value>> keys = new ArrayList<>();
            jobs.forEach(keys::addAll);
            List<List<R>> ofKey = new ArrayList<>(keys.size());
            keys.forEach(key -> ofKey.add(new ArrayList<>()));
            boolean isWhole = reader.read(
                    context,
                    select.apply(keys),
                    format.columns(),
                    keys.size() * window.limit(),
                    row -> ofKey.get(row.getInt(format.keyColumn()) - 1)
                            .add(format.mapper().map(row)));
            List<Optional<List<List<R>>>> results = new ArrayList<>(jobs.size());
            int first = 0;
            for (List<List<Value>> job : jobs) {
                results.add(isWhole ? Optional.of(ofKey.subList(first, first + job.size())) : Optional.empty());
                first += job.size();
            }
            return results;
        });
    }
}

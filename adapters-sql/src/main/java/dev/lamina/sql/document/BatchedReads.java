package dev.lamina.sql.document;

import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.query.json.StoredJson;
import dev.lamina.query.match.FilterPredicates;
import dev.lamina.query.match.SortOrders;
import dev.lamina.query.sql.DocumentStatements;
import dev.lamina.query.sql.IndexLookup;
import dev.lamina.query.sql.JoinLookup;
import dev.lamina.query.sql.Sql;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.StatementBatcher;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** Runs the reads of one table that an index answers directly, and combines concurrent ones into one statement. */
final class BatchedReads {
    private static final int MAX_IDS = 100;

    private final SqlExecutor executor;
    private final Layout layout;
    private final DocumentStatements statements;
    private final StoredJson json;
    private final StatementBatcher<List<Value>, List<StoredRow>> byId;
    /** The number of entries is bounded by the table's indexes and page limits. */
    private final Map<IndexLookup.Window, StatementBatcher<List<List<Value>>, List<List<StoredRow>>>> byWindow =
            new ConcurrentHashMap<>();

    /** A result is empty if the lookup found too many related items. */
    private final Map<JoinLookup.Form, StatementBatcher<List<Value>, Optional<List<StoredRow>>>> byJoin =
            new ConcurrentHashMap<>();

    BatchedReads(SqlExecutor executor, Layout layout, DocumentStatements statements, StoredJson json) {
        this.executor = executor;
        this.layout = layout;
        this.statements = statements;
        this.json = json;
        this.byId = executor.batcher(false, this::fetchIds);
    }

    /** @return false when the query is of another kind, and was not run */
    boolean find(Context context, Query query, Consumer<Item> consumer) {
        List<Value> ids = ids(query);
        if (!ids.isEmpty()) {
            Predicate<Item> rest =
                    query.filter() instanceof Filter.Where ? any -> true : FilterPredicates.ofItems(query.filter());
            for (StoredRow row : byId.run(context, ids)) {
                Item item = row.item(json);
                if (rest.test(item)) {
                    consumer.accept(item);
                }
            }
            return true;
        }
        if (!statements.batchesLookups()) {
            return false;
        }
        Optional<IndexLookup> lookup = IndexLookup.of(layout, query);
        if (lookup.isPresent()) {
            windows(context, lookup.get()).forEach(window -> window.forEach(row -> consumer.accept(row.item(json))));
            return true;
        }
        if (Join.occursIn(query.filter())) {
            Optional<List<StoredRow>> page = statements
                    .lookups()
                    .joinLookup(query)
                    .flatMap(join -> byJoin.computeIfAbsent(join.form(), this::joinBatcher)
                            .run(context, join.key()));
            page.ifPresent(rows -> rows.forEach(row -> consumer.accept(row.item(json))));
            return page.isPresent();
        }
        Optional<IndexLookup> ofTargets = IndexLookup.ofEachTarget(layout, query);
        ofTargets.ifPresent(present -> merge(windows(context, present), query, consumer));
        return ofTargets.isPresent();
    }

    /** Returns the rows of each of the lookup's keys. */
    private List<List<StoredRow>> windows(Context context, IndexLookup lookup) {
        return byWindow.computeIfAbsent(lookup.window(), this::batcher).run(context, lookup.keys());
    }

    /** Passes on the first items of windows that are each in order. A row is decoded only when it may be the next. */
    private void merge(List<List<StoredRow>> windows, Query query, Consumer<Item> consumer) {
        record Head(Item item, Iterator<StoredRow> rest) {}
        PriorityQueue<Head> heads = new PriorityQueue<>(Comparator.comparing(Head::item, SortOrders.of(query.order())));
        Consumer<Iterator<StoredRow>> advance = rows -> {
            if (rows.hasNext()) {
                heads.add(new Head(rows.next().item(json), rows));
            }
        };
        windows.forEach(window -> advance.accept(window.iterator()));
        for (long left = query.end(); left > 0 && !heads.isEmpty(); left--) {
            Head first = heads.remove();
            consumer.accept(first.item());
            advance.accept(first.rest());
        }
    }

    /**
     * Returns the ids in order, if the query is a plain lookup of ids with an optional filter. Otherwise the list is
     * empty.
     */
    private List<Value> ids(Query query) {
        List<Value> ids = query.filter().ids().orElse(List.of());
        if (ids.isEmpty()
                || ids.size() > Math.min(MAX_IDS, query.end())
                || Join.occursIn(query.filter())
                || query.offset() > 0
                || !query.after().isEmpty()
                || query.groups().isPresent()
                || (ids.size() > 1 && !query.order().getFirst().equals(SortKey.BY_ID))) {
            return List.of();
        }
        Class<? extends Value> type = layout.idKind() == Kind.STRING ? StringValue.class : IntegerValue.class;
        Set<Value> sorted = new TreeSet<>(ValueOrder::compare);
        for (Value id : ids) {
            if (!type.isInstance(id)) {
                return List.of();
            }
            sorted.add(id);
        }
        return List.copyOf(sorted);
    }

    private List<List<StoredRow>> fetchIds(Context context, List<List<Value>> jobs) {

        Map<Value, StoredRow> found = new HashMap<>();
        read(
                context,
                statements.selectIds(together(jobs)),
                row -> found.put(StoredRow.id(row, layout), new StoredRow(row)));
        List<List<StoredRow>> results = new ArrayList<>(jobs.size());
        for (List<Value> ids : jobs) {
            List<StoredRow> rows = new ArrayList<>(ids.size());
            for (Value id : ids) {
                StoredRow row = found.get(id);
                if (row != null) {
                    rows.add(row);
                }
            }
            results.add(rows);
        }
        return results;
    }

    private StatementBatcher<List<List<Value>>, List<List<StoredRow>>> batcher(IndexLookup.Window window) {
        Function<List<List<Value>>, Sql> select = statements.lookups().selectWindows(window);
        return executor.batcher(false, (context, jobs) -> {
            List<List<List<StoredRow>>> results = new ArrayList<>(jobs.size());
            for (List<List<Value>> keys : jobs) {
                List<List<StoredRow>> windows = new ArrayList<>(keys.size());
                keys.forEach(key -> windows.add(new ArrayList<>()));
                results.add(windows);
            }
            List<List<StoredRow>> ofKey = together(results);
            read(
                    context,
                    select.apply(together(jobs)),
                    row -> ofKey.get(row.getInt(1) - 1).add(new StoredRow(row)));
            return results;
        });
    }

    private StatementBatcher<List<Value>, Optional<List<StoredRow>>> joinBatcher(JoinLookup.Form form) {
        Function<List<List<Value>>, Sql> select = statements.lookups().selectThroughJoin(form);
        return executor.batcher(false, (context, keys) -> {
            List<Optional<List<StoredRow>>> pages = new ArrayList<>(keys.size());
            keys.forEach(key -> pages.add(Optional.of(new ArrayList<>())));
            read(context, select.apply(keys), row -> {
                int number = row.getInt(1) - 1;
                if (row.getInt(5) > JoinLookup.MAX_RELATED) {
                    pages.set(number, Optional.empty());
                } else if (row.getBytes(2) != null) {
                    pages.get(number).orElseThrow().add(new StoredRow(row));
                }
            });
            return pages;
        });
    }

    private static <T> List<T> together(List<List<T>> jobs) {
        List<T> all = new ArrayList<>();
        jobs.forEach(all::addAll);
        return all;
    }

    private void read(Context context, Sql sql, JdbiSupport.Rows rows) {
        executor.run(context, SqlExecutor.Access.READ, handle -> JdbiSupport.query(handle, sql, rows));
    }
}

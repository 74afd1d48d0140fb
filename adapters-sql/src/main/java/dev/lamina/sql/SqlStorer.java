package dev.lamina.sql;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.json.Json;
import dev.lamina.query.match.Matchers;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.sql.Statements;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Context;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storer;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.result.ResultIterator;
import org.jdbi.v3.core.statement.SqlStatement;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.StatementCustomizer;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGStatement;

/** One resource's table. */
final class SqlStorer implements Storer {
    private static final int ROWS_PER_INSERT = 200;
    private static final int ROWS_PER_FETCH = 1_000;
    private static final Duration PATIENCE = Duration.ofMillis(50);

    private final SqlStorage storage;
    private final Layout layout;
    private final Statements statements;
    private final boolean hasTimes;
    private final Merger<Value, Optional<StoredRow>> reads;
    private final Merger<Item, Item> inserts;

    /** Still text, so that each caller of a merged read parses its own, and a damaged row fails nobody else. */
    private record StoredRow(String tag, long updated, String document) {
        StoredRow(ResultSet row) throws SQLException {
            this(row.getString(2), row.getLong(3), row.getString(4));
        }
    }

    SqlStorer(SqlStorage storage, Layout layout, Statements statements) {
        this.storage = storage;
        this.layout = layout;
        this.statements = statements;
        this.hasTimes = layout.shape().contains(shape -> shape.allows(Kind.TIME));
        this.reads = new Merger<>(storage.database().lanes(false), PATIENCE, this::fetch);
        this.inserts = new Merger<>(storage.database().lanes(true), PATIENCE, this::insertAll);
    }

    @Override
    public Layout layout() {
        return layout;
    }

    Statements statements() {
        return statements;
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        Value id = storage.isUnattached(context) ? soleId(query) : null;
        if (id != null) {
            reads.run(context, id)
                    .map(this::item)
                    .filter(query.filter() instanceof Filter.Where ? any -> true : Matchers.ofItems(query.filter()))
                    .ifPresent(consumer);
            return;
        }
        Sql sql = statements.select(query);
        storage.run(
                context,
                mostRows(query) > ROWS_PER_FETCH + 1 ? SqlStorage.Access.STREAM : SqlStorage.Access.READ,
                handle -> {
                    try (ResultIterator<Item> rows = bind(handle.createQuery(sql.text()), sql)
                            .setFetchSize(ROWS_PER_FETCH)
                            .map((row, ignored) -> item(new StoredRow(row)))
                            .iterator()) {
                        rows.forEachRemaining(consumer);
                    }
                    return handle;
                });
    }

    /** The id of a query that gives the item with it, if that matches the filter, and nothing else. */
    private @Nullable Value soleId(Query query) {
        if (query.offset() > 0
                || query.end() == 0
                || !query.after().isEmpty()
                || query.groups().isPresent()) {
            return null;
        }
        for (Filter part : query.filter().conjuncts()) {
            if (part instanceof Filter.Where where
                    && where.path().equals(FieldPath.ID)
                    && where.condition() instanceof Condition.In in
                    && in.values().size() == 1) {
                Value id = in.values().getFirst();
                return (layout.idKind() == Kind.STRING ? id instanceof StringValue : id instanceof IntegerValue)
                        ? id
                        : null;
            }
        }
        return null;
    }

    private List<Optional<StoredRow>> fetch(Context context, List<Value> ids) {
        Sql sql = statements.selectIds(ids);
        Map<Value, StoredRow> found = storage.run(
                context,
                SqlStorage.Access.READ,
                handle -> bind(handle.createQuery(sql.text()), sql)
                        .reduceResultSet(new HashMap<>(), (rows, row, ignored) -> {
                            rows.put(
                                    layout.idKind() == Kind.STRING
                                            ? Value.of(row.getString(1))
                                            : Value.of(row.getLong(1)),
                                    new StoredRow(row));
                            return rows;
                        }));
        return ids.stream().map(id -> Optional.ofNullable(found.get(id))).toList();
    }

    private static long mostRows(Query query) {
        long most = Math.min(query.limit().orElse(Long.MAX_VALUE), Integer.MAX_VALUE)
                * query.groups().map(groups -> groups.values().size()).orElse(1);
        for (Filter part : query.filter().conjuncts()) {
            if (part instanceof Filter.Where where
                    && where.path().equals(FieldPath.ID)
                    && where.condition() instanceof Condition.In in) {
                most = Math.min(most, in.values().size());
            }
        }
        return most;
    }

    @Override
    public long count(Context context, Filter filter) {
        Sql sql = statements.count(filter);
        return storage.run(
                context,
                SqlStorage.Access.READ,
                handle -> bind(handle.createQuery(sql.text()), sql)
                        .map((row, ignored) -> row.getLong(1))
                        .one());
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return items.size() == 1 && storage.isUnattached(context)
                ? List.of(inserts.run(context, items.getFirst()))
                : insertAll(context, items);
    }

    private List<Item> insertAll(Context context, List<Item> items) {
        Function<Context, List<Item>> work = inside -> {
            for (int from = 0; from < items.size(); from += ROWS_PER_INSERT) {
                write(
                        inside,
                        statements.insert(items.subList(from, Math.min(items.size(), from + ROWS_PER_INSERT))),
                        items);
            }
            return items;
        };
        return items.size() > ROWS_PER_INSERT ? storage.transaction(context, work) : work.apply(context);
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return write(context, statements.replace(item, expected), List.of(item)) == 0
                ? Optional.empty()
                : Optional.of(item);
    }

    @Override
    public long delete(Context context, Query query) {
        return write(context, statements.delete(query), List.of());
    }

    private long write(Context context, Sql sql, List<Item> items) {
        try {
            return storage.run(
                    context,
                    SqlStorage.Access.WRITE,
                    handle -> bind(handle.createUpdate(sql.text()), sql).execute());
        } catch (LaminaException failure) {
            throw failure.failure() == Failure.DUPLICATE ? new DuplicateException(layout, items) : failure;
        }
    }

    static <S extends SqlStatement<S>> S bind(S statement, Sql sql) {
        for (int i = 0; i < sql.parameters().size(); i++) {
            Object parameter = sql.parameters().get(i);
            statement.bind(i, (position, prepared, ignored) -> prepared.setObject(position, parameter));
        }
        if (sql.needsOwnPlan()) {
            statement.addCustomizer(new StatementCustomizer() {
                @Override
                public void beforeExecution(PreparedStatement prepared, StatementContext context) throws SQLException {
                    prepared.unwrap(PGStatement.class).setPrepareThreshold(0);
                }
            });
        }
        return statement;
    }

    private Item item(StoredRow row) {
        Value document;
        try {
            document = Json.read(row.document());
        } catch (LaminaException damaged) {
            throw new IllegalStateException("a row of " + layout.name() + " holds no valid document", damaged);
        }
        return new Item(
                (hasTimes ? Forms.stored(layout.shape(), document) : document).asObject(),
                row.tag(),
                Instant.ofEpochMilli(row.updated()));
    }
}

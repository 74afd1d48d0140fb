package dev.lamina.sql.table;

import dev.lamina.error.LaminaException;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.query.sql.TableStatements;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.storage.UnservableData;
import dev.lamina.storage.UnservableDataLog;
import dev.lamina.value.NullValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;

/** Detects the rows and the values of an existing table that Lamina cannot represent. */
final class TableOmissions {
    private static final Duration LONGEST_SEARCH = Duration.ofSeconds(1);

    /** A search for null keys waits this many times as long as the last one took, so it costs lists half a percent at most. */
    private static final int PAUSE_FACTOR = 200;

    private static final System.Logger LOG = System.getLogger(TableOmissions.class.getName());

    private final UnservableDataLog log = new UnservableDataLog();
    private final SqlExecutor executor;
    private final TableStatements statements;
    private final String table;
    private final List<ColumnField> lossyFields;
    private final List<ColumnField> nullableKey;
    private final Optional<UnservableData> sharedKey;
    private final boolean hasLooseKey;
    private final AtomicReference<Deadline> nextSearch = new AtomicReference<>(Deadline.after(Duration.ZERO));

    TableOmissions(
            SqlExecutor executor,
            TableMetadata relation,
            TableRowMapping row,
            TableStatements statements,
            Set<String> looseFields) {
        this.hasLooseKey = row.key().stream().map(ColumnField::name).anyMatch(looseFields::contains);
        this.executor = executor;
        this.statements = statements;
        this.table = relation.name();
        this.lossyFields = row.fields().values().stream()
                .filter(ColumnField::mayOmitValues)
                .toList();
        this.nullableKey =
                row.key().stream().filter(field -> field.column().nullable()).toList();
        this.sharedKey = relation.keepsUnique(row.keyColumns())
                ? Optional.empty()
                : Optional.of(new UnservableData(
                        UnservableData.Reason.SHARED_KEY, table, String.join(", ", row.keyColumns())));
    }

    /** Returns a check to run on each row of one query, given the item and the row's raw column values. */
    BiConsumer<Item, Map<String, String>> checkingRows(Context context) {
        AtomicReference<Value> previousId = new AtomicReference<>(NullValue.NULL);
        return (item, raws) -> {
            for (ColumnField field : lossyFields) {
                if (raws.containsKey(field.name())
                        && Objects.requireNonNullElse(item.document().find(field.name()), NullValue.NULL)
                                instanceof NullValue) {

                    log.report(
                            context,
                            new UnservableData(
                                    UnservableData.Reason.UNREADABLE_VALUE,
                                    table,
                                    field.column().name()),
                            1);
                }
            }
            if (sharedKey.isPresent() && isSameKey(previousId.getAndSet(item.id()), item.id())) {
                log.report(context, sharedKey.get(), 1);
            }
        };
    }

    private boolean isSameKey(Value one, Value other) {
        return hasLooseKey ? Texts.areAlike(one.toString(), other.toString()) : one.equals(other);
    }

    /** Queries never return rows with a null key, so each export and an occasional list search for them. */
    void searchNullKeys(Context context) {
        if (nullableKey.isEmpty()) {
            return;
        }
        if (context.omissionCounter().isPresent()) {
            countNullKeys(context);
            return;
        }
        Deadline due = nextSearch.get();
        if (context.isInTransaction() || !due.hasPassed() || !nextSearch.compareAndSet(due, Deadline.none())) {
            return;
        }
        long began = System.nanoTime();
        try {
            countNullKeys(context.deadline(Deadline.after(
                    Collections.min(List.of(LONGEST_SEARCH, context.deadline().remaining())))));
        } catch (LaminaException slow) {
            LOG.log(System.Logger.Level.DEBUG, "the rows without a key could not be counted", slow);
        } finally {
            nextSearch.set(
                    Deadline.after(Duration.ofNanos(System.nanoTime() - began).multipliedBy(PAUSE_FACTOR)));
        }
    }

    private void countNullKeys(Context context) {
        for (ColumnField field : nullableKey) {
            long rows = executor.count(context, statements.countWithoutKey(field));
            if (rows > 0) {
                log.report(
                        context,
                        new UnservableData(
                                UnservableData.Reason.NULL_KEY,
                                table,
                                field.column().name()),
                        rows);
            }
        }
    }
}

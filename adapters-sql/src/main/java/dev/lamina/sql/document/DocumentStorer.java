package dev.lamina.sql.document;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.json.StoredJson;
import dev.lamina.query.sql.AggregateStatement;
import dev.lamina.query.sql.ConditionalReplace;
import dev.lamina.query.sql.DocumentStatements;
import dev.lamina.query.sql.ResultColumns;
import dev.lamina.query.sql.SearchProbe;
import dev.lamina.query.sql.Sql;
import dev.lamina.sql.engine.BoundedReader;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.JoinOperands;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.StatementBatcher;
import dev.lamina.storage.Context;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.EmbedReceiver;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Stores one resource's items as JSON documents in a table of Lamina's own. */
public final class DocumentStorer implements Storer {
    private static final int ROWS_PER_INSERT = 200;

    private final SqlExecutor executor;
    private final Layout layout;
    private final DocumentStatements statements;
    private final JoinOperands joinOperands;
    private final Function<String, StoredJson> jsonOf;
    private final StoredJson json;
    private final BoundedReader reader;
    private final BatchedReads reads;
    private final StatementBatcher<Item, Item> inserts;
    private final StatementBatcher<ConditionalReplace, Boolean> swaps;

    /** @param jsonOf gives the reader for the documents of this or another open resource */
    public DocumentStorer(
            SqlExecutor executor,
            Layout layout,
            DocumentStatements statements,
            JoinOperands joinOperands,
            Function<String, StoredJson> jsonOf) {
        this.joinOperands = joinOperands;
        this.jsonOf = jsonOf;
        this.executor = executor;
        this.layout = layout;
        this.statements = statements;
        this.json = jsonOf.apply(layout.name());
        this.reader = new BoundedReader(executor);
        this.reads = new BatchedReads(executor, layout, statements, json);
        this.inserts = executor.batcher(true, this::insertAll);
        this.swaps = executor.batcher(true, this::swapAll);
    }

    @Override
    public Layout layout() {
        return layout;
    }

    public DocumentStatements statements() {
        return statements;
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        Embeds embeds = query.relatedKeys().isEmpty() ? query.embeds().orElse(null) : null;
        if (embeds == null && executor.hasNoConnection(context) && reads.find(context, query, consumer)) {
            return;
        }
        try {
            Query planned = planned(context, query);
            if (embeds == null) {
                select(context, planned, consumer);
            } else {
                selectWithEmbeds(context, planned, embeds, consumer);
            }
        } catch (LaminaException failure) {
            throw joinOperands.explain(failure, query.filter());
        }
    }

    /** Returns the query as it is run. That takes a look at the table if it has a search. */
    public Query planned(Context context, Query query) {
        return statements.wordIndex().isEmpty() || query.groups().isPresent()
                ? query
                : query.filter(planned(context, query.filter(), query.limit().isPresent()));
    }

    /** Returns a filter with the same matches, whose search uses the index only where that pays. */
    private Filter planned(Context context, Filter filter, boolean stopsEarly) {
        return SearchProbe.of(statements.joined(), filter, stopsEarly)
                .map(probe -> {
                    executor.run(
                            context,
                            SqlExecutor.Access.READ,
                            handle -> JdbiSupport.query(handle, probe.sql(), row -> probe.add(row.getString(1))));
                    return probe.filter();
                })
                .orElse(filter);
    }

    private void selectWithEmbeds(Context context, Query query, Embeds embeds, Consumer<Item> consumer) {
        record Found(int embed, Item item) {}
        EmbedReceiver receiver = context.embedReceiver().orElseThrow();
        List<StoredJson> readers = embeds.all().stream()
                .map(embed -> jsonOf.apply(embed.resource()))
                .toList();
        receiver.begin();
        reader.forEach(
                context,
                statements.selectWithEmbeds(query),
                StoredRow.COLUMNS,
                BoundedReader.mostRows(query) + embeds.mostItems(),
                row -> {
                    int embed = row.getInt(1);
                    return new Found(embed, new StoredRow(row).item(embed == Embeds.PAGE ? json : readers.get(embed)));
                },
                found -> {
                    if (found.embed() == Embeds.PAGE) {
                        consumer.accept(found.item());
                    } else {
                        receiver.accept(found.embed(), found.item());
                    }
                });
    }

    private void select(Context context, Query query, Consumer<Item> consumer) {
        int sortValues = DocumentStatements.selectedKeys(query).size();
        reader.forEach(
                context,
                statements.select(query),
                sortValues == 0 ? StoredRow.COLUMNS : ResultColumns.withDocument(StoredRow.COLUMN_COUNT + sortValues),
                BoundedReader.mostRows(query),
                row -> StoredRow.withSortValues(new StoredRow(row).item(json), row, query),
                consumer);
    }

    @Override
    public long count(Context context, Filter filter) {
        try {
            return executor.count(context, statements.count(planned(context, filter, false)));
        } catch (LaminaException failure) {
            throw joinOperands.explain(failure, filter);
        }
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        try {
            Optional<AggregateStatement> statement =
                    statements.aggregate(aggregation.filter(planned(context, aggregation.filter(), false)));
            statement.ifPresent(present -> reader.forEach(context, present, rows));
            return statement.isPresent();
        } catch (LaminaException failure) {
            throw joinOperands.explain(failure, aggregation.filter());
        }
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return items.size() == 1 && executor.hasNoConnection(context)
                ? List.of(inserts.run(context, items.getFirst()))
                : insertAll(context, items);
    }

    private List<Item> insertAll(Context context, List<Item> items) {
        Function<Context, List<Item>> work = inside -> {
            for (List<Item> some : Lists.partition(items, ROWS_PER_INSERT)) {
                write(inside, statements.insert(some), items);
            }
            return items;
        };
        return items.size() > ROWS_PER_INSERT ? executor.transaction(context, work) : work.apply(context);
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        Optional<ConditionalReplace> swap =
                executor.hasNoConnection(context) ? ConditionalReplace.of(item, expected) : Optional.empty();
        boolean made = swap.isPresent() ? swaps.run(context, swap.get()) : replaceAlone(context, item, expected);
        return made ? Optional.of(item) : Optional.empty();
    }

    private boolean replaceAlone(Context context, Item item, Filter expected) {
        return write(context, statements.replace(item, expected), List.of(item)) > 0;
    }

    /** A batched update skips locked rows, which are then retried one by one. */
    private List<? extends @Nullable Boolean> swapAll(Context context, List<ConditionalReplace> all) {
        if (all.size() == 1) {
            ConditionalReplace only = all.getFirst();
            return List.of(replaceAlone(context, only.item(), Filter.in(FieldPath.TAG, List.of(Value.of(only.tag())))));
        }
        Map<Value, ConditionalReplace> firsts = new LinkedHashMap<>();
        all.forEach(swap -> firsts.putIfAbsent(swap.item().id(), swap));
        Set<Value> made = swap(context, List.copyOf(firsts.values()));

        List<@Nullable Boolean> results = new ArrayList<>();
        all.forEach(swap -> results.add(made.remove(swap.item().id()) ? Boolean.TRUE : null));
        return results;
    }

    private Set<Value> swap(Context context, List<ConditionalReplace> different) {
        Sql sql = statements.swap(different);
        Set<Value> made = new HashSet<>();
        executor.run(context, SqlExecutor.Access.WRITE, handle -> {
            made.clear();
            return JdbiSupport.query(handle, sql, row -> made.add(StoredRow.id(row, layout)));
        });
        return made;
    }

    @Override
    public Set<Value> replaceUnchanged(Context context, List<Replacement> replacements) {
        return replacements.isEmpty()
                ? Set.of()
                : swap(
                        context,
                        replacements.stream()
                                .map(each -> new ConditionalReplace(each.item(), each.expectedTag()))
                                .toList());
    }

    @Override
    public long delete(Context context, Query query) {
        return write(context, statements.delete(planned(context, query)), List.of());
    }

    private long write(Context context, Sql sql, List<Item> items) {
        try {
            return executor.write(context, sql);
        } catch (LaminaException failure) {
            throw failure.failure() == Failure.DUPLICATE ? new DuplicateException(layout, items) : failure;
        }
    }
}

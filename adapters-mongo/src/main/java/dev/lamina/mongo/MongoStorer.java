package dev.lamina.mongo;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.match.FilterPredicates;
import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/** Stores one resource's items in a MongoDB collection. */
record MongoStorer(MongoStorage storage, OpenCollection openCollection) implements Storer {
    private static final int IDS_PER_COMMAND = 10_000;
    private static final Duration UNDOING = Duration.ofSeconds(30);

    @Override
    public Layout layout() {
        return openCollection.layout();
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        CommandRunner commands = commands(context);
        boolean holds =
                query.hold() != Query.Hold.NONE && storage.session(context).isPresent();
        List<BsonValue> held = new ArrayList<>();
        matching(context, query, (raw, item) -> {
            if (holds) {
                held.add(raw.get("_id"));
            }
            consumer.accept(item);
        });
        byIds(held).forEach(commands::lock);
    }

    /**
     * A condition on one item's tag is tested here, because a document that another program wrote has no stored tag.
     */
    private void matching(Context context, Query query, BiConsumer<RawBsonDocument, Item> consumer) {
        boolean isOne = isOfOneId(query.filter());
        Map<Boolean, List<Filter>> onTag = query.filter().conjuncts().stream()
                .collect(Collectors.partitioningBy(part -> isOne
                        && part instanceof Filter.Where where
                        && where.path().equals(FieldPath.TAG)));
        Predicate<Item> tagMatches = FilterPredicates.ofItems(Filter.allOf(onTag.getOrDefault(true, List.of())));
        commands(context).find(query.filter(Filter.allOf(onTag.getOrDefault(false, List.of()))), raw -> {
            Item item = openCollection.documents().read(context, raw);
            if (tagMatches.test(item)) {
                consumer.accept(raw, item);
            }
        });
    }

    @Override
    public long count(Context context, Filter filter) {
        return isOfOneId(filter)
                ? list(context, Query.where(filter)).size()
                : commands(context).count(selector(filter));
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        PartialRows merged = new PartialRows(aggregation, layout().shape());
        commands(context).aggregate(openCollection.queries().partialRows(aggregation), merged::add);
        merged.forEach(rows);
        return true;
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        List<BsonDocument> documents = items.stream()
                .map(item -> openCollection.documents().write(item, new BsonDocument()))
                .toList();
        return refusingDuplicates(items, () -> {
            if (documents.size() == 1) {
                commands(context).insert(documents);
            } else if (!documents.isEmpty()) {
                storage.transaction(context, inside -> insertAll(inside, documents));
            }
            return items;
        });
    }

    /**
     * Without a transaction, each document carries a marker, so that those of a failed insert can be found and deleted
     * again.
     */
    private List<BsonDocument> insertAll(Context context, List<BsonDocument> documents) {
        if (storage.hasTransactions()) {
            commands(context).insert(documents);
            return documents;
        }
        BsonValue mark = new BsonObjectId();
        documents.forEach(document -> document.getDocument(MongoKeys.META).put("insert", mark));
        try {
            commands(context).insert(documents);
            return documents;
        } catch (LaminaException failure) {
            CommandRunner undo = commands(Context.of(context.caller(), context.mode(), Deadline.after(UNDOING)));
            byIds(documents.stream().map(document -> document.get("_id")).toList())
                    .forEach(ids -> undo.delete(ids.append(MongoKeys.META + ".insert", mark)));
            throw failure;
        }
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        boolean replaced = refusingDuplicates(
                List.of(item),
                () -> guarded(
                        context, Filter.in(FieldPath.ID, List.of(item.id())).and(expected), revision -> {
                            BsonDocument after = openCollection
                                    .documents()
                                    .write(
                                            item,
                                            context.usesStoredTypes()
                                                    ? DocumentMapper.unchangedIn(revision.document(), item.document())
                                                    : revision.document());
                            return commands(context).update(revision.unchangedUnder(after), revision.changesTo(after));
                        }));
        return replaced ? Optional.of(item) : Optional.empty();
    }

    @Override
    public long delete(Context context, Query query) {
        if (isOfOneId(query.filter()) && !query.isWindowed() && query.after().isEmpty()) {
            return guarded(
                            context,
                            query.filter(),
                            revision -> commands(context).delete(revision.unchanged()) > 0)
                    ? 1
                    : 0;
        }
        BsonDocument selector = BsonValues.command(openCollection.queries().selector(query));
        return storage.transaction(context, inside -> {
            CommandRunner commands = commands(inside);
            if (!query.isWindowed()) {
                return commands.delete(selector);
            }
            List<BsonValue> ids = new ArrayList<>();
            commands.find(query, raw -> ids.add(raw.get("_id")));
            return byIds(ids).stream()
                    .mapToLong(
                            some -> commands.delete(new BsonDocument("$and", new BsonArray(List.of(some, selector)))))
                    .sum();
        });
    }

    /**
     * Writes the one document that matches, on condition that it is still as it was read.
     *
     * @param write says whether the server found the document unchanged
     */
    private boolean guarded(Context context, Filter filter, Predicate<ConditionalUpdate> write) {
        for (int tries = 0; ; tries++) {
            List<RawBsonDocument> found = new ArrayList<>();
            matching(context, Query.where(filter), (raw, item) -> found.add(raw));
            if (found.isEmpty()) {
                return false;
            }
            if (write.test(new ConditionalUpdate(found.getFirst()))) {
                return true;
            }
            context.deadline().backOff(tries);
        }
    }

    private <T> T refusingDuplicates(List<Item> items, Supplier<T> write) {
        try {
            return write.get();
        } catch (LaminaException failure) {
            throw failure.failure() == Failure.DUPLICATE ? new DuplicateException(layout(), items) : failure;
        }
    }

    private static List<BsonDocument> byIds(List<? extends BsonValue> ids) {
        return Lists.partition(ids, IDS_PER_COMMAND).stream()
                .map(some -> new BsonDocument("_id", new BsonDocument("$in", new BsonArray(some))))
                .toList();
    }

    private BsonDocument selector(Filter filter) {
        return BsonValues.command(openCollection.queries().selector(filter));
    }

    private CommandRunner commands(Context context) {
        return new CommandRunner(storage, openCollection, context);
    }

    private static boolean isOfOneId(Filter filter) {
        return filter.ids().filter(ids -> ids.size() == 1).isPresent();
    }
}

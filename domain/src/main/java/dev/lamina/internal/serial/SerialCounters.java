package dev.lamina.internal.serial;

import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;

/** Moves the counters of serial ids past every id that their resources have had. */
public final class SerialCounters {
    private SerialCounters() {}

    /**
     * Prepares each counter. An earlier definition may have stored ids that no counter gave, or have had
     * another name for the resource.
     *
     * @throws StartException if a storage has no counters
     */
    public static void start(ResourceGraph graph, Function<ResourceNode, Storage> storageOf) {
        graph.nodes().values().stream()
                .filter(SerialIds::isCounted)
                .forEach(node -> start(node, storageOf.apply(node)));
    }

    private static void start(ResourceNode node, Storage storage) {
        if (storage.idCounters().isEmpty()) {
            throw new StartException(
                    node + " has serial ids, which " + storage.describe() + " does not support; use id or uuid");
        }
        long last = last(node, storage);
        long stored = tables(node, storage)
                .mapToLong(SerialCounters::greatestId)
                .max()
                .orElse(0);
        if (stored > Math.max(last, SerialIds.MOST_PASSED)) {
            throw new StartException(
                    node + " has the id " + stored + ", which leaves no room for serial ids; use integer");
        }
        advance(storage, node.layout(), Math.max(last, stored));
    }

    /** Returns the greatest number that a counter has reached under the resource's name or a former one, or 0. */
    public static long last(ResourceNode node, Storage storage) {
        return Stream.concat(
                        Stream.of(node.layout()),
                        node.formerPaths().stream()
                                .map(path -> StoredTable.untyped(path, Kind.NUMBER, Optional.empty())))
                .mapToLong(layout -> last(layout, storage))
                .max()
                .orElseThrow();
    }

    public static long last(Layout layout, Storage storage) {
        return storage.idCounters().map(counters -> counters.last(layout)).orElse(0L);
    }

    /** Gives a copy of a table the counter of its original, if that has one. */
    public static void carry(long last, Storage target, Layout layout) {
        if (last > 0 && target.idCounters().isPresent()) {
            advance(target, layout, last);
        }
    }

    private static void advance(Storage storage, Layout layout, long passed) {
        try {
            storage.idCounters().orElseThrow().advance(StoredTable.context(), layout, passed);
        } catch (LaminaException failure) {
            throw new StartException(
                    "cannot set the counter for the ids of " + layout.name() + " in " + storage.describe()
                            + "; check that the user may create and change it",
                    failure);
        }
    }

    private static Stream<StoredTable> tables(ResourceNode node, Storage storage) {
        return Stream.concat(
                Stream.of(new StoredTable(storage, node.layout())),
                node.formerPaths().stream()
                        .filter(path -> storage.maintenance().isPresent())
                        .flatMap(path -> StoredTable.undeclared(storage, path).stream()));
    }

    /** Returns the greatest stored id, or 0. All ids that are texts are read, because a migration turns "17" into 17. */
    private static long greatestId(StoredTable table) {

        Query query = table.layout().idKind() == Kind.NUMBER
                ? Query.where(new Filter.Where(FieldPath.ID, new Condition.Compare(Comparison.GREATER, Value.of(0))))
                        .order(List.of(new SortKey(FieldPath.ID, true)))
                        .limit(1)
                : Query.where(Filter.all());
        AtomicLong greatest = new AtomicLong();
        table.open().find(StoredTable.context(), query, item -> {
            if (Numbers.spelled(item.id()) instanceof IntegerValue id) {
                greatest.accumulateAndGet(id.value(), Math::max);
            }
        });
        return greatest.get();
    }
}

package dev.lamina.internal.store;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Measures the time spent in a store, and logs slow calls. A log line names the query's fields, but none of its values.
 * A warning also names the index that would serve the query.
 */
final class TimingStorer extends ForwardingStorer {
    private static final System.Logger LOG = System.getLogger("dev.lamina.queries");

    private enum Operation {
        FIND,
        COUNT,
        AGGREGATE,
        INSERT,
        REPLACE,
        DELETE
    }

    private record Sum(LongAdder calls, LongAdder nanos) {}

    private final Map<Operation, Sum> sums = new EnumMap<>(Operation.class);
    private final Storer next;
    private final Duration slow;

    TimingStorer(Storer next, Duration slow) {
        super(next);
        this.next = next;
        this.slow = slow;
        Stream.of(Operation.values())
                .forEach(operation -> sums.put(operation, new Sum(new LongAdder(), new LongAdder())));
    }

    Stream<StoreStatistics.Calls> calls() {
        return sums.entrySet().stream()
                .map(sum -> new StoreStatistics.Calls(
                        layout().name(),
                        name(sum.getKey()),
                        sum.getValue().calls().sum(),
                        Duration.ofNanos(sum.getValue().nanos().sum())))
                .filter(calls -> calls.count() > 0);
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        timed(Operation.FIND, query.filter(), query.order(), () -> {
            super.find(context, query, consumer);
            return query;
        });
    }

    @Override
    public long count(Context context, Filter filter) {
        return timed(Operation.COUNT, filter, List.of(), () -> super.count(context, filter));
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        return timed(
                Operation.AGGREGATE, aggregation.filter(), List.of(), () -> next.aggregate(context, aggregation, rows));
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return timed(Operation.INSERT, Filter.all(), List.of(), () -> super.insert(context, items));
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return timed(Operation.REPLACE, Filter.all(), List.of(), () -> super.replace(context, item, expected));
    }

    @Override
    public long delete(Context context, Query query) {
        return timed(Operation.DELETE, query.filter(), query.order(), () -> super.delete(context, query));
    }

    private <T> T timed(Operation operation, Filter filter, List<SortKey> order, Supplier<T> call) {
        long began = System.nanoTime();
        try {
            return call.get();
        } finally {
            long nanos = System.nanoTime() - began;
            Sum sum = requireNonNull(sums.get(operation));
            sum.calls().increment();
            sum.nanos().add(nanos);
            System.Logger.Level level = Duration.ofNanos(nanos).compareTo(slow) >= 0
                    ? System.Logger.Level.WARNING
                    : System.Logger.Level.DEBUG;
            if (LOG.isLoggable(level)) {
                LOG.log(
                        level,
                        name(operation) + " " + layout().name() + " took " + TimeUnit.NANOSECONDS.toMillis(nanos)
                                + " ms" + named("filter", filter.clauses().map(Filter.Where::path))
                                + named("sort", order.stream().map(SortKey::path))
                                + (level == System.Logger.Level.WARNING
                                        ? IndexAdvice.of(layout(), filter, order)
                                                .map(line -> "; this index would serve it: " + line)
                                                .orElse("")
                                        : ""));
            }
        }
    }

    /** Names only top-level fields, because a nested key may be text that a caller wrote. */
    private static String named(String what, Stream<FieldPath> paths) {
        List<String> fields =
                paths.map(path -> path.unkeyed().keys().getFirst()).distinct().toList();
        return fields.isEmpty() ? "" : ", " + what + " " + Value.from(fields);
    }

    private static String name(Operation operation) {
        return operation.name().toLowerCase(Locale.ROOT);
    }
}

package dev.lamina.testkit;

import static dev.lamina.schema.Types.any;
import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.dict;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.json.Json;
import dev.lamina.query.text.QueryParser;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** Gives each test of the store contract a new store, and helper methods to fill and query it. */
abstract class ContractTestBase {
    static final ObjectType THING = object().field("id", string().filterable().sortable())
            .field("s", string().nullable().filterable().sortable())
            .field("n", integer().nullable().filterable().sortable())
            .field("x", number().filterable().sortable())
            .field("b", bool().filterable().sortable())
            .field("t", time().filterable().sortable())
            .field("code", string().unique())
            .field("tags", array(string().nullable()).filterable())
            .field(
                    "parts",
                    array(object().field("kind", string().filterable())
                                    .field("qty", integer().filterable()))
                            .filterable())
            .field(
                    "size",
                    object().field("w", integer().filterable().sortable())
                            .field("at", time())
                            .nullable())
            .field("labels", dict(string()).filterable())
            .field("extra", any().filterable());

    static final Resource THINGS = Resource.of("things", THING);

    final StorerContract contract;
    final String url;
    final Storage storage;
    final Storer things;

    ContractTestBase(StorerContract contract) {
        this.contract = contract;
        this.url = contract.newDatabase();
        this.storage = StorageProvider.of(url).open(url);
        this.things = open(storage, THINGS);
    }

    @AfterEach
    void closeStorage() {
        storage.close();
    }

    static Storer open(Storage storage, Resource resource) {
        return storage.open(Layouts.open(storage, resource).getFirst());
    }

    static Context context() {
        return Context.of(Caller.ANONYMOUS, Mode.LIST, Deadline.after(Duration.ofMinutes(1)));
    }

    /** Builds an item from JSON written with single quotes. */
    Item item(String json) {
        Value document = Forms.stored(things.layout().shape(), Json.read(json.replace('\'', '"')));
        return new Item(
                document.asObject(),
                "tag" + Integer.toHexString(json.hashCode()),
                Instant.ofEpochMilli(1_700_000_000_123L));
    }

    List<Item> insert(String... documents) {
        return things.insert(context(), Stream.of(documents).map(this::item).toList());
    }

    static Filter filter(String text) {
        return new QueryParser().filter(text.replace('\'', '"'), 32).value();
    }

    static Query sorted(String sort) {
        return Query.where(Filter.all()).order(new QueryParser().sort(sort).value());
    }

    /** Returns the ids that the query finds, separated by spaces. */
    String ids(Query query) {
        return things.list(context(), query).stream()
                .map(item -> item.id().asString())
                .collect(Collectors.joining(" "));
    }

    String ids() {
        return ids(Query.where(Filter.all()));
    }

    /** Runs the task on so many threads at once, and gives the results. */
    static <T> List<T> race(int threads, IntFunction<T> task) {
        CyclicBarrier start = new CyclicBarrier(threads);
        try (ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<T>> results = IntStream.range(0, threads)
                    .mapToObj(i -> CompletableFuture.supplyAsync(
                            () -> {
                                try {
                                    start.await();
                                } catch (InterruptedException | BrokenBarrierException broken) {
                                    throw new IllegalStateException(broken);
                                }
                                return task.apply(i);
                            },
                            pool))
                    .toList();
            return results.stream().map(CompletableFuture::join).toList();
        }
    }
}

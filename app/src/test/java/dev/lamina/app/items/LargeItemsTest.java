package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.app.support.Store;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Types;
import dev.lamina.shape.OnDelete;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.nio.file.Path;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Checks that large items arrive whole through each way of reading, and that their memory is reserved as they arrive. */
class LargeItemsTest {
    private static final int LARGE = 600_000;

    @TempDir
    Path folder;

    private final List<ObjectValue> items = IntStream.range(0, 30)
            .mapToObj(i -> ObjectValue.of(
                    "id", i, "n", 1, "text", "é".repeat(i % 10 == 5 ? LARGE : 1 << (i % 15)), "next", (i + 1) % 30))
            .toList();

    private Api open(String url, UnaryOperator<Resource> placed) {
        ObjectType fields = Types.object()
                .field("id", Types.integer().sortable())
                .field("n", Types.integer().filterable())
                .field("text", Types.string())
                .field(
                        "next",
                        Types.reference("items").onDelete(OnDelete.IGNORE).inverse("earlier"));
        Api api = Api.builder()
                .storage(url)
                .resource(placed.apply(Resource.of("items", fields).allModes()))
                .open();
        items.forEach(item -> api.resource("items").create(item.without("next")));
        items.forEach(item -> api.resource("items").put(item.get("id"), item, Options.options()));
        return api;
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void documentsArriveWhole(Store store) {
        try (Api api = open(store.newDatabase(folder), resource -> resource)) {
            assertWhole(api.resource("items"));
        }
    }

    @Test
    void rowsOfAnExistingTableArriveWhole() {
        String url = TestPostgres.newDatabase();
        TestPostgres.execute(
                url,
                "CREATE TABLE items (id integer PRIMARY KEY, n integer, text text, next integer); CREATE INDEX ON items (n, id)");
        try (Api api = open(url, resource -> resource.table("items"))) {
            assertWhole(api.resource("items"));
        }
    }

    private void assertWhole(Endpoint endpoint) {
        Options all = Options.options().limit(30);
        for (Options options : List.of(all.filter("{n: 1}"), all, all.limit(1_000))) {
            assertThat(endpoint.list(options).documents().equals(items)).isTrue();
        }
        for (Options options : List.of(all, all.limit(1_000))) {
            List<ObjectValue> embedding =
                    endpoint.list(options.fields("next{*},earlier{*}")).documents();
            assertThat(IntStream.range(0, 30))
                    .allMatch(i -> embedding.get(i).get("next").equals(items.get((i + 1) % 30)))
                    .allMatch(i -> embedding.get(i).get("earlier").asList().equals(List.of(items.get((i + 29) % 30))));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRES", "MONGO"})
    void aReadStopsAtTheItemThatHasNoRoomAndAWriteNeverDoes(Store store) {
        try (Api api = open(store.newDatabase(folder), resource -> resource)) {
            AtomicInteger reservations = new AtomicInteger();
            Endpoint endpoint = api.resource("items").reserving(bytes -> {
                reservations.incrementAndGet();
                if (bytes > LARGE) {
                    throw new LaminaException(Failure.UNAVAILABLE, "no room");
                }
            });
            Options embedding = Options.options().fields("next{id}");

            assertThatThrownBy(() -> endpoint.list(Options.options().limit(1_000)))
                    .hasMessage("no room");
            assertThat(reservations).hasValue(6);
            assertThatThrownBy(() -> endpoint.read(5)).hasMessage("no room");
            assertThatThrownBy(() -> endpoint.read(4, embedding)).hasMessage("no room");
            assertThatThrownBy(() ->
                            endpoint.list(embedding.filter("{n: 1}").skip(4).limit(1)))
                    .hasMessage("no room");
            assertThat(endpoint.put(4, items.get(4).with("n", 2), embedding).document())
                    .hasToString("{\"next\":{\"id\":5}}");
            assertThat(endpoint.read(4).document().get("n").asLong()).isEqualTo(2);
        }
    }

    @Test
    void itemsThatARelatedSortHoldsOnTheWayCountOnlyWhileItHoldsThem() {
        try (Api api = open(Store.SQLITE.newDatabase(folder), resource -> resource.use(next -> next))) {
            LongSummaryStatistics totals = new LongSummaryStatistics();
            AtomicLong total = new AtomicLong();

            Page page = api.resource("items")
                    .reserving(bytes -> totals.accept(total.addAndGet(bytes)))
                    .list(Options.options().sort("-next.id").limit(1));

            assertThat(page.items().getFirst().id()).isEqualTo(Value.of(28));
            assertThat(totals.getMax()).isGreaterThan(6L * LARGE);
            assertThat(total.get()).isBetween(1L, (long) LARGE);
        }
    }
}

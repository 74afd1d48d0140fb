package dev.lamina.app.library;

import static dev.lamina.call.Options.options;
import static dev.lamina.model.Where.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import dev.lamina.client.LaminaClient;
import dev.lamina.client.RemoteException;
import dev.lamina.client.RemoteResource;
import dev.lamina.http.Envelope;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.RestServer;
import dev.lamina.model.Where;
import dev.lamina.records.Binding;
import dev.lamina.records.Field;
import dev.lamina.records.Tagged;
import dev.lamina.records.TypedResource;
import dev.lamina.resource.Resource;
import dev.lamina.schema.Types;
import dev.lamina.storage.Caller;
import dev.lamina.testkit.http.TestClient;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records, in this process and through the client. */
class TypedTest extends Served {
    enum Cover {
        SOFT,
        HARD
    }

    record Size(int width, double weight) {}

    record Book(
            @Field(preset = Field.Preset.ID) String id,

            @Field(maxLength = 20, filterable = true, unique = true)
            String title,

            @Field(minimum = 0, sortable = true, filterable = true)
            long sold,

            Optional<Cover> cover,
            @Nullable Size size,
            @Field(preset = Field.Preset.UPDATED) Instant updated) {
        Book {
            if (title.isBlank()) {
                throw new IllegalArgumentException("the title is blank");
            }
        }

        static Book of(String title, long sold) {
            return new Book(null, title, sold, Optional.empty(), null, null);
        }
    }

    record Kinds(
            String id,
            Set<UUID> keys,
            List<Size> sizes,
            Map<String, BigDecimal> prices,
            LocalDate day,
            URI site,
            Instant at,
            boolean on,
            Value any,
            @Field(hidden = true) String pin) {}

    record Loop(String id, List<Loop> more) {}

    record Odd(String id, Thread thread) {}

    private LaminaClient client;

    @BeforeEach
    void start() {
        Envelope wrapped = new Envelope() {
            @Override
            public Value list(ListValue items, Page page, Optional<String> next) {
                return ObjectValue.of("data", items);
            }
        };
        Resource books = Resource.of("books", Binding.of(Book.class).type().field("more", Types.string()));
        serve(
                Api.builder()
                        .resource(books)
                        .resource(Binding.of(Kinds.class).resource("kinds").alias("all", options())),
                api -> RestServer.builder(api).basePath("/v1").features(HttpFeatures.DEFAULT.envelope(wrapped)));
        client = LaminaClient.at(http.base().resolve("/v1/"));
    }

    private <T extends Record> TypedResource<T> resource(boolean remote, String name, Class<T> type) {
        return remote ? client.resource(name).as(type) : Binding.of(type).on(api.resource(name));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachKindOfComponentComesBack(boolean remote) {
        TypedResource<Kinds> kinds = resource(remote, "kinds", Kinds.class);
        for (String id : List.of("all", "_schema", "a/b c+é?", "..")) {
            Function<String, Kinds> with = pin -> new Kinds(
                    id,
                    Set.of(new UUID(1, 2)),
                    List.of(new Size(1, 2)),
                    Map.of("a", new BigDecimal("0.10")),
                    LocalDate.EPOCH,
                    URI.create("https://example.com"),
                    Instant.EPOCH,
                    true,
                    Value.of(Long.MAX_VALUE),
                    pin);
            kinds.create(with.apply("1234"));
            kinds.put(id, kinds.read(id).value(), options());
            assertThat(kinds.read(id).value()).isEqualTo(with.apply(null));
            assertThat(stored("kinds", id).get("pin")).isEqualTo(Value.of("1234"));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStreamFollowsCursorsOnlyAsFarAsItIsRead(boolean remote) {
        TypedResource<Book> books = resource(remote, "books", Book.class);
        IntStream.range(0, 10).forEach(i -> books.create(Book.of("a\"}(" + i, i)));
        Options options = options()
                .filter(where("title")
                        .contains("\"}(")
                        .and(where("sold").atLeast(2).or(where("sold").in(List.of(0)))))
                .sort("-sold")
                .limit(2)
                .skip(1);
        assertThat(books.stream(options).map(book -> book.value().sold()))
                .containsExactly(8L, 7L, 6L, 5L, 4L, 3L, 2L, 0L);
        calls.clear();
        assertThat(books.stream(options).limit(3).toList()).hasSize(3);
        assertThat(calls).hasSize(2);
        assertThat(books.list(options.total(true)).total()).hasValue(9);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void updatesAtOnceLoseNothingAndKeepFieldsThatTheRecordLacks(boolean remote) {
        TypedResource<Book> books = resource(remote, "books", Book.class);
        String id = http.post("/v1/books", "{'title':'T','sold':0,'cover':'HARD','more':'kept'}")
                .field("id");
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            IntStream.range(0, 8)
                    .forEach(i ->
                            threads.execute(() -> books.update(id, book -> Book.of(book.title(), book.sold() + 1))));
        }
        assertThat(stored("books", id).without("id").without("updated"))
                .isEqualTo(Response.json("{'title':'T','sold':8,'more':'kept'}"));
    }

    @Test
    void theRecordsRulesHoldForAnyCaller() {
        http.post("/v1/books", "{'sold':-1,'cover':'NONE','size':{'width':3000000000}}")
                .issue("title", "required")
                .issue("sold", "at least 0")
                .issue("cover", "not one of")
                .issue("size.width", "at most 2147483647")
                .issue("size.weight", "required");
        http.post("/v1/books", "{'title':' ','sold':0}").issues("{'':['the title is blank']}");
        assertThatThrownBy(() -> Binding.of(Loop.class)).hasMessage("Loop.more: Loop cannot contain itself");
        assertThatThrownBy(() -> Binding.of(Odd.class))
                .hasMessage("Odd.thread: there is no field type for java.lang.Thread");
    }

    @Test
    void eachRefusalHasItsType() {
        RemoteResource<Book> books = client.resource("books").as(Book.class);
        Tagged<Book> made = books.create(Book.of("T", 1), "key");
        assertThat(books.create(Book.of("T", 1), "key").id()).isEqualTo(made.id());
        books.patch(
                made.id(), new Patch.Merge(ObjectValue.of("sold", 2)), options().ifMatch(made.tag()));
        assertThatThrownBy(() -> books.delete(made.id(), options().ifMatch(made.tag())))
                .isInstanceOf(RemoteException.Stale.class);
        assertThatThrownBy(() -> books.create(Book.of("T", 1))).isInstanceOf(RemoteException.Conflict.class);
        assertThatThrownBy(() -> books.createAll(List.of(Book.of("U", 1), Book.of("V", -1))))
                .isInstanceOfSatisfying(
                        RemoteException.Invalid.class,
                        invalid -> assertThat(invalid.issues()).containsOnlyKeys("1.sold"));
        books.delete(
                made.id(),
                options().ifMatch(books.list(options()).items().getFirst().tag()));
        assertThatThrownBy(() -> books.read(made.id())).isInstanceOf(RemoteException.NotFound.class);

        serve(
                Tokens.AUTH
                        + "server: {filters: {rateLimit: {requests: 1, per: 1h}}}\nresources: {books: {access: [{who: authenticated}], fields: {id: id}}}");
        LaminaClient guarded = LaminaClient.at(http.base());
        assertThatThrownBy(() -> guarded.resource("books").list(options())).isInstanceOf(RemoteException.Denied.class);
        RemoteResource<ObjectValue> mine =
                guarded.bearer(() -> Tokens.as("ann").replaceFirst(".* ", "")).resource("books");
        assertThat(mine.list(options()).items()).isEmpty();
        assertThatThrownBy(() -> mine.list(options()))
                .isInstanceOfSatisfying(
                        RemoteException.Unavailable.class,
                        busy -> assertThat(busy.retryAfter()).isGreaterThan(Duration.ofMinutes(1)));
    }

    @Test
    void eachOperatorOfWhereMeansTheSameHereAndThroughTheClient() {
        Definition definition = load("""
            auth: {apiKeys: [{key: 0123456789abcdefgh, subject: desk}]}
            resources:
              shops:
                access: [{who: authenticated}]
                fields: {id: string}
                resources:
                  goods:
                    parent: shop
                    access: [{who: authenticated}]
                    fields:
                      id: string
                      shop: string
                      n: {type: integer, filterable: true}
                      parts: {type: array, items: {fields: {kind: {type: string, filterable: true}}}}
            """);
        serve(definition.builder(), definition::server);
        TestClient.of(definition.service(api))
                .with("X-API-Key", "0123456789abcdefgh")
                .put("/shops/s", "{}")
                .hasStatus(201);
        RemoteResource<ObjectValue> goods = LaminaClient.at(http.base())
                .apiKey("0123456789abcdefgh")
                .timeout(Duration.ofSeconds(50))
                .resource("shops")
                .under("s", "goods");
        goods.createAll(List.of(
                ObjectValue.of("id", "a", "n", 1), ObjectValue.of("id", "b", "n", 2), ObjectValue.of("id", "c")));
        TestClient.of(api, Caller.of("desk"))
                .patch("/shops/s/goods/c", "{\"parts\":[{\"kind\":\"k\"}]}")
                .hasStatus(200);
        Where n = where("n");

        Map.of(
                        n.is(1),
                        "a",
                        n.is(null),
                        "c",
                        n.isNot(1),
                        "bc",
                        n.notIn(List.of(1, 2)),
                        "c",
                        n.below(2),
                        "a",
                        n.atMost(2),
                        "ab",
                        n.above(1),
                        "b",
                        n.exists(true),
                        "ab",
                        where("parts").anyElement(where("kind").matches("^k$")),
                        "c")
                .forEach((filter, ids) -> {
                    Options options = options().filter(filter);
                    assertThat(goods.stream(options).map(item -> item.id().asString()))
                            .containsExactly(ids.split(""));
                    assertThat(api.resource("shops.goods")
                                    .as(Caller.SYSTEM)
                                    .list(options)
                                    .items())
                            .extracting(item -> item.id().asString())
                            .containsExactly(ids.split(""));
                });
    }

    record Account(
            String id,

            @Field(preset = Field.Preset.PASSWORD, pattern = "[0-9]")
            String password,

            @Field(readOnly = true) int views,
            @Field(maximum = 1e10) int low) {
        Account {
            if (low == 13) {
                throw new IllegalArgumentException("unlucky");
            }
        }
    }

    record Priced(String id, @Field(minimum = 0) String price) {}

    @Test
    void eachKeyOfAFieldIsHeededOrRefused() {
        serve(Api.builder().resource(Binding.of(Account.class).resource("accounts")));
        http.post("/accounts", "{'id':'a','password':'none','low':5000000000}")
                .issue("password", "does not match")
                .issue("low", "at most 2147483647");
        http.post("/accounts", "{'id':'a','password':'1','low':13}").issue("", "unlucky");
        assertThatThrownBy(() -> Binding.of(Priced.class))
                .hasMessageContaining("Priced.price: minimum and maximum are for");
    }
}

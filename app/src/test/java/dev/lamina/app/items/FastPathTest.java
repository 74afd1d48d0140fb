package dev.lamina.app.items;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.error.LaminaException;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.HttpFilters;
import dev.lamina.http.RestService;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.http.auth.Credentials;
import dev.lamina.model.Query;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Types;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.testkit.RandomValues;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Serves one database twice: as it is, and through middleware that decodes each item. The first copies stored bytes and
 * loads embeds with the list, and the second builds trees and loads each embed by itself.
 */
class FastPathTest {
    private static final List<Caller> CALLERS = List.of(
            Caller.ANONYMOUS,
            Caller.of(ObjectValue.of("sub", "1", "n", 3), List.of()),
            Caller.of(ObjectValue.of("sub", "2", "n", 2), List.of("boss")));
    private static final Middleware DECODING = next -> new ForwardingStorer(next) {
        @Override
        public void find(Context context, Query query, Consumer<Item> consumer) {
            super.find(
                    context,
                    query,
                    item -> consumer.accept(
                            item.with(new ObjectValue(item.document().members()))));
        }
    };

    @TempDir
    Path folder;

    private int answers;
    private int copied;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bothPathsGiveTheSameBytesAndTags(boolean onPostgres) {
        for (long seed = 0; seed < Long.getLong("lamina.seeds", 12); seed++) {
            check(seed, onPostgres ? TestPostgres.newDatabase() : "sqlite:" + folder.resolve(seed + ".db"));
        }
        assertThat(answers).isGreaterThan(190);
        assertThat(copied).isGreaterThan(answers / 2);
    }

    private void check(long seed, String url) {
        RandomValues random = new RandomValues(seed);
        RandomSelections generator = new RandomSelections(random);
        List<Resource> resources = generator.resources();
        try (Api fast = open(Api.builder(), url, resources);
                Api tree = open(Api.builder().use(DECODING), url, resources)) {
            Function<String, Shape> shapes = path -> fast.resource(path).shape();
            fill(url, generator, shapes);
            for (int i = 0; i < 40; i++) {
                String resource = random.pick(List.of("a", "b"));
                String fields = generator.selection(resource, shapes.apply(resource), shapes, 2);
                Caller caller = random.pick(CALLERS);
                String window = random.pick(List.of(
                        "?", "?limit=3&", "?sort=-n&limit=4&skip=1&", "?n=1&", resource.equals("a") ? "/k1?" : "/1?"));
                String target = "/" + resource + window + "fields=" + URLEncoder.encode(fields, UTF_8);

                Map<String, String> expected = answer(tree, caller, target);

                assertThat(answer(fast, caller, target))
                        .as("seed %d: %s%s%s", seed, resource, window, fields)
                        .isEqualTo(expected);
                if (expected.get("status").equals("200")) {
                    assertSameInJava(
                            fast.resource(resource).as(caller),
                            tree.resource(resource).as(caller),
                            Options.options().fields(fields));
                }
            }
        }
    }

    private void assertSameInJava(Endpoint fast, Endpoint tree, Options options) {
        if (answerOrFailure(() -> tree.list(options)) instanceof Page expected) {
            List<ObjectValue> documents = fast.list(options).documents();
            assertThat(documents)
                    .isEqualTo(expected.documents())
                    .hasToString(expected.documents().toString());
            assertThat(expected.documents()).allMatch(document -> document.lazyMembers() == null);
            answers++;
            copied += documents.stream().anyMatch(document -> document.lazyMembers() != null) ? 1 : 0;
        }
    }

    private static Object answerOrFailure(Supplier<Page> list) {
        try {
            return list.get();
        } catch (LaminaException refused) {
            return refused;
        }
    }

    private static Api open(Api.Builder builder, String url, List<Resource> resources) {
        resources.forEach(builder::resource);
        return builder.storage(url).open();
    }

    /** Writes beneath validation, so that documents may have members that the definition does not allow. */
    private static void fill(String url, RandomSelections generator, Function<String, Shape> shapes) {
        try (Storage storage = StorageProvider.of(url).open(url)) {
            for (String resource : RandomSelections.RESOURCES) {
                List<Item> items = IntStream.range(0, resource.equals("a.c") ? 14 : 6)
                        .mapToObj(i -> new Item(
                                generator.document(resource, shapes.apply(resource), i),
                                resource.replace(".", "") + i,
                                Instant.EPOCH))
                        .toList();
                storage.open(new Layout(resource, shapes.apply(resource), List.of(), Optional.empty()))
                        .insert(Context.of(Caller.SYSTEM, Mode.CREATE, Deadline.none()), items);
            }
        }
    }

    private static Map<String, String> answer(Api api, Caller caller, String target) {
        Authenticator always = new Authenticator() {
            @Override
            public Optional<Caller> authenticate(Credentials credentials) {
                return Optional.of(caller);
            }

            @Override
            public String challenge() {
                return "Test";
            }
        };
        Map<String, String> answer = new TreeMap<>();
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        int status = RestService.of(
                        api, Authentication.of(always), HttpFilters.DEFAULT, HttpFeatures.DEFAULT.fieldFilters(true))
                .answer("GET", target, Map.of(), new byte[0], answer::put, body);
        answer.keySet().retainAll(Set.of("ETag", "Link", "Last-Modified"));
        answer.put("status", Integer.toString(status));
        answer.put("body", body.toString(UTF_8));
        assertThat(status).as(target).isLessThan(500);
        return answer;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aListAndItsEmbedsTakeOneFindUnlessMiddlewareMustSeeThem(boolean onPostgres) {
        String url = onPostgres ? TestPostgres.newDatabase() : "sqlite:" + folder.resolve("one.db");
        ObjectType item = Types.object().field("id", Types.string()).field("n", Types.integer());
        List<Resource> resources = List.of(
                Resource.of("makers", item)
                        .softDelete()
                        .access(AccessRule.anyone().where("{n: 1}")),
                Resource.of("items", item.field("makers", Types.array(Types.reference("makers"))))
                        .access(AccessRule.anyone())
                        .resource(Resource.of("parts", item.field("item", Types.reference("items")))
                                .parent("item")
                                .access(AccessRule.anyone())));
        try (Api fast = open(Api.builder(), url, resources);
                Api tree = open(Api.builder().use(DECODING), url, resources)) {
            Endpoint system = fast.resource("items").as(Caller.SYSTEM);
            fast.resource("makers")
                    .as(Caller.SYSTEM)
                    .createAll(
                            List.of(ObjectValue.of("id", "a", "n", 1), ObjectValue.of("id", "b", "n", 2)),
                            Options.options());
            system.create(ObjectValue.of("id", "i", "makers", List.of("a", "b")));
            system.under("i", "parts").create(ObjectValue.of("id", "p"));

            assertThat(List.of(fast, tree))
                    .map(api -> {
                        long before = finds(api);
                        assertThat(api.resource("items")
                                        .list(Options.options().fields("makers{id},parts{id}"))
                                        .documents())
                                .hasToString("[{\"makers\":[{\"id\":\"a\"},null],\"parts\":[{\"id\":\"p\"}]}]");
                        return finds(api) - before;
                    })
                    .containsExactly(1L, 3L);
        }
    }

    private static long finds(Api api) {
        return api.usage().calls().stream()
                .filter(calls -> calls.operation().equals("find"))
                .mapToLong(StoreStatistics.Calls::count)
                .sum();
    }
}

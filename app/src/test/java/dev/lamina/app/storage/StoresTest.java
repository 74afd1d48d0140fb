package dev.lamina.app.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.Main;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.IsoCodes;
import dev.lamina.app.support.Logged;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.call.Options;
import dev.lamina.http.RestServer;
import dev.lamina.testkit.databases.TestMongo;
import dev.lamina.testkit.databases.TestPostgres;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Starting on a database that is wrong or away, resources in several stores, and copying between them. */
class StoresTest extends Served {
    private static final String THINGS =
            "resources: {things: {fields: {id: integer, at: created, pin: {type: string, hidden: true}}}}";

    private String run(int exitCode, String... arguments) {
        StringWriter text = new StringWriter();
        assertThat(Main.run(Map.of(), new PrintWriter(text), new PrintWriter(text), arguments))
                .as(text::toString)
                .isEqualTo(exitCode);
        return text.toString().strip();
    }

    private String copy(int exitCode, String from, String to) {
        return run(exitCode, "copy", folder.resolve("api.yaml").toString(), "--from", from, "--to", to);
    }

    private <T> T with(String definition, String url, Function<Client, T> work) {
        try (Api open = load(definition).builder().storage(url).open();
                RestServer server = RestServer.builder(open).port(0).start()) {
            return work.apply(new Client(server.uri()));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgres://me:hunter2@127.0.0.1:CLOSED/shop            | cannot use PostgreSQL at 127.0.0.1:CLOSED/shop: Connection refused
            jdbc:postgresql://127.0.0.1:CLOSED/s?password=hunter2  | Connection refused
            postgres://me:hunter2/x@127.0.0.1:CLOSED/shop          | it must look like postgres://
            postgres://me:hunter2%@127.0.0.1:CLOSED/shop           | a % in it must be written %25
            postgres://me:hunter2@127.0.0.1:CLOSED/s?sslmod=require | did you mean "sslmode"?
            postgres://me:hunter2@127.0.0.1:CLOSED/s?maxPoolSize=0 | maxPoolSize must be from 1
            mongodb://me:hunter2@127.0.0.1:CLOSED/shop?serverSelectionTimeoutMS=300 | cannot use MongoDB at 127.0.0.1:CLOSED/shop: Connection refused
            mongodb://me:hunter2@127.0.0.1:CLOSED                  | it needs a database
            mongodb://me:hunter2/x@127.0.0.1:CLOSED/shop           | it must look like mongodb://
            mongodb://me:hunter2%zz@127.0.0.1:CLOSED/shop          | must be percent-encoded
            mongodb://me:hunter2@127.0.0.1:CLOSED/shop?tsl=true    | the option "tsl" is not supported
            """)
    void aDatabaseThatCannotBeUsedIsOneMessageWithoutThePassword(String url, String words) throws IOException {
        String closed;
        try (ServerSocket socket = new ServerSocket(0)) {
            closed = Integer.toString(socket.getLocalPort());
        }
        load(THINGS);

        assertThat(run(1, "serve", folder.resolve("api.yaml").toString(), "--storage", url.replace("CLOSED", closed)))
                .hasLineCount(1)
                .contains(words.replace("CLOSED", closed))
                .doesNotContain("hunter2");
    }

    @Test
    void aRefusedLoginNamesTheHostAndTheCause() {
        load(THINGS);
        String url = TestPostgres.newDatabase().replaceFirst("//([^/]*@)?", "//nobody:hunter2@");

        assertThat(run(1, "serve", folder.resolve("api.yaml").toString(), "--storage", url))
                .hasLineCount(1)
                .startsWith("lamina: cannot use PostgreSQL at ")
                .contains("\"nobody\"")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @EnumSource(value = Store.class, names = "MEMORY", mode = EnumSource.Mode.EXCLUDE)
    void aStartTellsOfAUniqueIndexOnlyWhenItIsNoLongerAskedFor(Store store) {
        String url = store.newDatabase(folder);
        Function<Boolean, List<String>> start = unique -> Logged.during(
                () -> load("resources: {things: {history: true, fields: {id: id, code: {type: string, unique: " + unique
                                + "}}}}")
                        .open(url)
                        .close());

        assertThat(start.apply(true)).isEmpty();
        assertThat(start.apply(true)).isEmpty();
        assertThat(start.apply(false)).singleElement().asString().startsWith("WARNING things keeps a unique index");
    }

    @Test
    void referencesEmbedsAndCascadesCrossStores() {
        serve("""
                resources:
                  users:
                    storage: %s
                    fields: {id: string}
                    resources:
                      posts: {storage: '%s', parent: user, fields: {id: integer, user: {type: reference, to: users, onDelete: cascade}}}
                  pins: {fields: {id: string, post: {type: reference, to: users.posts}}}
                """.formatted(TestPostgres.newDatabase(), TestMongo.newDatabase()));
        http.put("/users/ann", "{}").is(201);
        http.put("/users/ann/posts/1", "{}").is(201);
        http.put("/pins/p", "{'post':2}").issue("post", "not found");
        http.put("/pins/p", "{'post':1}").is(201);

        assertThat(api.storages()).hasSize(3);
        http.get("/pins/p", "fields=post{user{posts{id}}}").gives("{'post':{'user':{'posts':[{'id':1}]}}}");
        http.delete("/users/ann").is(409);
        http.delete("/pins/p").is(204);
        http.delete("/users/ann").is(204);
        assertThat(api.resource("users.posts").list(Options.options()).items()).isEmpty();
    }

    @Test
    void realDataGoesRoundAllStoresAndEachServesTheSameBytes() throws IOException {
        IsoCodes codes = IsoCodes.read();
        List<String> urls = Stream.of(Store.SQLITE, Store.POSTGRES, Store.MONGO, Store.SQLITE)
                .map(store -> store.newDatabase(folder))
                .toList();
        Function<Client, List<String>> answers = client -> Stream.of(
                        client.get("/countries", "limit=1000", "sort=-name", "total=1"),
                        client.get(
                                "/countries",
                                "filter={numeric: {$lt: 100}}",
                                "limit=50",
                                "fields=*,subdivisions(sort:'-name',limit:3)"),
                        client.get(
                                "/countries/GB/subdivisions",
                                "filter={name: {$regex: '(?i)shire$'}}",
                                "sort=type,name"),
                        client.get("/countries/CI"))
                .map(response -> response.is(200).text()
                        + Stream.of("ETag", "Last-Modified", "Link", "X-Total")
                                .map(response.headers()::allValues)
                                .toList())
                .toList();
        List<String> first = with(IsoCodes.DEFINITION, urls.getFirst(), client -> {
            codes.load(client);
            return answers.apply(client);
        });

        for (int i = 1; i < urls.size(); i++) {
            assertThat(copy(0, urls.get(i - 1), urls.get(i)))
                    .contains("Copied and verified "
                            + (codes.countries().size() + codes.subdivisions().size()) + " items");
            assertThat(with(IsoCodes.DEFINITION, urls.get(i), answers)).isEqualTo(first);
        }
    }

    @Test
    void aCopyKeepsHiddenFieldsResumesAndRefusesOtherData() {
        String from = Store.SQLITE.newDatabase(folder);
        String to = Store.POSTGRES.newDatabase(folder);
        with(
                THINGS,
                from,
                client ->
                        client.post("/things", "[{'id':1,'pin':'a'},{'id':2}]").is(201));
        assertThat(copy(0, from, to)).startsWith("things: 2 of 2");
        with(THINGS, from, client -> client.put("/things/3", "{}").is(201));

        assertThat(copy(0, from, to)).contains("verified 3 items");
        with(
                THINGS.replace("hidden: true", "hidden: false"),
                to,
                client -> client.patch("/things/1", "{}").has("{'pin':'a'}"));
        with(THINGS, from, client -> client.put("/things/4", "{}").is(201));

        assertThat(copy(1, from, to)).endsWith("holds other data, such as the item 1 of things; nothing was copied");
        with(THINGS, to, client -> client.get("/things").ids("1 2 3"));
        assertThat(copy(1, from, from)).contains("are both");
        assertThat(copy(1, from + ".missing", to)).contains("there is no file");
        assertThat(copy(2, from, "memory:")).contains("memory:");
    }

    @Test
    void aCopyKeepsSoftlyDeletedItemsHiddenInATargetThatHasBeenServedBefore() {
        String from = Store.SQLITE.newDatabase(folder);
        String to = Store.SQLITE.newDatabase(folder);
        with(THINGS, to, client -> client.get("/things").ids(""));
        with(THINGS.replace("fields:", "softDelete: true, fields:"), from, client -> {
            client.post("/things", "[{'id':1},{'id':2}]").is(201);
            return client.delete("/things/1").is(204);
        });

        assertThat(copy(0, from, to)).contains("verified 2 items");

        with(THINGS, to, client -> client.get("/things").ids("2"));
    }
}

package dev.lamina.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Logged;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.http.AccessLog;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.RestServer;
import dev.lamina.http.codec.Codec;
import dev.lamina.http.codec.Payload;
import dev.lamina.model.Query;
import dev.lamina.query.json.Json;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator relies on: metrics, logs, and refusals under load. */
class OperationsTest extends Served {
    private static final String THINGS = """
            resources:
              things:
                access: [{who: anyone}]
                fields: {id: string, long: string, text: {type: string, filterable: true}, pin: {type: string, hidden: true}}
                resources: {parts: {parent: thing, access: [{who: anyone}], fields: {id: string, thing: string}}}
            """;
    private static final Logger LAMINA = Logger.getLogger("dev.lamina");

    private final CountDownLatch entered = new CountDownLatch(2);
    private final CountDownLatch release = new CountDownLatch(1);

    @Override
    public Store store() {
        return Store.SQLITE;
    }

    @AfterEach
    void reset() {
        release.countDown();
        LAMINA.setLevel(null);
    }

    private static Middleware beforeFinds(Callable<?> action) {
        return next -> new ForwardingStorer(next) {
            @Override
            public void find(Context context, Query query, Consumer<Item> consumer) {
                try {
                    action.call();
                } catch (Exception failure) {
                    throw new IllegalStateException(failure);
                }
                super.find(context, query, consumer);
            }
        };
    }

    private Definition holding(String start) {
        return load(start + THINGS);
    }

    private List<CompletableFuture<Response>> holdTwo() throws InterruptedException {
        List<CompletableFuture<Response>> held = Stream.generate(
                        () -> CompletableFuture.supplyAsync(() -> http.get("/things"), Thread::startVirtualThread))
                .limit(2)
                .toList();
        entered.await();
        return held;
    }

    private Middleware held() {
        return beforeFinds(() -> {
            entered.countDown();
            return release.await(1, TimeUnit.MINUTES);
        });
    }

    @Test
    void metricsGoByRouteTemplate() throws IOException {
        serve(THINGS);
        // On one connection, each is counted before the next is read.
        String text = http.raw(Stream.of("/things", "/things/a/parts/b", "/things/c/parts/d", "/no/such", "/_metrics")
                .map(path -> "GET " + path + " HTTP/1.1\nHost: x\n\n")
                .collect(Collectors.joining()));

        assertThat(text)
                .contains(
                        "text/plain; version=0.0.4",
                        "lamina_request_seconds_count{method=\"GET\",route=\"/things\",status=\"200\"} 1",
                        "lamina_request_seconds_count{method=\"GET\",route=\"/things/{id}/parts/{id}\",status=\"404\"} 2",
                        "lamina_request_seconds_count{method=\"GET\",route=\"unknown\",status=\"404\"} 1",
                        "lamina_storage_seconds_count{operation=\"find\",resource=\"things\"} 3",
                        "lamina_pool{state=\"waiting\",store=\"SQLite at ",
                        "lamina_requests_under_way 0");
        http.get("/_logs").is(404);
        serve("server: {metrics: false}\n" + THINGS);
        http.get("/_metrics").is(404);
    }

    @Test
    void eachKindOfRouteHasATemplate() throws IOException {
        serve(
                "resources: {things: {history: true, softDelete: true, aliases: {few: {limit: 1}}, fields: {id: string}}}");
        List<String> routes = List.of(
                "/things/few",
                "/things/_schema",
                "/things/{id}",
                "/things/{id}/{field}",
                "/things/{id}/_history",
                "/things/{id}/_restore",
                "/_health/live",
                "/_ui",
                "/_batch");

        String text = http.raw(Stream.concat(routes.stream(), Stream.of("/_metrics"))
                .map(route -> "GET " + route.replaceAll("\\{\\w+}", "id") + " HTTP/1.1\nHost: x\n\n")
                .collect(Collectors.joining()));

        assertThat(text)
                .contains(
                        routes.stream().map(route -> "route=\"" + route + "\"").toList())
                .doesNotContain("route=\"unknown");
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 1 << 20})
    void anAnswerThatFailsHalfwayDoesNotPassForWhole(int written) {
        Codec failing = new Codec() {
            @Override
            public List<String> mediaTypes() {
                return List.of("text/plain");
            }

            @Override
            public Value read(Payload payload) {
                return Value.of(payload.text());
            }

            @Override
            public void write(Value value, OutputStream out, Hints hints) throws IOException {
                out.write(new byte[written]);
                throw new IllegalStateException();
            }
        };
        serve(
                holding("").builder(),
                opened -> RestServer.builder(opened).features(HttpFeatures.DEFAULT.codec(failing)));

        assertThatThrownBy(() -> http.with("Accept: text/plain").get("/things")).hasCauseInstanceOf(IOException.class);
        http.get("/things").is(200);
    }

    @Test
    void onlyAnAdminSeesLogsAndTheyHoldNoValues() {
        serve(Tokens.AUTH + "server: {adminRole: ops}\n" + THINGS);
        Client ops = http.with(Tokens.as("o", "ops"));
        for (String path : List.of("/_logs", "/_metrics")) {
            http.get(path).is(401);
            http.with(Tokens.as("a", "admin")).get(path).is(403);
            ops.get(path).is(200);
        }
        http.with(Tokens.as("a")).put("/_logs", "{'level':'debug'}").is(403);
        ops.put("/_logs", "{'level':'all'}").is(422);
        Stream.of("/_health", "/_health/live")
                .forEach(probe ->
                        http.with("Authorization: Bearer wrong").get(probe).is(200));

        ops.put("/_logs", "{'level':'debug'}").has("{'level':'debug'}");
        http.put("/things/a", "{'pin':'unseen'}").is(201);
        http.get("/things", "filter={text:'unseen'}").is(200);

        assertThat(ops.get("/_logs").text())
                .containsPattern("find things took \\d+ ms, filter ...text")
                .contains("insert things took")
                .doesNotContain("unseen");
    }

    @Test
    void aSlowCallIsAWarningAndARepeatedFailureIsLoggedOnce() {
        Definition definition = holding("");
        serve(
                definition.builder().slowQuery(Duration.ZERO).use(beforeFinds(() -> {
                    throw new IOException();
                })),
                definition::server);

        List<String> lines = Logged.during(() -> {
            http.post("/things", "{'id':'a'}").is(201);
            IntStream.range(0, 3).forEach(i -> http.get("/things").is(500));

            assertThat(http.post("/graphql", "{'query':'{thingsList{id}}'}").text())
                    .contains("Internal Server Error");
        });

        assertThat(lines)
                .map(line -> line.replaceAll("\\d+ ms", "N ms"))
                .containsExactly("WARNING insert things took N ms", "SEVERE A request failed with 500");
    }

    @Test
    void theWarningForASlowListNamesTheIndexThatWouldServeIt() {
        Definition definition = load(
                "resources: {tasks: {fields: {id: string, points: {type: integer, sortable: true}, due: {type: time, sortable: true}}}}");
        serve(definition.builder().slowQuery(Duration.ZERO), definition::server);

        List<String> lines =
                Logged.during(() -> http.get("/tasks", "sort=-points,due").is(200));

        assertThat(lines).singleElement().asString().endsWith("this index would serve it: indexes: [[-points, due]]");
    }

    @ParameterizedTest
    @EnumSource(AccessLog.class)
    void anAccessLogHasIdsAndNoQuery(AccessLog form) throws InterruptedException, IOException {
        BlockingQueue<String> lines = new LinkedBlockingQueue<>();
        serve(
                holding("").builder(),
                opened -> RestServer.builder(opened).features(HttpFeatures.DEFAULT.accessLog(form, lines::add)));
        String trace = "ab".repeat(16);

        http.with("X-Request-Id: r1")
                .with("traceparent: 00-" + trace + "-" + "cd".repeat(8) + "-01")
                .get("/things/a%0A", "access_token=unseen")
                .is(404);

        assertThat(lines.poll(1, TimeUnit.MINUTES))
                .doesNotContain("unseen")
                .matches(
                        form == AccessLog.APACHE
                                ? "127.0.0.1 - - \\[\\d\\d/\\w{3}/\\d{4}:[\\d:]{8} \\+0000] \"GET /things/a%0A HTTP/1.1\" 404 54 \\d+ r1 "
                                        + trace
                                : ".*\"path\":\"/things/a%0A\",\"route\":\"/things/\\{id}\",\"status\":404,.*\"request_id\":\"r1\",\"trace_id\":\""
                                        + trace + "\".*");
        http.raw("GET http://ann:unseen@x/things HTTP/1.1\nHost: x\n\n");
        assertThat(lines.poll(1, TimeUnit.MINUTES)).contains("/things").doesNotContain("unseen");
    }

    @Test
    void overloadIsShed() throws InterruptedException {
        serve(holding("server: {limits: {concurrentRequests: 2}}\n").builder().use(held()));
        List<CompletableFuture<Response>> held = holdTwo();

        http.get("/things")
                .fails(503, "unavailable")
                .says("limits.concurrentRequests")
                .has("Retry-After", "1");
        http.get("/_health/live").is(200);
        assertThat(http.get("/_metrics").text()).contains("lamina_requests_under_way 2");

        release.countDown();
        held.forEach(response -> response.join().is(200));
        http.get("/things").is(200);
    }

    @Test
    void aStopFinishesTheRequestsUnderWay() throws Exception {
        try (Api own = holding("").builder("memory:").use(held()).open()) {
            RestServer server = RestServer.builder(own).port(0).start();
            http = new Client(server.uri());
            List<CompletableFuture<Response>> held = holdTwo();

            Thread stopping = Thread.startVirtualThread(server::close);
            assertThat(stopping.join(Duration.ofMillis(300))).isFalse();
            release.countDown();

            held.forEach(response -> response.join().is(200));
            stopping.join();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "GET /thi",
                "GET /things HTTP/1.1\r\nHost: x\r\n",
                "POST /things HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{",
                "POST /things HTTP/1.1\r\nHost: x\r\nContent-Length: 16000000\r\n\r\n{",
                "POST /things HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{",
                "GET /no HTTP/1.1\r\nHost: x\r\n\r\nGET"
            })
    void aClientThatStopsSendingIsLetGo(String sent) throws IOException {
        serve("server: {timeouts: {client: 200ms}}\n" + THINGS);
        try (Socket socket = new Socket(http.base().getHost(), http.base().getPort())) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write(sent.getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .matches("(?s)|HTTP/1.1 4.*");
        }
    }

    @Test
    void aSlowStoreIsNotHeldAgainstTheClient() {
        serve(holding("server: {timeouts: {client: 500ms}}\n")
                .builder()
                .use(beforeFinds(() -> release.await(1200, TimeUnit.MILLISECONDS))));

        http.put("/things/a", "{}").is(201);
    }

    @Test
    void anAnswerThatIsBeingSentIsUnderWay() throws IOException {
        serve("server: {limits: {concurrentRequests: 1}}\n" + THINGS);
        api.resource("things").create(ObjectValue.of("id", "a", "long", "x".repeat(15 << 20)));

        try (Socket socket = askForAll()) {
            assertThat(socket.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 200");
            http.get("/things/b").is(503);
        }
    }

    private Socket askForAll() throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(4096);
        socket.connect(new InetSocketAddress(http.base().getHost(), http.base().getPort()));
        socket.getOutputStream().write("GET /things HTTP/1.1\r\nHost: x\r\n\r\n".getBytes(UTF_8));
        return socket;
    }

    @Test
    void aClientThatStopsReadingIsLetGo() throws IOException, InterruptedException {
        BlockingQueue<String> lines = new LinkedBlockingQueue<>();
        serve(
                holding("server: {timeouts: {client: 200ms}}\n").builder(),
                opened -> RestServer.builder(opened)
                        .features(HttpFeatures.DEFAULT.accessLog(AccessLog.JSON, lines::add)));
        api.resource("things").create(ObjectValue.of("id", "a", "long", "x".repeat(15 << 20)));
        try (Socket socket = askForAll()) {

            assertThat(Json.read(lines.poll(1, TimeUnit.MINUTES))
                            .asObject()
                            .get("bytes")
                            .asLong())
                    .isLessThan(15 << 20);
            assertThat(socket.getInputStream().readAllBytes()).hasSizeLessThan(15 << 20);
        }
    }
}

package dev.lamina.app.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.lamina.Api;
import dev.lamina.app.definition.CheckedDefinition;
import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.definition.ServerSettings;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.PemFiles;
import dev.lamina.app.support.Program;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Migration;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Edits a definition while it is served. The tests poll by themselves, so that they need not wait. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WatchTest {
    private static final String NOTES = "resources: {notes: {fields: {id: string, text: string}}}";
    private static final String WIDER = NOTES.replace("text: string", "text: string, stars: integer");
    private static final String RELOADED = "Reloaded api.yaml: notes";
    private static final String UNCHANGED = "Not reloaded. The previous definition is still served.";

    @TempDir
    Path folder;

    private final StringWriter printed = new StringWriter();
    private final List<Api> opened = new ArrayList<>();
    private Runnable afterLoading = () -> {};
    private boolean migrates;
    private long saves;
    private String storage = "memory:";
    private WatchedServer server;
    private Client http;

    private void serve(String yaml) {
        write("api.yaml", yaml);
        PrintWriter both = new PrintWriter(printed);
        server = new WatchedServer(this::load, this::open, both, both);
        http = new Client(server.uri());
    }

    private Launch load(Consumer<Path> beforeReading) {
        try {
            CheckedDefinition checked = DefinitionFile.loadChecked(folder.resolve("api.yaml"), Map.of(), beforeReading);
            ServerSettings settings = checked.definition().server();
            return new Launch(
                    checked, settings.host(), settings.port() == 8080 ? 0 : settings.port(), storage, migrates);
        } finally {
            afterLoading.run();
        }
    }

    private Api open(Launch launch) {
        if (launch.migrates()) {
            launch.definition().builder(launch.storage()).migrate(Migration.DEFAULT);
        }
        opened.add(launch.definition().open(launch.storage()));
        return opened.getLast();
    }

    private void write(String name, String text) {
        try {
            Files.setLastModifiedTime(
                    Files.writeString(folder.resolve(name), text), FileTime.fromMillis(++saves * 2_000));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Returns the lines that the server prints until it has nothing more to do. */
    private List<String> settle() {
        for (int i = 0; i < 3 * WatchedFiles.QUIET_POLLS_WITHOUT_CONTENT; i++) {
            server.poll();
        }
        List<String> lines =
                printed.toString().replace(folder + "/", "").lines().toList();
        printed.getBuffer().setLength(0);
        return lines;
    }

    private List<String> edit(String yaml) {
        write("api.yaml", yaml);
        return settle();
    }

    private static void awaitClosed(Api api) throws InterruptedException {
        while (catchThrowable(api::ping) == null) {
            Thread.sleep(5);
        }
        assertThatThrownBy(api::ping).hasMessage("The store is closed");
    }

    @AfterEach
    void stop() {
        if (server != null) {
            server.close();
        }
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void anEditAppliesToTheStoredItemsUnlessTheyBreakIt(Store store) {
        storage = store.newDatabase(folder);
        serve(NOTES);
        http.put("/notes/a", "{'text':'same'}").is(201);
        http.put("/notes/b", "{'text':'same','stars':1}").is(422);

        assertThat(edit(WIDER)).containsExactly(RELOADED);
        http.put("/notes/b", "{'text':'same','stars':1}").is(201);

        String unique = WIDER.replace("text: string", "text: {type: string, required: true, unique: true}");
        assertThat(edit(unique))
                .containsExactly(
                        "lamina: cannot make text of notes unique: stored items share a value. Change them first; nothing was dropped",
                        UNCHANGED);
        http.get("/notes").gives("[{'id':'a','text':'same'},{'id':'b','text':'same','stars':1}]");

        http.delete("/notes/b").is(204);
        assertThat(edit(unique)).containsExactly(RELOADED);
        http.put("/notes/b", "{'text':'same'}").is(409);
    }

    @Test
    void aMistakeIsPrintedOnceAndThePreviousDefinitionStays() throws IOException {
        serve(NOTES);
        http.put("/notes/a", "{}").is(201);

        assertThat(edit(NOTES.replace("text: string", "text: strin")))
                .containsExactly("api.yaml:1:42: unknown type \"strin\"; did you mean \"string\"?", UNCHANGED);
        Files.delete(folder.resolve("api.yaml"));
        assertThat(settle()).containsExactly("api.yaml: no such file", UNCHANGED);
        http.get("/notes").ids("a");

        assertThat(edit(WIDER)).containsExactly(RELOADED);
    }

    @Test
    void aFileThatChangesWhileItIsReadIsReadAgain() {
        serve(NOTES);
        for (String half : List.of("resources: {other: {fields: {id: id}}}", "resources: {")) {
            afterLoading = () -> {
                afterLoading = () -> {};
                write("api.yaml", WIDER);
            };
            assertThat(edit(half)).containsExactly(RELOADED);
        }
    }

    @Test
    void schemaFilesAreWatchedEvenBeforeTheyExist() {
        write("note.json", "{\"properties\": {\"id\": {\"type\": \"string\"}}, \"additionalProperties\": false}");
        serve("resources: {notes: {schema: {$ref: note.json}}}");

        write(
                "note.json",
                "{\"properties\": {\"id\": {\"type\": \"string\"}, \"n\": {\"$ref\": \"n.json\"}}, \"additionalProperties\": false}");
        assertThat(settle()).hasSize(2).endsWith(UNCHANGED).first().asString().endsWith("n.json: no such file");
        write("n.json", "{\"type\": \"integer\"}");
        assertThat(settle()).containsExactly(RELOADED);

        http.put("/notes/a", "{'n':1}").is(201);
        assertThat(server.launch().checked().files())
                .containsExactly(folder.resolve("api.yaml"), folder.resolve("note.json"), folder.resolve("n.json"));
    }

    @Test
    void aRequestInFlightEndsOnTheOldStoreWhichIsClosedAfterIt() throws Exception {
        storage = Store.SQLITE.newDatabase(folder);
        serve(NOTES);
        try (Socket socket = new Socket(http.base().getHost(), http.base().getPort())) {
            BufferedReader answer = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            socket.getOutputStream()
                    .write("PUT /notes/a HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: 12\r\n\r\n"
                            .getBytes(UTF_8));
            assertThat(answer.readLine()).contains("100");

            assertThat(edit(WIDER)).containsExactly(RELOADED);
            assertThat(edit(WIDER.replace("text: string", "text: boolean"))).containsExactly(RELOADED);
            awaitClosed(opened.get(1));
            opened.getFirst().ping();

            socket.getOutputStream().write("{\"text\":\"x\"}".getBytes(UTF_8));
            assertThat(answer.lines().filter(line -> line.startsWith("HTTP/")).findFirst())
                    .contains("HTTP/1.1 201 Created");
            awaitClosed(opened.getFirst());

            // The same connection now reaches the new definition.
            socket.getOutputStream()
                    .write(
                            "PUT /notes/b HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Length: 12\r\n\r\n{\"text\":\"x\"}"
                                    .getBytes(UTF_8));
            assertThat(answer.lines()).anyMatch(line -> line.contains("HTTP/1.1 422"));
        }
        server.close();
        awaitClosed(opened.getLast());
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "SQLITE"})
    void noWriteIsLostDuringReloads(Store store) {
        storage = store.newDatabase(folder);
        serve(NOTES);
        AtomicBoolean editing = new AtomicBoolean(true);
        AtomicInteger written = new AtomicInteger();
        CompletableFuture<Map<Integer, Long>> writers = CompletableFuture.supplyAsync(() -> Client.race(4, writer -> {
            do {
                http.put("/notes/n" + written.incrementAndGet(), "{}").is(201);
            } while (editing.get());
            return http.get("/notes");
        }));
        try {
            for (int i = 0; i < 6; i++) {
                assertThat(edit(i % 2 == 0 ? WIDER : NOTES)).containsExactly(RELOADED);
            }
        } finally {
            editing.set(false);
        }

        assertThat(writers.join()).isEqualTo(Map.of(200, 4L));
        http.get("/notes", "total=1").has("X-Total", written.toString());
    }

    @Test
    void theMemoryOfOneResourceAndOfBlobsSurvives() {
        storage = Store.SQLITE.newDatabase(folder);
        String yaml = """
                blobs: "memory:"
                resources:
                  notes: {storage: "memory:", blob: true, fields: {id: string}}
                  other: {fields: {id: string}}
                """;
        serve(yaml);
        http.put("/notes/a", "{}").is(201);
        http.put("/notes/a/blob", "hello", "Content-Type: text/plain").is(201);

        assertThat(edit(NOTES)).containsExactly(RELOADED);
        http.get("/notes").gives("[]");
        assertThat(edit(yaml))
                .containsExactly(
                        RELOADED + ", other",
                        "Store: memory (all data is lost at exit)",
                        "Blobs: memory (all blobs are lost at exit)");

        assertThat(http.get("/notes/a/blob").is(200).text()).isEqualTo("hello");
    }

    @Test
    void anIndexInMemoryFollowsAFieldThatBecomesAnArray() {
        String yaml = "resources: {notes: {fields: {id: string, tag: {type: string, filterable: true}}}}";
        serve(yaml);
        assertThat(edit(yaml.replace("type: string", "type: array, items: string")))
                .containsExactly(RELOADED);
        http.put("/notes/a", "{'tag':['x','y']}").is(201);
        http.get("/notes", "filter={tag:'y'}").ids("a");
    }

    @Test
    void anEditThatNeedsARestartIsNamedAndNoPartOfItApplies() throws Exception {
        PemFiles.write(folder);
        serve(NOTES);

        assertThat(edit("""
                server:
                  host: localhost
                  port: 1
                  basePath: /api
                  tls: {certificate: CERTIFICATE, key: PRIVATE KEY}
                  filters: {cors: {origins: ["*"]}}
                  timeouts: {client: 5s}
                  limits: {requestLineBytes: 100}
                """ + WIDER))
                .containsExactly(
                        "lamina: only a restart can change server.host, server.port, server.basePath, server.tls, server.filters.cors, "
                                + "server.timeouts.client, server.limits.requestLineBytes; restart the server, or undo that part of the edit",
                        UNCHANGED);
        assertThat(opened).hasSize(1);
        http.put("/notes/a", "{'stars':1}").is(422);

        server.close();
        String secure =
                "server: {tls: {certificate: CERTIFICATE, key: PRIVATE KEY}, filters: {cors: {origins: ['*']}}}\n";
        serve(secure + NOTES);
        assertThat(edit(secure + WIDER)).containsExactly(RELOADED);
    }

    @Test
    void authenticationFiltersAndTheLimitOnBodiesFollowAnEdit() {
        String body = "{'text':'" + "x".repeat(1_000) + "'}";
        serve("server: {basePath: /api, limits: {bodyBytes: 100}}\n" + NOTES);
        http.put("/notes/a", body).fails(413, "too_large");

        assertThat(edit("""
                server: {basePath: /api/, filters: {requestIds: false}}
                auth: {apiKeys: [{key: "%s", subject: ann}]}
                resources: {notes: {access: [{who: authenticated}], fields: {id: string, text: string}}}
                """.formatted(Tokens.SECRET))).containsExactly(RELOADED);

        http.get("/notes").is(401);
        http.put("/notes/a", body, "X-API-Key: " + Tokens.SECRET)
                .is(201)
                .has("Location", "/api/notes/a")
                .lacks("X-Request-Id");
        new Client(http.base().resolve("/outside")).get("").fails(404, "not_found");
    }

    @Test
    void theCommandWatchesUntilItIsStopped() throws Exception {
        write("api.yaml", NOTES);
        try (Program program = new Program()) {
            Process process = program.start(folder, Map.of(), "serve", "api.yaml", "--watch", "--port=0");
            Client client = Program.client(Program.greeting(process));
            BufferedReader output = process.inputReader(UTF_8);
            assertThat(output.readLine()).isEqualTo("Watch: api.yaml");

            // The flag overrides the port in the file, so the edit needs no restart.
            write("api.yaml", "server: {port: 1}\n" + WIDER);
            assertThat(output.readLine()).isEqualTo(RELOADED);
            client.put("/notes/a", "{'stars':1}").is(201);
            process.toHandle().destroy();

            assertThat(output.lines()).isEmpty();
            assertThat(process.waitFor()).isEqualTo(143);
            assertThat(folder.toFile().list()).containsExactlyInAnyOrder("api.yaml", "api.db");
        }
    }

    @Test
    void noRequestMeetsItemsThatAReloadIsMigrating() {
        migrates = true;
        storage = Store.SQLITE.newDatabase(folder);
        serve(NOTES);
        http.post(
                        "/notes",
                        IntStream.range(0, 3000)
                                .mapToObj(i -> "{'id':'%04d','text':'old'}".formatted(i))
                                .collect(Collectors.joining(",", "[", "]")))
                .is(201);
        AtomicReference<String> last = new AtomicReference<>("old");
        CompletableFuture<?> writing = CompletableFuture.runAsync(() -> {
            for (int i = 0; http.patch("/notes/0000", "{'text':'" + i + "'}").status() == 200; i++) {
                last.set(Integer.toString(i));
            }
        });
        assertThat(edit(NOTES.replace("text: string", "title: {type: string, was: text}")))
                .containsExactly(RELOADED);
        writing.join();
        http.get("/notes/0000").gives("{'id':'0000','title':'" + last.get() + "'}");
    }
}

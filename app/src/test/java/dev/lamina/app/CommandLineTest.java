package dev.lamina.app;

import static dev.lamina.app.support.Program.client;
import static dev.lamina.app.support.Program.greeting;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.Program;
import dev.lamina.app.support.Response;
import dev.lamina.query.json.Json;
import dev.lamina.value.Value;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the real program in a process of its own. */
class CommandLineTest {
    private static final String BLOG =
            Path.of("../examples/blog.yaml").toAbsolutePath().toString();

    @TempDir
    Path folder;

    private final Program program = new Program();

    private Process start(Map<String, String> environment, String... arguments) throws IOException {
        return program.start(folder, environment, arguments);
    }

    private static String run(int exitCode, String... arguments) {
        Program.Output output = Program.run(exitCode, arguments);
        return (output.out() + output.err()).strip();
    }

    @AfterEach
    void stopAll() {
        program.close();
    }

    @Test
    void dataSurvivesAKillAndAStop() throws Exception {
        Process first = start(Map.of("LAMINA_PORT", "0"), "serve", BLOG);
        List<String> greeting = greeting(first);
        Client http = client(greeting);
        assertThat(greeting)
                .containsExactly(
                        "Lamina serves Blog at " + http.base(),
                        "Store: SQLite at " + folder.toRealPath().resolve("blog.db"),
                        "Try:   curl -i " + http.base() + "/users",
                        "Open:  " + http.base() + "/_ui");
        Response ann = http.post("/users", "{'name':'Ann'}").is(201);
        first.destroyForcibly().waitFor();

        Process second = start(Map.of("LAMINA_PORT", "not used"), "serve", BLOG, "--port", "0");
        client(greeting(second)).get(ann.header("Location")).gives(ann.text()).has("ETag", ann.tag());
        second.toHandle().destroy();

        assertThat(second.inputReader(UTF_8).lines()).isEmpty();
        second.waitFor();
        assertThat(folder.toFile().list()).containsExactly("blog.db");
    }

    @Test
    void sigtermFinishesARequestUnderWay() throws Exception {
        Files.writeString(
                folder.resolve("api.yaml"),
                "server: {slowQuery: 1ms}\nresources: {users: {fields: {id: id, name: string}}}");
        Process server = start(Map.of(), "serve", "api.yaml", "--port=0");
        URI base = client(greeting(server)).base();

        try (Socket socket = new Socket(base.getHost(), base.getPort())) {
            socket.setSoTimeout(20_000);
            BufferedReader answer = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            socket.getOutputStream()
                    .write("POST /users HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: 14\r\n\r\n"
                            .getBytes(UTF_8));
            assertThat(answer.readLine()).contains("100");
            server.toHandle().destroy();
            assertThat(server.waitFor(1, TimeUnit.SECONDS)).isFalse();
            socket.getOutputStream().write("{\"name\":\"Ann\"}".getBytes(UTF_8));

            assertThat(answer.lines()).contains("HTTP/1.1 201 Created");
        }
        assertThat(server.inputReader(UTF_8).lines()).anyMatch(line -> line.contains("insert users took"));
        assertThat(server.waitFor()).isEqualTo(143);
        assertThat(run(
                        0,
                        "export",
                        folder.resolve("api.yaml").toString(),
                        "users",
                        "--storage",
                        "sqlite:" + folder.resolve("api.db")))
                .contains("Ann");
    }

    @Test
    void aSmallPatchCannotFillASmallHeap() throws IOException {
        Files.writeString(folder.resolve("api.yaml"), "resources: {things: {fields: {id: string, a: any, b: any}}}");
        Client http = client(greeting(start(Map.of(), "serve", "api.yaml", "--port=0")));
        http.put("/things/x", "{'b':[],'a':" + Collections.nCopies(500, "{'k':0}") + "}")
                .is(201);

        assertThat(http.operate(
                                "/things/x",
                                Collections.nCopies(990, "{'op':'copy','from':'/a','path':'/b/-'}")
                                        .toString())
                        .is(422)
                        .text())
                .contains("more memory than the server's heap");
    }

    @Test
    void memorySaysThatItForgets() throws IOException {
        assertThat(greeting(start(Map.of("LAMINA_STORAGE", "memory:"), "serve", BLOG, "--port=0")))
                .contains("Store: memory (all data is lost at exit)");
    }

    @Test
    void aTakenPortIsOneMessage() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getAllByName("127.0.0.1")[0])) {
            Process process = start(
                    Map.of(), "serve", BLOG, "--storage", "memory:", "--port", Integer.toString(taken.getLocalPort()));

            assertThat(process.inputReader(UTF_8).lines())
                    .containsExactly(
                            "lamina: cannot listen on 127.0.0.1:" + taken.getLocalPort() + ": the port is taken");
            assertThat(process.waitFor()).isOne();
        }
    }

    @Test
    void aWrongCallOrDefinitionExitsWith2AndAnUnusableStoreWith1() throws IOException {
        Path wrong = Files.writeString(folder.resolve("wrong.yaml"), "resources: {a: {fields: {id: di}}}");

        assertThat(run(0, "check", BLOG)).endsWith("is valid: users, posts, posts.comments");
        assertThat(run(2, "check", wrong.toString()))
                .isEqualTo(run(2, "serve", wrong.toString()))
                .startsWith(wrong + ":1:26: unknown type");
        assertThat(run(2, "check", "missing.yaml")).isEqualTo("missing.yaml: no such file");
        assertThat(run(0, "help", "serve")).isEqualTo(run(0, "serve", "--help")).contains("--storage");
        assertThat(run(2)).contains("lamina --help");
        assertThat(run(2, "serve", BLOG, "--stoarge", "postgres://me:hunter2@db/x"))
                .contains("--storage")
                .doesNotContain("hunter2");
        assertThat(run(2, "serve", BLOG, "--port", "70000")).contains("from 0 to 65535");
        assertThat(run(2, "serve", BLOG, "--storage", "mysql://me:hunter2@db/x"))
                .contains("\"mysql:\"")
                .doesNotContain("hunter2");
        assertThat(run(1, "serve", BLOG, "--storage", "sqlite:" + folder.resolve("no/a.db")))
                .startsWith("lamina: cannot use SQLite at")
                .hasLineCount(1);
    }

    @Test
    void theAuditLogIsAFileOfJsonLines() throws IOException {
        Files.writeString(folder.resolve("api.yaml"), "audit: audit.log\nresources: {things: {fields: {id: string}}}");

        client(greeting(start(Map.of(), "serve", "api.yaml", "--port=0")))
                .put("/things/a%0Ab", "{}")
                .is(201);

        assertThat(Files.readAllLines(folder.resolve("audit.log")))
                .singleElement()
                .satisfies(
                        line -> assertThat(Json.read(line).asObject().get("id")).isEqualTo(Value.of("a\nb")));
    }

    @Test
    void theDateIsInGmtWhateverTheMachinesZone() throws IOException {
        Files.writeString(
                folder.resolve("api.yaml"),
                "server: {filters: {cors: {origins: ['https://a.example']}}}\nresources: {things: {fields: {id: id}}}");
        Client http = client(greeting(start(Map.of("TZ", "Asia/Tokyo"), "serve", "api.yaml", "--port=0")));

        for (String request : List.of(
                "GET /things HTTP/1.1\nHost: x\n\n",
                "malformed\n\n",
                "OPTIONS /things HTTP/1.1\nHost: x\nOrigin: https://a.example\nAccess-Control-Request-Method: GET\n\n")) {
            assertThat(http.raw(request).lines().filter(line -> line.startsWith("Date:")))
                    .singleElement()
                    .asString()
                    .matches("Date: \\w{3}, \\d\\d \\w{3} \\d{4} [\\d:]{8} GMT");
        }
    }
}

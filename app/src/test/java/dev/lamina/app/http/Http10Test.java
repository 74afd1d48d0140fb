package dev.lamina.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.Nginx;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.testkit.databases.LocalServerProcess;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** HTTP/1.0, as nginx sends it by default. */
class Http10Test extends Served {
    private static final String LONG_TEXT = "x".repeat(400_000);

    @BeforeEach
    void start() {
        serve(
                "blobs: 'memory:'\nserver: {filters: {compression: true}}\nresources: {things: {blob: true, fields: {id: string, text: string}}}");
    }

    /** It does not end its own side, so it returns only if the server closes the connection. */
    private String untilClosed(String... pieces) throws IOException {
        try (Socket socket = new Socket(http.base().getHost(), http.base().getPort())) {
            socket.setSoTimeout(20_000);
            socket.setTcpNoDelay(true);
            for (String piece : pieces) {
                socket.getOutputStream().write(piece.getBytes(UTF_8));
            }
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void aRequestNeedsNoHostAndItsConnectionIsClosed() throws IOException {
        assertThat(untilClosed("GET /things HTTP/1.0\r\nConnection: keep-alive\r\n\r\n".split("", -1)))
                .startsWith("HTTP/1.1 200")
                .contains("Connection: close")
                .endsWith("\r\n\r\n[]");
        assertThat(untilClosed(
                        "POST /things HTTP/1.0\r\nExpect: 100-continue\r\nContent-Length: 10\r\n\r\n{\"id\":\"a\"}"))
                .startsWith("HTTP/1.1 201");
    }

    @Test
    void http11StillNeedsOneValidHost() throws IOException {
        for (String host : List.of("", "Host:\n", "Host: a\nHost: b\n", "Host: a/b\n", "Host: a:b\n", "Host: [::1\n")) {
            assertThat(http.raw("GET /things HTTP/1.1\n" + host + "\n"))
                    .as(host)
                    .startsWith("HTTP/1.1 400");
        }
        for (String host : List.of("a", "a:80", "[::1]", "[::1]:80")) {
            assertThat(http.raw("GET /things HTTP/1.1\nHost: " + host + "\n\n"))
                    .as(host)
                    .startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void aLargeAnswerHasItsLengthAndNoChunks() throws IOException {
        String item =
                http.put("/things/a", "{'text':'" + LONG_TEXT + "'}").is(201).text();

        assertThat(untilClosed("GET /things/a HTTP/1.0\r\n\r\n"))
                .contains("Content-Length: " + item.length())
                .doesNotContain("chunked")
                .endsWith("\r\n\r\n" + item);
    }

    @Test
    void aLargeAnswerInHttp11HasItsLastChunkBeforeTheConnectionCloses() throws IOException {
        http.put("/things/a", "{'text':'" + LONG_TEXT + "'}").is(201);

        assertThat(untilClosed("GET /things/a HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"))
                .contains("Transfer-Encoding: chunked")
                .endsWith("}\r\n0\r\n\r\n");
    }

    @Test
    void aBodyIsLeftAsItIs() throws IOException {
        http.put("/things/a", "{}").is(201);

        assertThat(http.raw("PUT /things/a/blob HTTP/1.1\nHost: x\nContent-Length: 12\n\na HTTP/1.0\n"))
                .startsWith("HTTP/1.1 201");
        assertThat(http.get("/things/a/blob").text()).isEqualTo("a HTTP/1.0\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP/1.0", "HTTP/1.1"})
    void anUnreadBodyIsNotTakenForTheNextRequest(String version) throws IOException {
        String body = "GET /things HTTP/1.1\r\nHost: x\r\n\r\n";

        assertThat(untilClosed("POST /none " + version + "\r\nHost: x\r\nConnection: close\r\nContent-Length: "
                        + body.length() + "\r\n\r\n" + body))
                .startsWith("HTTP/1.1 404")
                .containsOnlyOnce("HTTP/1.1");
    }

    @Test
    void nginxWorksWithAPlainProxyPass() throws IOException {

        int port = LocalServerProcess.freePort();
        String server = "server { listen 127.0.0.1:%d; location / { proxy_pass %s; } }".formatted(port, http.base());

        LocalServerProcess proxy = Nginx.start(folder, port, server);

        try (proxy) {
            Client client = new Client(URI.create("http://127.0.0.1:" + port));
            Response created =
                    client.put("/things/a", "{'text':'" + LONG_TEXT + "'}").is(201);
            assertThat(client.get("/things/a").field("text")).isEqualTo(LONG_TEXT);
            client.send("GET", "/things/a", "", "If-None-Match: " + created.tag())
                    .is(304);
            client.send("GET", "/things/a", "", "Accept-Encoding: gzip").has("Content-Encoding", "gzip");
            client.send("HEAD", "/things/a", "")
                    .has("Content-Length", Integer.toString(created.text().length()));
            client.put("/things/a/blob", LONG_TEXT).is(201);
            assertThat(client.get("/things/a/blob").text()).isEqualTo(LONG_TEXT);
            client.post("/none", LONG_TEXT).fails(404, "not_found");
            client.delete("/things/a").is(204);
        }
    }
}

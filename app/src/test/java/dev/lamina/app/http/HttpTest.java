package dev.lamina.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Methods, media types, limits, and requests that are wrong before any resource is reached. */
class HttpTest extends Served {
    private static final String DEFINITION = """
            server:
              basePath: /api/v1
              limits: {bodyBytes: 2000, bulkItems: 2, bodyDepth: 4, filterDepth: 3, requestLineBytes: 300, indexedStringBytes: 8}
            resources:
              things: {fields: {id: string, s: {type: string, filterable: true}, tags: {type: array, items: string, filterable: true}, extra: any}}
              events: {modes: [create, read], fields: {id: string}}
            """;
    private static final String THINGS = "/api/v1/things";

    @BeforeEach
    void start() {
        serve(DEFINITION);
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.replace('\'', '"').getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    private String rawGet(String target) throws IOException {
        return http.raw("GET " + target + " HTTP/1.1\nHost: h\n\n");
    }

    @Test
    void routesLieUnderTheBasePath() {
        http.post(THINGS, "{'id':'a/b'}").has("Location", THINGS + "/a%2Fb");
        http.post(THINGS + "/", "{'id':'c'}").is(201);
        http.get(http.get(THINGS + "?limit=1").next()).ids("c");
        http.get("/api/v1/_health").gives("{'status':'ok'}");
        Stream.of("/things", "/", "/api/v1x/things", THINGS + "/c/more", THINGS + "//c", THINGS + "/../events/a")
                .forEach(path -> http.get(path).fails(404, "not_found"));
    }

    @Test
    void theRootLinksToTheResourcesAndToThePagesThatAreOn() {
        http.get("/api/v1")
                .gives(
                        "{'resources':{'things':'/api/v1/things','events':'/api/v1/events'},'openapi':'/api/v1/openapi.json','docs':'/api/v1/_docs','ui':'/api/v1/_ui','graphql':'/api/v1/graphql'}");
        http.post("/api/v1/", "{}").fails(405, "method_not_allowed");

        serve("server: {ui: false, docs: false, graphql: false}\nresources: {things: {fields: {id: id}}}");

        http.get("/").gives("{'resources':{'things':'/things'},'openapi':'/openapi.json'}");
    }

    @Test
    void modesDecideTheMethods() {
        http.send("OPTIONS", THINGS, "").is(204).has("Allow", "GET, HEAD, POST, OPTIONS");
        http.send("OPTIONS", THINGS + "/a", "")
                .has("Allow", "GET, HEAD, PUT, PATCH, DELETE, OPTIONS")
                .has("Accept-Patch", "application/json, application/merge-patch+json, application/json-patch+json");
        http.delete(THINGS).fails(405, "method_not_allowed").has("Allow", "GET, HEAD, POST, OPTIONS");
        http.send("BREW", THINGS, "").is(405);
        http.get("/api/v1/events").is(405).has("Allow", "POST, OPTIONS");
        http.put("/api/v1/events/a", "{}").is(201);
        http.post("/api/v1/events", "{'id':'b'}", "If-Match: *").is(201);
        http.put("/api/v1/events/a", "{}").is(405).has("Allow", "GET, HEAD, OPTIONS");
    }

    @Test
    void headHasTheHeadersOfGet() throws IOException {
        http.put(THINGS + "/a", "{'s':'é'}").is(201);
        for (String path : List.of(THINGS + "/a", THINGS + "?total=1", THINGS + "/none")) {
            Response got = http.get(path);
            Response head = http.send("HEAD", path, "").is(got.status());
            got.headers()
                    .map()
                    .forEach((name, values) -> assertThat(name.matches("date|x-request-id")
                                    || head.headers().allValues(name).equals(values))
                            .as(name)
                            .isTrue());
            assertThat(http.raw("HEAD " + path + " HTTP/1.1\nHost: h\n\n")).endsWith("\r\n\r\n");
        }
    }

    @Test
    void aMediaTypeThatWeLackIsRefused() {
        http.post(THINGS, "{'id':'a'}", "Content-Type: Application/JSON; charset=UTF-8", "Accept: text/html, */*;q=0.1")
                .is(201);
        http.post(THINGS, "id=b", "Content-Type: application/toml").fails(415, "unsupported_media_type");
        http.post(THINGS, "{'id':'b'}", "Content-Type: application/json; charset=latin1")
                .is(415);
        http.post(THINGS, "{'id':'b'}", "Content-Type: ;;").is(415);
        assertThat(http.patch(THINGS + "/a", "{}", "Content-Type: text/plain")
                        .is(415)
                        .header("Accept-Patch"))
                .contains("merge-patch");
        http.post(THINGS, "{'id':'b'}", "Accept: application/*;q=0, text/*;q=0, */*")
                .fails(406, "not_acceptable");
        http.get(THINGS).ids("a");
    }

    @Test
    void aMalformedBodyGets400() {
        for (String body : List.of(
                "",
                "{'id':",
                "{'id':'a'} {}",
                "{'id':'a',}",
                "{id:'a'}",
                "5",
                "null",
                "{'extra':NaN}",
                "{'extra':01}")) {
            http.post(THINGS, body).fails(400, "malformed_body");
        }
        http.post(THINGS, "{'id':'a',\n 'id':'b'}").is(400).says("repeated key \"id\" (line 2, column 2)");
        http.sendBytes("POST", THINGS, "{\"id\":\"é\"}".getBytes(StandardCharsets.ISO_8859_1))
                .is(400)
                .says("not UTF-8");
        http.post(THINGS, "{'id':'a','extra':{'k':[1e999]}}").issues("{'extra.k.0':['the number is out of range']}");
        http.post(THINGS, "{'id':'a','\\ud800x':1}").is(422);
        http.post(THINGS, "\uFEFF{'id':'a'}").is(201);
    }

    @Test
    void aBodyMayBeCompressed() throws IOException {
        http.sendBytes("POST", THINGS, gzip("{'id':'a'}"), "Content-Encoding: gzip")
                .is(201);
        http.sendBytes("POST", THINGS, gzip("{'id':'b'" + " ".repeat(100_000) + "}"), "Content-Encoding: gzip")
                .fails(413, "too_large")
                .says("limits.bodyBytes");
        http.post(THINGS, "{'id':'b'}", "Content-Encoding: gzip").is(400);
        http.post(THINGS, "{'id':'b'}", "Content-Encoding: br").is(415);
        http.post("/api/v1/none", "{'id':'b'}", "Content-Encoding: br").is(404);
        http.get(THINGS).ids("a");
    }

    @Test
    void eachLimitRefusesByName() throws IOException {
        http.post(THINGS, "{'id':'a'" + " ".repeat(2_000) + "}").is(413).says("limit of 2000 (limits.bodyBytes)");
        assertThat(http.raw("POST " + THINGS + " HTTP/1.1\nHost: h\nContent-Length: 999999999\n\n"))
                .startsWith("HTTP/1.1 413")
                .contains("limits.bodyBytes");
        assertThat(http.raw("POST " + THINGS + " HTTP/1.1\nHost: h\nTransfer-Encoding: chunked\n\n7fffffff\n"))
                .startsWith("HTTP/1.1 413")
                .contains("limits.bodyBytes");
        http.post(THINGS, "[{},{},{}]").is(413).says("limits.bulkItems");
        http.post(THINGS, "{'id':'a','extra':[[[[]]]]}").issue("", "limits.bodyDepth");
        http.post(THINGS, "{'id':'a','s':'ééééa','tags':['ok','123456789']}")
                .issue("s", "limits.indexedStringBytes")
                .issue("s", "index: false")
                .issue("tags", "limits.indexedStringBytes");
        http.get(THINGS, "filter={$or:[{$or:[{$or:[{}]}]}]}").issue("filter", "limits.filterDepth");
        http.get(THINGS + "?x=" + "y".repeat(300)).fails(414, "uri_too_long").says("limits.requestLineBytes");
        http.get(THINGS).ids("");
        http.put(THINGS + "/a", "{'extra':'" + "x".repeat(2_000 - 12) + "'}").is(201);
    }

    @Test
    void patchesCannotGrowADocumentPastTheLimits() {
        http.put(THINGS + "/a", "{'extra':{'k':['" + "x".repeat(1_200) + "']}}").is(201);

        http.merge(THINGS + "/a", "{'extra':{'l':'" + "x".repeat(1_200) + "'}}").is(413);
        http.operate(THINGS + "/a", "[" + "{'op':'copy','from':'/extra/k','path':'/extra/k/-'},".repeat(30) + "{}]")
                .issue("1", "limits.bodyBytes");
        http.operate(THINGS + "/a", "[{'op':'add','path':'/extra/k/0','value':[[]]}]")
                .issue("", "limits.bodyDepth");
    }

    @Test
    void aQueryMayBeTypedRawButNotAmbiguously() throws IOException {
        http.put(THINGS + "/a", "{'s':'x y'}").is(201);

        assertThat(rawGet(THINGS + "?filter={s:{$in:[\"x+y\"]}}&fields=id"))
                .startsWith("HTTP/1.1 200")
                .contains("\"id\":\"a\"");
        for (String target : List.of(
                "?filter={s:\"é\"}", "?filter=%zz", "?filter=%", "?filter=%ff", "?filter={s:\"#\"}", "/%zz", "/%c3")) {
            assertThat(rawGet(THINGS + target))
                    .as(target)
                    .startsWith("HTTP/1.1 400")
                    .contains("\"error\":\"malformed_request\"");
        }
    }

    @Test
    void brokenHttpGetsTheErrorShape() throws IOException {
        String post = "POST " + THINGS + " HTTP/1.1\nHost: h\n";
        for (String request : List.of(
                "GET /a b HTTP/1.1\nHost: h\n\n",
                "GET / HTTP/1.1\n\n",
                post + "Content-Length: x\n\n",
                post + "Bad Header\n\n",
                post + "Content-Length: -5\n\n",
                post + "X: " + "y".repeat(20_000) + "\n\n",
                post + "Transfer-Encoding: chunked\n\nzz\n",
                post + "Content-Length: 50\n\n{\"id\":\"cut\"}")) {
            assertThat(http.raw(request))
                    .as(request)
                    .startsWith("HTTP/1.1 400")
                    .contains("{\"code\":400,\"error\":\"malformed_");
        }
        http.get(THINGS).ids("");
    }

    @Test
    void aLargeAnswerIsStreamed() {
        serveThings("s: string");
        String text = "é".repeat(400_000);
        http.put("/things/a", "{'s':'" + text + "'}").is(201);

        assertThat(http.get("/things/a").has("Transfer-Encoding", "chunked").field("s"))
                .isEqualTo(text);
    }
}

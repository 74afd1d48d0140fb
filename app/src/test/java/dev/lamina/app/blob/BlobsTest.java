package dev.lamina.app.blob;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

class BlobsTest extends OnEachStore {
    private static final String BLOB = "/files/a/blob";
    private static final String TEXT = "Content-Type: text/plain";
    private static final String TUS = "Tus-Resumable: 1.0.0";
    private static final String PART = "Content-Type: application/offset+octet-stream";

    private Instant now = Instant.now();

    /** Memory has its own blobs, MongoDB has GridFS, and the others have a folder. */
    private void serveFiles(String start, String settings) {
        String blobs = switch (store) {
            case MEMORY -> "memory:";
            case MONGO -> store.newDatabase(folder);
            default -> "files:" + folder.resolve("blobs");
        };
        Definition definition = load(start + "blobs: '" + blobs
                + "'\nresources:\n  files:\n    modes: all\n    fields: {id: string, owner: {type: string, filterable: true}}\n"
                + settings.indent(4));
        serve(definition.builder().clock(((InstantSource) () -> now).withZone(ZoneOffset.UTC)), definition::server);
    }

    private void serveOne(String settings) {
        serveFiles("", settings);
        http.put("/files/a", "{}").is(201);
    }

    private void assertFiles(long count) throws IOException {
        if (store == Store.SQLITE || store == Store.POSTGRES) {
            try (Stream<Path> all = Files.walk(folder)) {
                assertThat(all.filter(path -> path.startsWith(folder.resolve("blobs")) && Files.isRegularFile(path))
                                .count())
                        .isEqualTo(count);
            }
        }
    }

    private static String described(String text) {
        return "{'blob':{'size':" + text.length() + ",'type':'text/plain','sha256':'"
                + HexFormat.of().formatHex(Texts.sha256().digest(text.getBytes(UTF_8))) + "'}}";
    }

    private static String letters(int count) {
        return new Random(count)
                .ints(count, 'a', 'z')
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }

    @Test
    void aDownloadHasGivenItsPlaceBackWhenItsLastByteComes() {
        serveFiles("server: {limits: {concurrentRequests: 1}}\n", "blob: true");
        http.put("/files/a", "{}").is(201);
        String text = letters(300_000);
        http.put(BLOB, text, TEXT).is(201);

        for (int i = 0; i < 50; i++) {
            assertThat(http.get(BLOB).is(200).text()).isEqualTo(text);
        }
    }

    private String begin(int length) {
        return http.post(BLOB, "", TUS, "Upload-Length: " + length, "Upload-Metadata: filetype dGV4dC9wbGFpbg==,flag")
                .is(201)
                .header("Location");
    }

    @Test
    void aBlobIsPutReplacedAndDeleted() throws IOException {
        serveOne("blob: true");
        http.get(BLOB).fails(404, "not_found");
        http.put("/files/b/blob", "x", TEXT).is(404);

        http.put(BLOB, "first", TEXT).is(201).has(described("first"));
        http.put(BLOB, "", TEXT).is(200).has(described(""));
        assertThat(http.get(BLOB).is(200).text()).isEmpty();
        http.put(BLOB, "second", TEXT).is(200);

        assertThat(http.get(BLOB)
                        .is(200)
                        .has("Content-Type", "text/plain")
                        .has("Content-Length", "6")
                        .text())
                .isEqualTo("second");
        http.send("HEAD", BLOB, "").is(200).has("Content-Length", "6");
        assertFiles(1);
        http.delete(BLOB).is(204);
        http.get("/files/a").gives("{'id':'a'}");
        http.delete(BLOB).is(404);
        assertFiles(0);
    }

    @Test
    void whatTheItemSaysOfItIsReadOnlyAndSurvivesWrites() {
        serveOne("blob: true");
        http.put(BLOB, "first", TEXT).is(201);

        http.put("/files/a", "{'owner':'x'}").is(200).has(described("first"));
        http.put("/files/a", http.get("/files/a").text()).is(200).has(described("first"));
        http.merge("/files/a", "{'owner':'y'}").is(200).has(described("first"));
        http.merge("/files/a", "{'blob':{'size':1}}").is(422);
        http.put("/files/b", described("first")).is(422);
        http.get("/files/a", "fields=blob{key}").is(422);

        assertThat(http.get(BLOB).is(200).text()).isEqualTo("first");
    }

    @Test
    void rangesAndConditions() {
        serveOne("blob: true");
        String text = letters(600_000);
        http.put(BLOB, text, TEXT).is(201);
        String tag = http.get(BLOB).tag();
        Function<String, Response> range =
                bytes -> http.with("Range: bytes=" + bytes).get(BLOB);

        assertThat(range.apply("261000-523000")
                        .is(206)
                        .has("Content-Range", "bytes 261000-523000/600000")
                        .text())
                .isEqualTo(text.substring(261_000, 523_001));
        assertThat(range.apply("599998-").is(206).text()).isEqualTo(text.substring(599_998));
        assertThat(range.apply("-3").is(206).text()).isEqualTo(text.substring(599_997));
        assertThat(range.apply("5-2").is(200).text()).isEqualTo(text);
        range.apply("600000-").fails(416, "range_not_satisfiable").has("Content-Range", "bytes */600000");
        http.with("Range: bytes=0-1").with("If-Range: " + tag).get(BLOB).is(206);
        http.with("Range: bytes=0-1").with("If-Range: \"old\"").get(BLOB).is(200);
        http.with("If-None-Match: " + tag).get(BLOB).is(304);
        assertThat(http.with("Accept-Encoding: gzip")
                        .get(BLOB)
                        .lacks("Content-Encoding")
                        .text())
                .isEqualTo(text);
        http.put(BLOB, "x", TEXT, "If-None-Match: *").is(412);
        http.delete(BLOB, "If-Match: \"old\"").is(412);
        assertThat(Client.race(6, i -> http.put(BLOB, "try " + i, TEXT, "If-Match: " + tag)))
                .isEqualTo(Map.of(200, 1L, 412, 5L));
    }

    @Test
    void readersSeeOneWholeBlobOrAnother() throws IOException {
        serveOne("blob: true");
        http.put(BLOB, "0".repeat(100_000), TEXT).is(201);

        assertThat(Client.race(20, i -> {
                    if (i % 4 == 0) {
                        return http.put(BLOB, Integer.toString(i / 4).repeat(100_000), TEXT);
                    }
                    Response read = http.get(BLOB);
                    assertThat(read.text())
                            .isEqualTo(read.text().substring(0, 1).repeat(100_000));
                    return read;
                }))
                .isEqualTo(Map.of(200, 20L));
        assertFiles(1);
    }

    @Test
    void bytesThatHaveGoneMissingNeverPassForAnAnswer() throws IOException {
        Assumptions.assumeTrue(store == Store.SQLITE, "it damages a file of the folder");
        serveOne("blob: true");
        http.put(BLOB, "whole", TEXT).is(201);
        try (Stream<Path> files = Files.walk(folder.resolve("blobs"))) {
            Files.writeString(files.filter(Files::isRegularFile).findFirst().orElseThrow(), "");
        }

        assertThatThrownBy(() -> http.get(BLOB)).hasCauseInstanceOf(IOException.class);
    }

    @Test
    void theFileOfAFormIsTaken() {
        serveOne("blob: true");
        String text = letters(70_000) + "\r\n--X\r\n";
        String form =
                "--XY\r\nContent-Disposition: form-data; name='n'\r\n\r\n1\r\n--XY\r\nContent-Disposition: form-data; name='f'; filename='../f'\r\n"
                        + TEXT + "\r\n\r\n" + text;
        String type = "Content-Type: multipart/form-data; boundary=XY";

        http.put(BLOB, form, type).is(400);
        http.put(BLOB, "--XY--\r\n", type).is(400);
        http.put(BLOB, form + "\r\n--XY--\r\n", type)
                .is(201)
                .has(described(text).replace("'size'", "'name':'f','size'"));
    }

    @Test
    void whatIsRefusedOrCutShortLeavesTheBlobAsItWas() throws IOException {
        serveOne("blob: {maxBytes: 10, types: [text/plain, image/*]}");
        http.put(BLOB, "0123456789", "Content-Type: image/png").is(201);

        http.put(BLOB, "01234567890", TEXT).is(413).says("blob.maxBytes");
        http.put(BLOB, "x", "Content-Type: text/html").is(415).says("blob.types");
        http.post(BLOB, "", TUS, "Upload-Length: 11", "Upload-Metadata: filetype dGV4dC9wbGFpbg==")
                .is(413);
        String start = "PUT " + BLOB + " HTTP/1.1\nHost: x\n" + TEXT + "\n";
        assertThat(http.raw(start + "Transfer-Encoding: chunked\n\nb\n01234567890\n0\n\n"))
                .startsWith("HTTP/1.1 413");
        assertThat(http.raw(start + "Content-Length: 5\n\nabc")).doesNotStartWith("HTTP/1.1 2");
        assertThat(http.raw(start + "Transfer-Encoding: chunked\n\n3\nabc\n")).doesNotStartWith("HTTP/1.1 2");

        assertThat(http.get(BLOB).text()).isEqualTo("0123456789");
        assertFiles(1);
    }

    @Test
    void markupIsNeverShownAndNoIdIsAPath() throws IOException {
        serveOne("blob: true");
        http.put("/files/..%2F..%2Fout", "{}").is(201);

        for (String type : List.of("text/html", "image/svg+xml", "application/xhtml+xml", "text/xml")) {
            http.put("/files/..%2F..%2Fout/blob", "<script>1</script>", "Content-Type: " + type);
            http.get("/files/..%2F..%2Fout/blob")
                    .is(200)
                    .has("Content-Type", type)
                    .has("Content-Disposition", "attachment")
                    .has("Content-Security-Policy", "sandbox; default-src 'none'")
                    .has("X-Content-Type-Options", "nosniff");
        }
        http.send("HEAD", BLOB + "/..%2F..%2Fapi.yaml", "", TUS).is(404);
        assertFiles(1);
    }

    @Test
    void aBlobGoesWithItsItem() throws IOException {
        serveOne(
                "blob: true\nresources: {parts: {modes: all, parent: file, blob: true, fields: {id: string, file: {type: reference, to: files, onDelete: cascade}}}}");
        http.put("/files/b", "{}").is(201);
        http.put("/files/a/parts/p", "{}").is(201);
        Stream.of(BLOB, "/files/b/blob", "/files/a/parts/p/blob")
                .forEach(path -> http.put(path, "x", TEXT).is(201));
        http.get("/files/b/parts/p/blob").is(404);

        http.delete("/files/a").is(204);
        assertFiles(1);
        http.delete("/files").is(204);
        assertFiles(0);
        http.put("/files/a", "{}").is(201);
        http.get(BLOB).is(404);
    }

    @Test
    void aSoftlyDeletedItemKeepsItsBlob() {
        serveOne("blob: true\nsoftDelete: true");
        http.put(BLOB, "kept", TEXT).is(201);
        http.delete("/files/a").is(204);
        http.get(BLOB).is(404);

        http.post("/files/a/_restore", "").is(200);

        assertThat(http.get(BLOB).is(200).text()).isEqualTo("kept");
    }

    @Test
    void theRulesOfTheItemHold() {
        serveFiles(
                Tokens.AUTH,
                "blob: true\naccess: [{who: authenticated, where: '{owner: $auth.sub}'}, {who: 'role:guest', modes: read}]");
        Client ann = http.with(Tokens.as("ann"));
        ann.put("/files/a", "{'owner':'ann'}").is(201);
        ann.put(BLOB, "mine", TEXT).is(201);
        String upload = ann.post(BLOB, "", TUS, "Upload-Length: 1").is(201).header("Location");
        Client bob = http.with(Tokens.as("bob"));
        bob.put("/files/b", "{'owner':'bob'}").is(201);
        Client guest = http.with(Tokens.as("eve", "guest"));

        http.get(BLOB).is(401);
        bob.get(BLOB).is(404);
        bob.patch(upload, "x", TUS, PART, "Upload-Offset: 0").is(404);
        bob.patch(upload.replace("/a/", "/b/"), "x", TUS, PART, "Upload-Offset: 0")
                .is(404);
        guest.put(BLOB, "x", TEXT).is(403);
        guest.delete(BLOB).is(403);

        assertThat(guest.get(BLOB).is(200).text()).isEqualTo("mine");
    }

    @Test
    void anUploadComesInParts() throws IOException {
        serveOne("blob: true");
        http.put(BLOB, "old", TEXT).is(201);
        String text = letters(700_000);
        http.send("OPTIONS", BLOB, "").has("Tus-Version", "1.0.0");
        http.post(BLOB, "", "Upload-Length: 1").is(412);
        String upload = begin(text.length());

        http.patch(upload, text.substring(0, 10), TUS, PART, "Upload-Offset: 0")
                .is(204)
                .has("Upload-Offset", "10");
        http.raw("PATCH " + upload + " HTTP/1.1\nHost: x\n" + TUS + "\n" + PART
                + "\nUpload-Offset: 10\nContent-Length: 699990\n\n" + text.substring(10, 300_000));
        http.send("HEAD", upload, "", TUS)
                .is(200)
                .has("Upload-Offset", "300000")
                .has("Upload-Length", "700000");
        http.patch(upload, "x", TUS, PART, "Upload-Offset: 10").fails(409, "offset_mismatch");
        http.patch(upload, "x", TUS, TEXT, "Upload-Offset: 300000").is(415);
        assertThat(http.get(BLOB).text()).isEqualTo("old");
        http.patch(upload, text.substring(300_000), TUS, PART, "Upload-Offset: 300000")
                .is(204)
                .has("Upload-Offset", "700000");

        http.get("/files/a").has(described(text));
        assertThat(http.get(BLOB).text()).isEqualTo(text);
        assertThat(http.with("Range: bytes=299998-300002").get(BLOB).text())
                .isEqualTo(text.substring(299_998, 300_003));
        http.send("HEAD", upload, "", TUS).has("Upload-Offset", "700000");
        assertFiles(1);
    }

    @Test
    void anUploadThatIsCancelledOrLapsesIsRemoved() throws IOException {
        serveOne("blob: true");
        String cancelled = begin(2);
        String lapsed = begin(2);
        Stream.of(cancelled, lapsed)
                .forEach(upload ->
                        http.patch(upload, "x", TUS, PART, "Upload-Offset: 0").is(204));
        http.patch(lapsed, "yz", TUS, PART, "Upload-Offset: 1").is(413);

        http.delete(cancelled, TUS).is(204);
        assertThat(api.sweep()).isZero();
        now = now.plus(Duration.ofHours(26));

        http.send("HEAD", lapsed, "", TUS).is(404);
        assertThat(api.sweep()).isOne();
        assertFiles(0);
    }
}

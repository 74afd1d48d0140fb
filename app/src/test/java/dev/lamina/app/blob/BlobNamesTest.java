package dev.lamina.app.blob;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.BlobEndpoint;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.call.Options;
import dev.lamina.value.Value;
import io.tus.java.client.TusClient;
import io.tus.java.client.TusUpload;
import io.tus.java.client.TusUploader;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.util.OptionalLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An upload keeps its file name, and tus keeps its metadata. */
class BlobNamesTest extends OnEachStore {
    private static final String BLOB = "/files/a/blob";
    private static final String TUS = "Tus-Resumable: 1.0.0";

    @BeforeEach
    void start() {
        serve("blobs: 'memory:'\nresources: {files: {blob: true, fields: {id: string}}}");
        http.put("/files/a", "{}").is(201);
    }

    private Value name() {
        return http.get("/files/a").body().asObject().get("blob").asObject().find("name");
    }

    @Test
    void theNameComesFromContentDispositionAndGoesWithItsBlob() {
        http.put(BLOB, "x", "Content-Disposition: attachment; filename*=UTF-8''r%C3%A9sum%C3%A9.pdf")
                .is(201);

        assertThat(name()).isEqualTo(Value.of("résumé.pdf"));
        http.get(BLOB)
                .has(
                        "Content-Disposition",
                        "attachment; filename=\"r_sum_.pdf\"; filename*=UTF-8''r%C3%A9sum%C3%A9.pdf");
        http.get("/files", "filter={'blob.name': 'résumé.pdf'}").ids("a");

        http.put(BLOB, "y").is(200);
        assertThat(name()).isNull();
        http.get(BLOB).has("Content-Disposition", "attachment");
    }

    @Test
    void theNameComesFromAFormWithoutItsFolder() {
        String form = """
                --b
                Content-Disposition: form-data; name='f'; filename='C:\\docs\\日本 %22x%22.txt'
                Content-Type: text/plain

                hello
                --b--
                """.replace("\n", "\r\n");

        http.put(BLOB, form, "Content-Type: multipart/form-data; boundary=b").is(201);

        assertThat(name()).isEqualTo(Value.of("日本 \"x\".txt"));
        assertThat(http.get(BLOB).header("Content-Disposition")).startsWith("inline; filename=");
    }

    @Test
    void aNameCannotAddAHeaderOrNameAFolder() {
        BlobEndpoint blob = api.resource("files").blob("a", Options.options());

        blob.named("../a\r\nSet-Cookie: b\u0000\u202e").put(InputStream.nullInputStream(), "a/b", OptionalLong.empty());
        http.get(BLOB).lacks("Set-Cookie").has("Content-Disposition", "attachment; filename=\"aSet-Cookie: b\"");

        blob.named("😀".repeat(300)).put(InputStream.nullInputStream(), "a/b", OptionalLong.empty());
        assertThat(name()).isEqualTo(Value.of("😀".repeat(255)));

        blob.named("a/..").put(InputStream.nullInputStream(), "a/b", OptionalLong.empty());
        assertThat(name()).isNull();
    }

    @Test
    void tusGivesItsMetadataBackBeforeAndAfterTheLastByte() {
        String metadata = "filename w6kudHh0,private";
        String upload = http.post(BLOB, "", TUS, "Upload-Length: 1", "Upload-Metadata: " + metadata)
                .is(201)
                .header("Location");
        http.send("HEAD", upload, "", TUS).has("Upload-Metadata", metadata);

        http.post(
                        upload,
                        "x",
                        TUS,
                        "X-HTTP-Method-Override: PATCH",
                        "Upload-Offset: 0",
                        "Content-Type: application/offset+octet-stream")
                .is(204);

        http.post(upload, "", TUS, "X-HTTP-Method-Override: HEAD")
                .has("Upload-Metadata", metadata)
                .has("Upload-Offset", "1");
        assertThat(name()).isEqualTo(Value.of("é.txt"));
        assertThat(http.get("/files/a").text()).doesNotContain("private");
    }

    @Test
    void theOverrideOfTusReachesNoOtherRoute() {
        http.post("/files/a", "", TUS, "X-HTTP-Method-Override: DELETE").is(405);
    }

    @Test
    void tusJavaClientUploadsAFile() throws Exception {
        TusClient client = new TusClient();
        client.setUploadCreationURL(URI.create(http.base() + BLOB).toURL());
        TusUploader uploader = client.createUpload(new TusUpload(
                Files.writeString(folder.resolve("note.txt"), "hello").toFile()));
        uploader.setChunkSize(2);
        uploader.setRequestPayloadSize(2);

        while (uploader.uploadChunk() >= 0) {
            assertThat(uploader.getOffset()).isPositive();
        }
        uploader.finish();

        assertThat(http.get(BLOB).text()).isEqualTo("hello");
        assertThat(name()).isEqualTo(Value.of("note.txt"));
    }
}

package dev.lamina.app.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Program;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.call.Options;
import dev.lamina.http.RestServer;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BackupTest extends Served {
    private static final String YAML = """
        title: ${TITLE:-Notes}
        resources:
          teams: {fields: {id: integer, lead: {type: reference, to: people}}}
          people:
            history: true
            softDelete: true
            blob: true
            schema: {allOf: [{$ref: person.json}, {fields: {team: {type: reference, to: teams}}}]}
        """;
    private static final String PERSON = """
        {"properties": {"id": {"type": "string"}, "born": {"type": "string", "format": "date-time", "x-lamina": {"filterable": true}}%s}}""";

    private String url;

    @Override
    public String newDatabase() {
        return url;
    }

    private String file() {
        return folder.resolve("api.yaml").toString();
    }

    private String archive() {
        return folder.resolve("backup.gz").toString();
    }

    private void fill(Store store) throws IOException {
        url = store.newDatabase(folder);
        Files.writeString(folder.resolve("person.json"), PERSON.formatted(", \"pin\": {\"writeOnly\": true}"));
        serve(withBlobs("source"));
        http.post(
                        "/people",
                        "[{'id':'ann','pin':'hunter2','born':'2000-01-01T00:00:00Z','more':[1.5,9007199254740993,null,'\\u2028é😀']},{'id':'bob'},{'id':'cy'}]")
                .is(201);
        http.put("/teams/1", "{'lead':'ann'}").is(201);
        http.patch("/people/ann", "{'team':1}").is(200);
        http.put("/people/ann/blob", "x".repeat(500_000), "Content-Type: text/plain")
                .is(201);
        http.put("/people/cy/blob", "", "Content-Type: text/plain").is(201);
        http.delete("/people/bob").is(204);
        Files.writeString(folder.resolve("person.json"), PERSON.formatted(""));
    }

    private String withBlobs(String name) {
        return "blobs: files:" + folder.resolve(name) + "\n" + YAML;
    }

    private static List<String> answers(Client client) {
        return Stream.of(
                        "/people",
                        "/teams?fields=lead%7Bteam%7D",
                        "/people/ann/_history",
                        "/people/ann/blob",
                        "/people/cy/blob",
                        Client.url("/people", "filter={born:{$lt:'2001-01-01T00:00:00Z'}}"))
                .map(path -> client.get(path).is(200).text())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"SQLITE, POSTGRES", "POSTGRES, MONGO", "MONGO, SQLITE"})
    void anotherStoreGivesTheSameAnswersAfterARestore(Store from, Store to) throws IOException {
        fill(from);
        serve(withBlobs("source"));
        assertThat(Program.run(0, "backup", file(), archive(), "--storage", url).out())
                .contains("and 2 blobs");

        String target = to.newDatabase(folder);
        Definition restored = load(withBlobs("target"));
        assertThat(Program.run(0, "restore", file(), archive(), "--storage", target)
                        .out())
                .startsWith("Restored and verified");
        try (Api copy = restored.open(target);
                RestServer server = restored.server(copy).port(0).start()) {
            Client client = new Client(server.uri());
            assertThat(answers(client)).isEqualTo(answers(http)).noneMatch(text -> text.contains("hunter2"));
            assertThat(copy.resource("people")
                            .account(Value.of("ann"))
                            .orElseThrow()
                            .get("pin")
                            .asString())
                    .isEqualTo("hunter2");
            client.post("/people/bob/_restore", "").gives("{'id':'bob'}");
        }
        assertThat(Program.run(1, "restore", file(), archive(), "--storage", target)
                        .err())
                .contains("is not empty", "Nothing was restored");
    }

    @Test
    void aDamagedArchiveIsRefusedBeforeAnythingIsWritten() throws IOException {
        fill(Store.SQLITE);
        Program.run(0, "backup", file(), archive(), "--storage", url);
        byte[] whole = Files.readAllBytes(Path.of(archive()));
        String text = unzipped();
        List<byte[]> damaged = new ArrayList<>(List.of(
                new byte[0],
                "text".getBytes(UTF_8),
                zipped(text.replace("hunter2", "hunter3")),
                zipped(text.replace("eHh4", "eHh5")),
                zipped(text.replace("{\"is\":\"end\"}\n", "")),
                zipped(text.replace("\"path\":\"teams", "\"path\":\"te\\\"ams"))));
        IntStream.of(10, whole.length / 2, whole.length - 1)
                .forEach(length -> damaged.add(Arrays.copyOf(whole, length)));
        load(withBlobs("target"));
        for (byte[] bytes : damaged) {
            Files.write(Path.of(archive()), bytes);
            assertThat(Program.run(
                                    1,
                                    "restore",
                                    file(),
                                    archive(),
                                    "--storage",
                                    "sqlite:" + folder.resolve("target.db"))
                            .err())
                    .startsWith("lamina: the archive is damaged");
        }
        assertThat(folder.resolve("target.db")).doesNotExist();
        assertThat(folder.resolve("target")).doesNotExist();
    }

    private String unzipped() throws IOException {
        try (InputStream text = new GZIPInputStream(Files.newInputStream(Path.of(archive())))) {
            return new String(text.readAllBytes(), UTF_8);
        }
    }

    private static byte[] zipped(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    @Test
    void theDefinitionComesBackAsItWasWritten() throws IOException {
        fill(Store.SQLITE);
        Program.run(0, "backup", file(), archive(), "--storage", url);
        Path elsewhere = folder.resolve("elsewhere/new.yaml");
        Program.run(0, "restore", elsewhere.toString(), archive(), "--storage", Store.SQLITE.newDatabase(folder));
        assertThat(elsewhere).hasContent(withBlobs("source"));
        assertThat(elsewhere.resolveSibling("person.json")).hasContent(PERSON.formatted(""));
    }

    @Test
    void aBackupReplacesOnlyABackupAndNeedsItsDatabase() throws IOException {
        fill(Store.SQLITE);
        Program.run(0, "backup", file(), archive(), "--storage", url);
        Program.run(0, "backup", file(), archive(), "--storage", url);
        String before = unzipped();
        assertThat(Program.run(2, "backup", file(), file(), "--storage", url).err())
                .contains("is not a backup");
        assertThat(Program.run(1, "backup", file(), archive(), "--storage", url + "x")
                        .err())
                .contains("there is no file");
        assertThat(unzipped()).isEqualTo(before);
    }

    @Test
    void aMissingBlobIsNamedAndTheRestIsSaved() throws IOException {
        fill(Store.SQLITE);
        load(withBlobs("empty"));
        assertThat(Program.run(1, "backup", file(), archive(), "--storage", url).err())
                .contains("lacks 1 of the blobs", "people \"ann\"");
        Program.run(0, "restore", file(), archive(), "--storage", Store.SQLITE.newDatabase(folder));
    }

    @Test
    void itemsThatAwaitAMigrationAreSavedToo() throws IOException {
        url = Store.SQLITE.newDatabase(folder);
        serve("resources: {notes: {history: true, fields: {id: string, name: string}}}");
        http.put("/notes/a", "{'name':'Ann'}").is(201);
        Definition renamed = load(
                "resources: {pages: {was: notes, history: true, fields: {id: string, title: {type: string, was: name}}}}");
        String target = Store.SQLITE.newDatabase(folder);
        Program.run(0, "backup", file(), archive(), "--storage", url);
        Program.run(0, "restore", file(), archive(), "--storage", target);
        Program.run(0, "migrate", file(), "--storage", target);
        try (Api copy = renamed.open(target)) {
            assertThat(copy.resource("pages")
                            .history("a", Options.options())
                            .items()
                            .getFirst()
                            .document()
                            .get("item"))
                    .isEqualTo(ObjectValue.of("id", "a", "title", "Ann"));
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = Store.class,
            names = {"SQLITE", "POSTGRES"})
    void writesDuringABackupAreNotInItAndDeleteNoBlobOfIt(Store store) throws IOException {
        fill(store);
        List<ObjectValue> records = new ArrayList<>();
        List<String> damaged = load(withBlobs("source"))
                .builder(url)
                .backup(
                        ObjectValue.EMPTY,
                        record -> {
                            records.add(record);
                            if (record.get("is").asString().equals("item")
                                    && record.get("document").asObject().has("lead")) {
                                http.put("/people/ann/blob", "new", "Content-Type: text/plain")
                                        .is(200);
                                http.put("/people/late", "{}").is(201);
                                assertThat(api.sweep()).isZero();
                            }
                        },
                        line -> {});
        assertThat(damaged).isEmpty();
        assertThat(records.toString()).contains("\"size\":500000").doesNotContain("\"late\"");
        assertThat(api.sweep()).isOne();
    }

    @Test
    void aResourceThatTheFirstReleaseLeftIsSavedToo() throws IOException {
        url = Store.SQLITE.newDatabase(folder);
        try (Storage storage = StorageProvider.of(url).open(url)) {
            storage.open(StoredTable.untyped("gone", Kind.STRING, Optional.empty()))
                    .insert(
                            StoredTable.context(),
                            List.of(new Item(ObjectValue.of("id", "left"), "tag", Instant.EPOCH)));
        }
        load("resources: {notes: {fields: {id: string}}}");
        Program.run(0, "backup", file(), archive(), "--storage", url);
        assertThat(unzipped()).contains("{\"id\":\"left\"}");
    }
}

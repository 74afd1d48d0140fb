package dev.lamina.app.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.query.json.Json;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bson.BsonDocument;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Stored data must open, whole, in every later release. */
@ParameterizedClass
@EnumSource(value = Store.class, names = "MEMORY", mode = EnumSource.Mode.EXCLUDE)
class LayoutTest extends Served {
    private static final Path KEPT = Path.of("src/test/resources/layout-1");

    @Parameter
    Store store;

    private String url;

    @Override
    public String newDatabase() {
        return url;
    }

    @BeforeEach
    void restore() throws IOException {
        url = store.newDatabase(folder);
        switch (store) {
            case POSTGRES -> TestPostgres.execute(url, Files.readString(KEPT.resolve("postgres.sql")));
            case MONGO -> {
                try (MongoClient client = MongoClients.create(url)) {
                    Files.readAllLines(KEPT.resolve("mongo.ndjson")).stream()
                            .map(BsonDocument::parse)
                            .forEach(line -> client.getDatabase(new ConnectionString(url).getDatabase())
                                    .getCollection(line.getString("collection").getValue(), BsonDocument.class)
                                    .insertOne(line.getDocument("document")));
                }
            }
            default -> Files.copy(KEPT.resolve("store.sqlite"), Path.of(url.replaceFirst("^sqlite:", "")));
        }
    }

    @Test
    void version1GivesTheAnswersItGaveAndTakesWrites() throws IOException {
        serve(definition());
        ObjectValue answers =
                Json.read(Files.readString(KEPT.resolve("answers.json"))).asObject();

        assertThat(answers.members())
                .hasSize(7)
                .allSatisfy((path, answer) ->
                        assertThat(http.get(path).is(200).body()).isEqualTo(answer));
        assertThat(http.get("/users/ann/pages/1/blob").text()).isEqualTo("\"bytes\"");
        assertThat(stored("users", "ann").get("password").asString()).startsWith("$2");
        http.post("/users/ann/pages/2/_restore", "").has("{'text':'gone'}");
        http.post("/users", "{'id':'c','name':'Bob'}").is(409);
        http.patch(
                        "/users/ann",
                        "{'score':1}",
                        "If-Match: " + http.get("/users/ann").tag())
                .is(200);
    }

    @Test
    void whatVersion1DeletedSoftlyStaysHiddenWithoutSoftDelete() throws IOException {
        String definition = definition().replace("softDelete: true", "");

        // The first start searches the items, and the second reads what the first recorded.
        for (int start = 0; start < 2; start++) {
            serve(definition);
            http.get("/users/ann/pages/2").is(404);
            http.get("/users/ann/pages").ids("1");
        }
    }

    private static String definition() throws IOException {
        return "blobs: files:" + KEPT.resolve("blobs").toAbsolutePath() + "\n"
                + Files.readString(KEPT.resolve("api.yaml"));
    }
}

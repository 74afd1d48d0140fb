package dev.lamina.mongo;

import static dev.lamina.call.Options.options;
import static dev.lamina.mongo.FakeDeploymentServer.failure;
import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.password;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoCompressor;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Import;
import dev.lamina.error.Issues;
import dev.lamina.resource.Resource;
import dev.lamina.resource.SoftDeleteRules;
import dev.lamina.schema.ObjectType;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Storage;
import dev.lamina.value.ObjectValue;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.ConsoleHandler;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Lamina sends to a server that is unusual or under strain. The stand-in only poses as one, as in {@link CommandsTest}. */
class DeploymentTest {
    private static final ObjectType THING =
            object().field("id", string().filterable()).field("name", string().filterable());
    private static final Set<String> WRITES = Set.of("insert", "update", "delete", "create", "createIndexes");

    private final FakeDeploymentServer server = new FakeDeploymentServer();
    private final List<String> logged = new CopyOnWriteArrayList<>();
    private final Logger logger = Logger.getLogger("dev.lamina");
    private final Handler handler = new ConsoleHandler() {
        @Override
        public synchronized void publish(LogRecord record) {
            logged.add(getFormatter().formatMessage(record));
        }
    };

    @BeforeEach
    void listen() {
        logger.addHandler(handler);
    }

    @AfterEach
    void stop() {
        logger.removeHandler(handler);
        server.close();
    }

    private Endpoint things(String url, ObjectType type) {
        return Api.builder()
                .storage(server.open(url))
                .withoutSweeps()
                .resource(Resource.of("things", type))
                .open()
                .resource("things")
                .as(Caller.SYSTEM);
    }

    private Endpoint things(ObjectType type) {
        return things(server.url("shop"), type);
    }

    private List<BsonDocument> indexCommands() {
        return server.sent.stream()
                .filter(command -> new BsonString("things").equals(command.get("createIndexes")))
                .toList();
    }

    private static Import.Report upsert(Endpoint endpoint, List<ObjectValue> documents) {
        return endpoint.importRows(
                rows -> documents.forEach(
                        document -> rows.accept(new Import.Row(1, document, Set.of(), new Issues(), path -> 0))),
                new Import(false, true, false, (doing, count) -> {}));
    }

    @Test
    void anUpsertHashesBeforeItsTransactionAndCountsARetryOnce() {
        Endpoint things = things(THING.field("password", password().cost(4)));
        things.create(ObjectValue.of("id", "a", "password", "old"));
        server.sent.clear();
        server.nextAnswers.put("insert", failure(112, "TransientTransactionError"));

        Import.Report report = upsert(
                things,
                List.of(ObjectValue.of("id", "b", "password", "new"), ObjectValue.of("id", "a", "password", "newer")));

        assertThat(List.of(report.created(), report.changed())).containsExactly(1L, 1L);
        // Each hashing has a salt of its own, so two equal hashes show that the transaction did none.
        List<BsonValue> hashes = server.sent.stream()
                .filter(command -> command.containsKey("insert"))
                .map(command ->
                        command.getArray("documents").getFirst().asDocument().get("password"))
                .toList();
        assertThat(hashes).hasSize(2).containsOnly(hashes.getFirst());
        assertThat(things.verify("id", "a", "password", "newer")).isPresent();
        assertThat(things.verify("id", "b", "password", "new")).isPresent();
    }

    @Test
    void anUpsertKeepsItsTransactionsShort() {
        Endpoint things = things(THING);
        server.sent.clear();

        upsert(
                things,
                IntStream.range(0, 250)
                        .mapToObj(i -> ObjectValue.of("id", "i" + i))
                        .toList());

        assertThat(server.names()).filteredOn("commitTransaction*"::equals).hasSize(3);
    }

    @Test
    void aTransactionThatTheServerKeepsEndingIsGivenUp() {
        Endpoint things = things(THING);
        server.script = command -> command.equals("insert") ? failure(251, "TransientTransactionError") : null;

        assertThatThrownBy(() -> upsert(things, List.of(ObjectValue.of("id", "a"))))
                .hasMessageContaining("transactionLifetimeLimitSeconds");
        assertThat(server.names()).filteredOn("insert*"::equals).hasSize(3);
    }

    @Test
    void anIndexWaitsForAMajorityAndSaysThatItWaits() {
        Deadline giveUp = Deadline.after(Duration.ofMinutes(1));
        server.script = command -> {
            while (command.equals("createIndexes") && logged.isEmpty()) {
                giveUp.backOff(8);
            }
            return null;
        };

        things(THING);

        assertThat(logged.getFirst()).startsWith("Waiting for MongoDB to build the index on name");
        assertThat(indexCommands())
                .singleElement()
                .satisfies(command -> assertThat(command.get("commitQuorum")).isEqualTo(new BsonString("majority")));
    }

    @Test
    void aUniqueIndexThatIsListedIsStillWaitedFor() {
        ObjectType type = THING.field("code", string().unique());
        things(type);
        server.sent.clear();
        server.nextAnswers.put("createIndexes", failure(11000, "none"));

        assertThatThrownBy(() -> things(type)).hasMessageContaining("cannot make code of things unique");
        assertThat(indexCommands()).singleElement().asString().contains("\"unique\": true");
    }

    @ParameterizedTest
    @ValueSource(strings = {"admin", "local", "config"})
    void theServersOwnDatabasesGetNoTransactionAndAWarning(String database) {
        Storage storage = server.open(server.url(database));

        assertThat(storage.hasTransactions()).isFalse();
        assertThat(storage.describe()).endsWith("(without transactions)");
        assertThat(logged).singleElement().asString().contains(database, "authSource=admin");
        assertThat(MongoProvider.address(server.url(database))
                        .settings()
                        .build()
                        .getRetryWrites())
                .isEqualTo(!database.equals("local"));
    }

    @Test
    void aCompressorWithoutItsLibraryIsLeftOut() {
        String url = server.url("shop") + "&compressors=zstd,snappy,zlib";

        assertThat(MongoProvider.address(url).settings().build().getCompressorList())
                .map(MongoCompressor::getName)
                .containsExactly("zlib");
        assertThat(logged).hasSize(2).first().asString().contains("zstd is not used");
        assertThat(things(url, THING).list(options()).items()).isEmpty();
    }

    @Test
    void onlyThePrimaryMayBePreferred() {
        assertThat(things(server.url("shop") + "&readPreference=primary", THING)
                        .list(options())
                        .items())
                .isEmpty();
        assertThatThrownBy(() -> server.open(server.url("shop") + "&readPreference=secondaryPreferred"))
                .hasMessageContaining("must be primary");
    }

    @Test
    void aNumericKeyInAnArrayGetsNoIndexAndCanBeFiltered() {
        ObjectType cell = object().field("0", string().filterable());
        Endpoint things =
                things(object().field("id", string()).field("rows", array(cell)).field("one", cell));
        things.create(ObjectValue.of("id", "a", "rows", List.of(Map.of("0", "x"), Map.of("0", "y"))));

        assertThat(indexCommands())
                .map(command -> command.getArray("indexes")
                        .getFirst()
                        .asDocument()
                        .getDocument("key")
                        .getFirstKey())
                .containsExactly("one.0");
        assertThat(things.list(options().filter("{rows.0: \"y\"}")).items()).hasSize(1);
    }

    @Test
    void aUserWhoMayOnlyReadIsServed() {
        try (MongoClient client = MongoClients.create(server.url("shop"))) {
            client.getDatabase("shop")
                    .getCollection("things", BsonDocument.class)
                    .insertOne(BsonDocument.parse("{_id: 'a', name: 'Ann', _deleted: false}"));
        }
        server.script = command -> WRITES.contains(command) ? failure(13, "none") : null;

        Endpoint things = things(THING);

        assertThat(server.names())
                .as("no search for deleted items, which each start would repeat")
                .doesNotContain("aggregate");
        assertThat(things.list(options().filter("{name: \"Ann\"}")).documents())
                .containsExactly(ObjectValue.of("id", "a", "name", "Ann"));
        assertThat(logged).singleElement().asString().contains("may not add indexes to things");
        assertThatThrownBy(() -> things.create(ObjectValue.of("id", "b")))
                .hasMessage("The database does not permit this");
        assertThatThrownBy(() -> things(THING.field("code", string().unique())))
                .hasMessageContaining("may not add an index");
    }

    @Test
    void aBackupReadsEachCollectionFromOneSnapshot() {
        server.wireVersion = 13;
        Api.Builder builder = Api.builder()
                .storage(server.open(server.url("shop")))
                .withoutSweeps()
                .resource(Resource.of("things", THING))
                .resource(Resource.of("others", THING));
        builder.open().resource("things").create(ObjectValue.of("id", "a"));
        builder.backup(
                ObjectValue.EMPTY,
                record -> {
                    if (record.get("is").asString().equals("table")
                            && record.get("path").asString().equals("things")) {
                        server.sent.clear();
                    }
                },
                line -> {});
        List<BsonDocument> finds = server.sent.stream()
                .filter(command -> command.containsKey("find"))
                .toList();
        assertThat(finds).hasSize(2).allSatisfy(find -> {
            assertThat(find.getDocument("readConcern").getString("level").getValue())
                    .isEqualTo("snapshot");
            assertThat(find.get("lsid")).isEqualTo(finds.getFirst().get("lsid"));
            assertThat(find).doesNotContainKey("txnNumber");
        });
    }

    @Test
    void aReleasedValueHasAnIndexThatEndsInTheTimeOfDeletion() {
        Api.builder()
                .storage(server.open(server.url("shop")))
                .withoutSweeps()
                .resource(Resource.of("things", THING.field("name", string().unique()))
                        .softDelete(SoftDeleteRules.DEFAULT.releaseUnique()))
                .open()
                .close();
        BsonDocument index =
                indexCommands().getFirst().getArray("indexes").getFirst().asDocument();
        assertThat(index.getDocument("key").keySet()).containsExactly("name", "_deleted");
        assertThat(index.getBoolean("unique").getValue()).isTrue();
        assertThat(index.get("partialFilterExpression"))
                .isEqualTo(BsonDocument.parse("{name: {$type: ['string', 'objectId']}}"));
    }
}

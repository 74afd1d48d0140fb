package dev.lamina.mongo;

import static dev.lamina.call.Options.options;
import static dev.lamina.mongo.FakeDeploymentServer.failure;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.reference;
import static dev.lamina.schema.Types.serial;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import de.bwaldvogel.mongo.bson.Document;
import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Resource;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Storage;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Map;
import org.bson.BsonDocument;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * What is sent for transactions, deadlines and partial indexes, none of which the stand-in carries out. Here it poses as
 * a replica set and answers as it is told to, so this shows what Lamina asks for, and not what a server then does.
 */
class CommandsTest {
    private final FakeDeploymentServer server = new FakeDeploymentServer();
    private final List<BsonDocument> sent = server.sent;
    private final Map<String, Document> nextAnswers = server.nextAnswers;
    private Endpoint users;

    @BeforeEach
    void start() {
        Storage storage = server.open(server.url("shop"));

        Resource posts = Resource.of(
                        "posts",
                        object().field("id", string())
                                .field("user", reference("users").onDelete(OnDelete.CASCADE)))
                .parent("user");
        Resource seats = Resource.of(
                        "seats",
                        object().field("id", string())
                                .field("row", integer())
                                .field("at", time())
                                .field("code", string().unique()))
                .unique("row", "at");
        users = Api.builder()
                .storage(storage)
                .resource(Resource.of("users", object().field("id", string())).resource(posts))
                .resource(seats)
                .open()
                .resource("users");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static void assertHolds(BsonDocument found, String wanted) {
        assertThat(found).containsAllEntriesOf(BsonDocument.parse(wanted));
    }

    @Test
    void uniqueIndexesLeaveOutNullAndAbsent() {
        List<BsonDocument> indexes = sent.stream()
                .filter(command -> command.containsKey("createIndexes")
                        && command.getString("createIndexes").getValue().equals("seats"))
                .map(command -> command.getArray("indexes").getFirst().asDocument())
                .toList();

        assertThat(indexes).hasSize(3);
        assertHolds(indexes.get(0), "{key: {code: NumberLong(1)}, unique: true, sparse: true}");
        assertHolds(
                indexes.get(1),
                "{key: {row: NumberLong(1), at: NumberLong(1)}, unique: true, partialFilterExpression: {row: {$type: 'number'}, at: {$type: 'date'}}}");
        assertThat(indexes.get(2).getDocument("key").keySet()).containsExactly("row", "at", "_id");
    }

    @Test
    void eachCommandCarriesTheDeadlineAndEachWriteWaitsForTheJournal() {
        sent.clear();
        users.create(ObjectValue.of("id", "a"));
        users.put("a", ObjectValue.EMPTY, options());
        users.list(options().fields("posts").skip(9).total(true));

        assertThat(server.names()).containsExactly("insert", "find", "find", "update", "find", "aggregate");
        assertThat(sent)
                .allSatisfy(command ->
                        assertThat(command.getNumber("maxTimeMS").longValue()).isBetween(1L, 30_000L));
        assertHolds(sent.getFirst(), "{writeConcern: {w: 'majority', j: true}}");
    }

    @Test
    void aReferenceIsHeldAndACascadeIsOneTransaction() {
        users.create(ObjectValue.of("id", "a"));
        sent.clear();
        users.under("a", "posts").create(ObjectValue.of("id", "p"));

        assertThat(server.names()).containsExactly("find", "find*", "update*", "insert*", "commitTransaction*");
        assertThat(sent)
                .allSatisfy(command ->
                        assertThat(command.getNumber("maxTimeMS").longValue()).isBetween(1L, 30_000L));
        assertHolds(sent.get(1), "{startTransaction: true, readConcern: {level: 'snapshot'}}");
        assertHolds(
                sent.get(2).getArray("updates").getFirst().asDocument(),
                "{q: {_id: {$in: ['a']}}, u: {$inc: {'_lamina.held': 1}}, multi: true}");
        assertThat(sent.get(4).getDocument("writeConcern").getString("w").getValue())
                .isEqualTo("majority");

        sent.clear();
        users.delete("a", options());
        assertThat(server.names()).allMatch(name -> name.endsWith("*")).containsOnlyOnce("commitTransaction*");
        assertThat(sent.stream()
                        .filter(command -> command.containsKey("delete"))
                        .map(command -> command.getString("delete").getValue()))
                .containsExactly("users.posts", "users");
    }

    @Test
    void aConflictRunsTheWorkAgainAndAnUnknownCommitOnlyTheCommit() {
        nextAnswers.put("insert", failure(112, "TransientTransactionError"));
        nextAnswers.put("commitTransaction", failure(64, "UnknownTransactionCommitResult"));
        sent.clear();

        users.createAll(List.of(ObjectValue.of("id", "a"), ObjectValue.of("id", "b")), options());

        assertThat(server.names())
                .containsExactly("insert*", "abortTransaction*", "insert*", "commitTransaction*", "commitTransaction*");
    }

    @Test
    void aSerialIdIsTakenOutsideTheTransaction() {
        Endpoint tickets = Api.builder()
                .storage(server.open(server.url("desk")))
                .resource(Resource.of("tickets", object().field("id", serial())))
                .open()
                .resource("tickets");
        sent.clear();
        tickets.transaction(
                inside -> tickets.within(inside).createAll(List.of(ObjectValue.EMPTY, ObjectValue.EMPTY), options()));
        assertThat(server.names()).containsExactly("findAndModify", "insert*", "commitTransaction*");
        assertHolds(
                sent.getFirst(),
                "{findAndModify: '_lamina', query: {_id: 'serial tickets'}, update: {$inc: {value: NumberLong(2)}}, upsert: true, new: false, writeConcern: {w: 'majority', j: true}}");
    }

    @Test
    void aServersFailuresBecomeOurs() {
        Map.of(
                        50,
                        Failure.DEADLINE_EXCEEDED,
                        10334,
                        Failure.TOO_LARGE,
                        121,
                        Failure.INVALID_DOCUMENT,
                        11000,
                        Failure.DUPLICATE)
                .forEach((code, wanted) -> {
                    nextAnswers.put("insert", failure(code, "none"));

                    assertThat(catchThrowableOfType(
                                            LaminaException.class, () -> users.create(ObjectValue.of("id", "a")))
                                    .failure())
                            .isEqualTo(wanted);
                });
    }
}

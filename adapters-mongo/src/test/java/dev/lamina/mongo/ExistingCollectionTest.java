package dev.lamina.mongo;

import static dev.lamina.call.Options.options;
import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.reference;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Answer;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Filter;
import dev.lamina.resource.Resource;
import dev.lamina.testkit.databases.TestMongo;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A collection that another program made, and still writes. */
class ExistingCollectionTest {
    private static final String A = "65a000000000000000000001";
    private static final String B = "65a000000000000000000002";
    private static final String FIRST = """
            {_id: ObjectId('%s'), n: 1, price: NumberDecimal('9.99'), tags: [], at: ISODate('2024-01-01T00:00:00Z'),
             id: 'shadowed', __v: 0, photo: BinData(0, 'AQI='), parts: [{_id: ObjectId('%s'), n: 1}]}""".formatted(A, B);

    private MongoClient client;
    private MongoCollection<BsonDocument> collection;
    private Api api;
    private Endpoint things;

    @BeforeEach
    void start() {
        String url = TestMongo.newDatabase();
        client = MongoClients.create(url);
        collection = client.getDatabase(new ConnectionString(url).getDatabase())
                .getCollection("Old Things", BsonDocument.class);
        collection.insertMany(List.of(
                BsonDocument.parse(FIRST),
                BsonDocument.parse("{_id: ObjectId('%s'), n: NumberLong(2), boss: ObjectId('%s')}".formatted(B, A))));
        api = Api.builder()
                .storage(url)
                .resource(Resource.of(
                                "things",
                                object().field("id", id())
                                        .field("n", integer().filterable().sortable())
                                        .field("price", number().filterable())
                                        .field("at", time())
                                        .field("tags", array(integer()))
                                        .field("parts", array(object().field("n", integer())))
                                        .field("boss", reference("things").filterable()))
                        .aggregates()
                        .collection("Old Things"))
                .open();
        things = api.resource("things");
    }

    @AfterEach
    void stop() {
        api.close();
        client.close();
    }

    private BsonDocument stored(String id) {
        BsonDocument document = collection
                .find(BsonDocument.parse("{_id: ObjectId('" + id + "')}"))
                .first();
        document.remove("_lamina");
        return document;
    }

    @Test
    void anAggregateTakesValuesAsTheyAreShown() {
        collection.insertOne(BsonDocument.parse("{n: 2.0, price: 9.99, boss: '%s'}".formatted(A)));
        assertThat(things.aggregate(options().by("boss").values("count,n:sum(n),price:sum(price),ids:distinct(id)"))
                        .documents())
                .containsExactly(
                        ObjectValue.of("boss", null, "count", 1, "n", 1, "price", 9.99, "ids", 1),
                        ObjectValue.of("boss", A, "count", 2, "n", 4, "price", 9.99, "ids", 2));
    }

    private void writeElsewhere(String change) {
        collection.updateOne(BsonDocument.parse("{_id: ObjectId('" + A + "')}"), BsonDocument.parse(change));
    }

    @Test
    void itIsReadFilteredAndEmbeddedAsItIs() {
        assertThat(things.read(A).document())
                .hasToString(
                        "{'id':'%s','n':1,'price':9.99,'at':'2024-01-01T00:00:00.000Z','tags':[],'parts':[{'n':1}]}"
                                .formatted(A)
                                .replace('\'', '"'));
        assertThat(things.read(A).updated()).isEmpty();
        assertThat(things.list(options().filter("{price: 9.99, n: {$lt: 2}}")).items())
                .hasSize(1);
        assertThat(things.list(options().filter(Filter.equal("boss", A)).fields("boss{n}"))
                        .documents())
                .containsExactly(ObjectValue.of("boss", Map.of("n", 1)));
        assertThat(catchThrowableOfType(LaminaException.class, () -> things.delete(A, options()))
                        .failure())
                .isEqualTo(Failure.REFERENCED);
    }

    @Test
    void aWriteKeepsEachBsonTypeAndEachMemberThatItDoesNotKnow() {
        things.patch(
                A,
                new Patch.Fields(ObjectValue.of("n", 5, "price", 0.1, "boss", B, "parts", List.of(Map.of("n", 2)))),
                options());

        assertThat(stored(A))
                .isEqualTo(BsonDocument.parse(FIRST.replace("n: 1,", "n: 5, boss: ObjectId('" + B + "'),")
                        .replace("9.99", "0.1")
                        .replace("n: 1}", "n: 2}")));
    }

    @Test
    void pagesGoThroughStringIdsAndObjectIds() {
        Value made = things.create(ObjectValue.EMPTY).id();

        for (String sort : List.of("id", "-id")) {
            List<Value> ids = new ArrayList<>();
            Page page = things.list(options().sort(sort).limit(1));
            for (ids.add(page.items().getFirst().id());
                    page.next().isPresent();
                    ids.add(page.items().getFirst().id())) {
                page = things.list(
                        options().sort(sort).limit(1).cursor(page.next().get()));
            }
            assertThat(sort.equals("id") ? ids : ids.reversed()).containsExactly(made, Value.of(A), Value.of(B));
        }
    }

    @Test
    void aTagChangesWithAnotherProgramsWriteBeforeAndAfterOurs() {
        for (int round = 0; round < 2; round++) {
            String tag = things.read(A).tag();
            assertThat(things.read(A).tag()).isEqualTo(tag);
            writeElsewhere("{$inc: {__v: 1}}");

            assertThat(catchThrowableOfType(
                                    LaminaException.class,
                                    () -> things.patch(
                                            A,
                                            new Patch.Fields(ObjectValue.EMPTY),
                                            options().ifMatch(tag)))
                            .failure())
                    .isEqualTo(Failure.PRECONDITION_FAILED);
            Answer written = things.patch(
                    A,
                    new Patch.Fields(ObjectValue.EMPTY),
                    options().ifMatch(things.read(A).tag()));
            assertThat(things.read(A).tag()).isEqualTo(written.tag());
        }
    }

    @Test
    void racingWritersLoseNothingOfEachOther() {
        try (ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
            IntStream.range(0, 24)
                    .mapToObj(i -> CompletableFuture.runAsync(
                            () -> {
                                if (i % 2 == 0) {
                                    writeElsewhere("{$push: {tags: " + i + "}}");
                                } else {
                                    things.patch(
                                            A,
                                            new Patch.Operations(List.of(
                                                    ObjectValue.of("op", "add", "path", "/tags/-", "value", i))),
                                            options());
                                }
                            },
                            pool))
                    .toList()
                    .forEach(CompletableFuture::join);
        }

        assertThat(things.read(A).document().get("tags").asList()).hasSize(24).doesNotHaveDuplicates();
    }
}

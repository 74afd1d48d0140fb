package dev.lamina.mongo;

import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;

import de.bwaldvogel.mongo.bson.Decimal128;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.bson.ObjectId;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Aggregation.Period;
import dev.lamina.model.Aggregation.Statistic;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.testkit.Layouts;
import dev.lamina.value.Value;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is sent for aggregates and searches, and what becomes of the BSON types that only another program writes. */
class AggregateCommandsTest {
    private final FakeDeploymentServer server = new FakeDeploymentServer();
    private final Storage storage = server.open(server.url("shop"));
    private final Layout layout = Layouts.open(
                    storage,
                    Resource.of(
                            "sales",
                            object().field("id", string())
                                    .field("s", string())
                                    .field("n", integer())
                                    .field("x", number())
                                    .field("t", time())))
            .getFirst();
    private final Context context = Context.of(Caller.ANONYMOUS, Mode.LIST, Deadline.after(Duration.ofSeconds(30)));

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void theServerAddsSmallIntegersAndCountsAllOtherValues() {
        rows(List.of(new Group(field("s"), Optional.empty())), "UTC", measure(Statistic.SUM, "n"));
        String small =
                "{$cond: [{$and: [{$gte: ['$n', NumberLong(-2147483648)]}, {$lte: ['$n', NumberLong(2147483647)]}]}, '$n', 0.5]}";
        String whole = "{$eq: [%s, {$toLong: %<s}]}".formatted(small);
        assertThat(server.sent.getLast().getArray("pipeline")).isEqualTo(BsonArray.parse("""
            [{$match: {}},
             {$group: {_id: {g0: '$s', m0: {$cond: [%s, null, '$n']}},
                       count: {$sum: NumberLong(1)}, m0: {$sum: {$cond: [%<s, {$toLong: %s}, null]}}}}]""".formatted(whole, small)));
        assertThat(server.sent.getLast().getBoolean("allowDiskUse").getValue()).isTrue();
        assertThat(server.sent.getLast().getNumber("maxTimeMS").longValue()).isBetween(1L, 30_000L);
    }

    @ParameterizedTest
    @CsvSource({"UTC, 86400000", "Europe/Berlin, 3600000", "+05:30, 1800000", "Asia/Kathmandu, 900000"})
    void timesAreGroupedByTheLongestSpanThatFitsTheZone(String zone, long millis) {
        rows(List.of(new Group(field("t"), Optional.of(Period.MONTH))), zone, Measure.COUNT);
        assertThat(server.sent.getLast().toJson())
                .contains("\"$mod\"", "}, " + millis + "]")
                .doesNotContain("timezone");
    }

    @Test
    void valuesThatAreShownAlikeAreMerged() {
        String hex = "65a000000000000000000001";
        server.nextAnswers.put(
                "aggregate",
                new Document("ok", 1)
                        .append(
                                "cursor",
                                new Document("id", 0L)
                                        .append("ns", "shop.sales")
                                        .append(
                                                "firstBatch",
                                                List.of(
                                                        partial(new ObjectId(hex), Decimal128.ONE, 2),
                                                        partial(hex, 1.0, 1),
                                                        partial(hex, 0.1, 3),
                                                        partial(hex, Double.NaN, 1)))));
        assertThat(rows(
                        List.of(new Group(field("s"), Optional.empty())),
                        "UTC",
                        Measure.COUNT,
                        measure(Statistic.SUM, "x"),
                        measure(Statistic.DISTINCT, "x")))
                .containsExactly(Value.from(List.of(hex, 7, "3.3", 2)).asList());
    }

    private static Document partial(Object group, Number value, int items) {
        return new Document(
                        "_id",
                        new Document("g0", group)
                                .append("m1", value)
                                .append("distinct", value)
                                .append("run", value.doubleValue()))
                .append("count", items)
                .append("m1", 0);
    }

    /**
     * Only $elemMatch lets the server use both bounds on a multikey index. There is no hint: for a common prefix, the index on the id
     * finds a page sooner, and the server tries both.
     */
    @Test
    void aWordPrefixIsARangeOfTheIndexOnWords() {
        Storer sales =
                storage.open(layout.indexes(List.of(new Index(List.of(SortKey.ascending(WordPrefix.WORDS)), false))));
        assertThat(server.sent
                        .getLast()
                        .getArray("indexes")
                        .getFirst()
                        .asDocument()
                        .getDocument("key")
                        .keySet())
                .containsExactly("_laminaWords", "_id");
        sales.list(context, Query.where(new WordPrefix("off").clause()).limit(21));
        assertThat(server.sent.getLast())
                .containsAllEntriesOf(
                        BsonDocument.parse(
                                "{filter: {_laminaWords: {$elemMatch: {$gte: 'off', $lt: 'ofg'}}}, sort: {_id: NumberLong(1)}, limit: 21}"))
                .doesNotContainKey("hint");
    }

    private List<List<Value>> rows(List<Group> groups, String zone, Measure... measures) {
        List<List<Value>> rows = new ArrayList<>();
        assertThat(storage.open(layout)
                        .aggregate(
                                context,
                                new Aggregation(Filter.all(), groups, List.of(measures), ZoneId.of(zone), 100),
                                rows::add))
                .isTrue();
        return rows;
    }

    private Measure measure(Statistic statistic, String name) {
        return new Measure(statistic, Optional.of(field(name)));
    }

    private RelatedField field(String name) {
        return new RelatedField(
                List.of(),
                FieldPath.of(name),
                layout.shape().scalarKind(FieldPath.of(name)).orElseThrow());
    }
}

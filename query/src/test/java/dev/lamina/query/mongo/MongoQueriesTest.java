package dev.lamina.query.mongo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.text.QueryParser;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The exact filters for what the stand-in cannot run. Each follows the MongoDB manual's page on its operator. */
class MongoQueriesTest {
    private static final QueryParser LANGUAGES = new QueryParser();
    private static final Shape STRING = scalar(Kind.STRING);
    private static final Shape ROOT = Shape.builder()
            .kinds(Set.of(Kind.OBJECT))
            .field("id", STRING)
            .field("s", STRING)
            .field("x", scalar(Kind.NUMBER))
            .field(
                    "labels",
                    Shape.builder().kinds(Set.of(Kind.OBJECT)).values(STRING).build())
            .field(
                    "parts",
                    Shape.builder()
                            .kinds(Set.of(Kind.LIST))
                            .items(Shape.builder()
                                    .kinds(Set.of(Kind.OBJECT))
                                    .values(STRING)
                                    .build())
                            .build())
            .field("extra", Shape.ANY)
            .build();

    private static Shape scalar(Kind kind) {
        return Shape.builder().kinds(Set.of(kind)).build();
    }

    private static MongoQueries queries(CollectionOrigin origin) {
        return new MongoQueries("things", new Layout("things", ROOT, List.of(), Optional.empty()), origin);
    }

    private static void assertJson(Value found, String wanted) {
        assertThat(found.toString().replace("\"", "")).isEqualTo(wanted.replaceAll("\\s", ""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LAMINA | {s: null}                      | {s: {$eq: null}}
            LAMINA | {s: {$nin: ["a", "b"]}}        | {$nor: [{s: {$in: [a, b]}}]}
            LAMINA | {parts.k: "a"}                 | {parts.k: {$eq: a}}
            LAMINA | {parts.0: "a"}                 | {parts: {$elemMatch: {0: {$eq: a}}}}
            LAMINA | {parts.k: null}                | {$or: [{parts: {$elemMatch: {k: {$eq: null}}}}, {$nor: [{parts: {$elemMatch: {$type: object}}}]}]}
            LAMINA | {labels.$ne: "a"}              | {labels.＄$ne: {$eq: a}}
            LAMINA | {extra: {$eq: {b: 1, "$a.": 2}}} | {extra: {$eq: {＄$a%2E: 2, b: 1}}}
            LAMINA | {extra.a: {$gt: 1}}            | {extra.a: {$gt: 1}}
            LAMINA | {s: {$regex: "(?i)^é$"}}       | {s: {$regex: ^[Éé]\\\\z}}
            LAMINA | {s: {$regex: "(?m)a$"}}        | {s: {$regex: a(?![^\\\\n])}}
            FOREIGN | {x: 9.99}                     | {x: {$in: [9.99, {$numberDecimal: 9.99}]}}
            FOREIGN | {x: {$gte: 9.99}}             | {$or: [{x: {$gte: 9.99}}, {x: {$eq: {$numberDecimal: 9.99}}}]}
            FOREIGN | {x: {$lt: 9.99}}              | {$and: [{x: {$lt: 9.99}}, {$nor: [{x: {$eq: {$numberDecimal: 9.99}}}]}]}
            FOREIGN_WITH_OBJECT_IDS | {id: {$gt: "a"}} | {$or: [{_id: {$gt: a}}, {_id: {$type: objectId}}]}
            """)
    void aFilterBecomesQueryOperators(CollectionOrigin origin, String filter, String selector) {
        assertJson(queries(origin).selector(LANGUAGES.filter(filter, 9).value()), selector);
    }

    @Test
    void whereArraysMayBeAnywhereNullIsAnExpression() {
        String holders = """
                {$filter: {input: {$cond: [{$isArray: [$extra]}, $extra, [$extra]]}, as: v1, cond: {$in: [{$type: $$v1}, [object]]}}}""";

        assertJson(queries(CollectionOrigin.LAMINA).selector(Filter.equal("extra.a", null)), """
                {$expr: {$or: [
                  {$anyElementTrue: [{$map: {input: HOLDERS, as: v1, in: {$or: [
                    {$in: [{$ifNull: [$$v1.a, null]}, {$literal: [null]}]},
                    {$cond: [{$isArray: [$$v1.a]},
                      {$anyElementTrue: [{$map: {input: $$v1.a, as: v2, in: {$in: [{$ifNull: [$$v2, null]}, {$literal: [null]}]}}}]},
                      false]}]}}}]},
                  {$eq: [{$size: HOLDERS}, 0]}]}}""".replace(
                        "HOLDERS", holders));
    }

    @Test
    void aCursorIsOneBranchForEachRangeOfItsIndex() {
        Query query = Query.where(Filter.all())
                .order(LANGUAGES.sort("-s").value())
                .after(List.of(Value.of("m"), Value.of("7")));

        assertJson(MongoQueries.order(query.order()), "{s: -1, _id: 1}");
        assertJson(
                queries(CollectionOrigin.LAMINA).selector(query),
                "{$or: [{$and: [{s: {$eq: m}}, {_id: {$gt: 7}}]}, {s: {$lt: m}}, {s: {$eq: null}}]}");
    }
}

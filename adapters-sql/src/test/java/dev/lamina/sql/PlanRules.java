package dev.lamina.sql;

import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.reference;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.text.QueryParser;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.sql.document.DocumentStorer;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.storage.StorageProvider;
import dev.lamina.testkit.Layouts;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of query is a stretch of an index: no table is scanned, and no page is sorted from more than itself. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class PlanRules {
    static final int ITEMS = 20_000;
    public static final Context CONTEXT = Context.of(Caller.ANONYMOUS, Mode.LIST, Deadline.none());
    private static final QueryParser LANGUAGES = new QueryParser();

    public SqlStorage storage;
    public DocumentStorer things;
    public DocumentStorer parts;
    public DocumentStorer links;

    public abstract String newDatabase();

    /** Runs the query, and says in the database's own measure how much work that took. */
    public abstract Plan explain(Sql sql);

    /** The statement must change nothing, because it runs several times. */
    public Plan explainWrite(Sql sql) {
        return explain(sql);
    }

    Plan explain(DocumentStorer storer, Query query) {
        return explain(storer.statements().select(query));
    }

    /** @param work about the rows that were looked at */
    public record Plan(String text, boolean scansTable, long work) {}

    @BeforeAll
    void fill() {
        String url = newDatabase();
        storage = (SqlStorage) StorageProvider.of(url).open(url);
        ObjectType fields = object().field("id", string().sortable())
                .field("n", integer().filterable().sortable())
                .field("s", string().filterable().sortable())
                .field("t", time().filterable().sortable())
                .field("even", bool().sortable())
                .field("rare", integer().sortable())
                .field("code", string().unique().filterable())
                .field("tags", array(string()).filterable())
                .field("size", object().field("w", integer().filterable()));
        List<Layout> layouts = Layouts.open(
                storage,
                Resource.of("things", fields)
                        .resource(Resource.of("parts", fields.field("thing", reference("things")))
                                .parent("thing")));
        things = (DocumentStorer) storage.open(layouts.get(0));
        parts = (DocumentStorer) storage.open(layouts.get(1));
        List<Item> items = IntStream.range(0, ITEMS)
                .mapToObj(i -> {
                    ObjectValue document = ObjectValue.of(
                            "id",
                            id(i),
                            "n",
                            i / 2,
                            "s",
                            "s" + i / 2,
                            "t",
                            Instant.ofEpochSecond(i),
                            "even",
                            i % 2 == 0,
                            "code",
                            "c" + i,
                            "size",
                            Map.of("w", i),
                            "tags",
                            List.of("all", "t" + i),
                            "thing",
                            id(i % 20));
                    return new Item(i % 1000 == 0 ? document.with("rare", i) : document, "tag", Instant.EPOCH);
                })
                .toList();
        things.insert(CONTEXT, items);
        parts.insert(CONTEXT, items);
        links = (DocumentStorer) storage.open(Layouts.open(
                        storage,
                        Resource.of(
                                "links",
                                object().field("id", integer())
                                        .field("n", integer().filterable())
                                        .field("next", reference("links"))))
                .getFirst());
        links.insert(
                CONTEXT,
                IntStream.range(0, ITEMS)
                        .mapToObj(i -> new Item(ObjectValue.of("id", i, "n", i, "next", i + 1), "tag", Instant.EPOCH))
                        .toList());
        filled();
    }

    public void filled() {}

    @AfterAll
    void close() {
        storage.close();
    }

    private static String id(int number) {
        return "%05d".formatted(number);
    }

    public static Query query(String filter, String sort) {
        return Query.where(LANGUAGES.filter(filter, 9).value())
                .order(LANGUAGES.sort(sort).value())
                .limit(10);
    }

    public void assertIndexed(DocumentStorer storer, Query query) {
        Plan plan = explain(storer, query);
        assertThat(storer.list(CONTEXT, query)).isNotEmpty();
        assertThat(plan.scansTable()).as(plan.text()).isFalse();
        assertThat(plan.work()).as(plan.text()).isLessThan(ITEMS / 50);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {id: "15000"}                           | id
            {id: {$in: ["15000", "19000"]}}         | id
            {n: 9000}                               | id
            {s: "s9000"}                            | id
            {s: {$in: ["s9000", "s9001"]}}          | id
            {code: "c15000"}                        | id
            {s: {$regex: "^s900[01]"}}              | id
            {size.w: 15000}                         | id
            {n: {$gte: 9000, $lt: 9003}}            | id
            {n: {$gt: 9000}}                        | n
            {t: {$lt: "1970-01-01T01:00:00.000Z"}}  | -t
            {}                                      | id
            {}                                      | -id
            {}                                      | s
            {}                                      | -s
            {}                                      | -even
            """)
    void filtersAndSortsUseAnIndex(String filter, String sort) {
        assertIndexed(things, query(filter, sort));
    }

    @Test
    void aJoinUsesIndexesInBothDirections() {
        assertIndexed(things, query("{}", "id").and(join("id", "things.parts", "thing", "{code: \"c15000\"}", false)));
        assertIndexed(links, query("{}", "id").and(join("next", "links", "id", "{n: 15000}", false)));
        assertIndexed(links, query("{}", "id").and(join("id", "links", "next", "{n: 15000}", false)));
    }

    @Test
    void aPageOfSeveralTargetsReadsOnlyTheirFirstItems() {
        Query query = query("{thing: {$in: [\"00003\", \"00019\", \"00003\", \"none\"]}}", "id")
                .limit(3);

        assertIndexed(parts, query("{thing: {$in: [\"00003\", \"00019\"]}}", "-n"));
        assertThat(parts.list(CONTEXT, query))
                .map(item -> item.id().asString())
                .containsExactly("00003", "00019", "00023");
        assertThat(parts.list(CONTEXT, query.offset(1)))
                .map(item -> item.id().asString())
                .containsExactly("00019", "00023", "00039");
        assertThat(parts.list(CONTEXT, query.after(List.of(Value.of("00023")))))
                .map(item -> item.id().asString())
                .containsExactly("00039", "00043", "00059");
    }

    @Test
    void aJoinForOneItemLooksUpOnlyItsRelatedItems() {
        assertIndexed(parts, query("{id: \"15000\"}", "id").and(join("thing", "things", "id", "{even: true}", false)));
        assertIndexed(links, query("{id: 15000}", "id").and(join("next", "links", "id", "{}", false)));
        assertIndexed(links, query("{id: 0}", "id").and(join("id", "links", "next", "{}", true)));
    }

    private static Filter join(String local, String resource, String remote, String filter, boolean negated) {
        return new Join(
                        FieldPath.of(local),
                        resource,
                        FieldPath.of(remote),
                        Join.Visibility.STORED,
                        LANGUAGES.filter(filter, 9).value(),
                        negated,
                        local.equals("id"))
                .clause();
    }

    @Test
    void aLateCursorPageUsesAnIndexAlsoAmongTiesAndNulls() {
        Value late = Value.of(id(ITEMS - 6));
        assertIndexed(things, query("{}", "id").after(List.of(late)));
        assertIndexed(things, query("{}", "n").after(List.of(Value.of(9000), Value.of(id(18_000)))));
        assertIndexed(things, query("{}", "-n").after(List.of(Value.of(100), Value.of(id(200)))));
        assertIndexed(things, query("{}", "even").after(List.of(Value.of(false), late)));
        assertIndexed(things, query("{}", "-even").after(List.of(Value.of(true), late)));
        assertIndexed(things, query("{}", "rare").after(List.of(NullValue.NULL, late)));
        assertIndexed(things, query("{}", "-rare").after(List.of(NullValue.NULL, late)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"id", "n", "-n"})
    void childrenAndEmbedsUseAnIndex(String sort) {
        assertIndexed(parts, query("{thing: \"00007\"}", sort));
        assertIndexed(parts, query("{}", sort).per(FieldPath.of("thing"), List.of(Value.of(id(3)), Value.of(id(7)))));
    }

    @Test
    void idsAreLookedUpOneByOne() {
        Plan plan = explain(things.statements().selectIds(List.of(Value.of(id(3)), Value.of(id(15_000)))));

        assertThat(plan.work()).as(plan.text()).isLessThan(200);
    }

    @Test
    void aPageWithEmbedsUsesAnIndexForEachOfThem() {
        Query all = Query.where(Filter.all());
        Embeds.Embed children = new Embeds.Embed(
                Embeds.PAGE, Filter.all(), FieldPath.ID, "things.parts", FieldPath.of("thing"), all.limit(2));
        Embeds.Embed parent = new Embeds.Embed(0, Filter.all(), FieldPath.of("thing"), "things", FieldPath.ID, all);
        Embeds.Embed byCode =
                new Embeds.Embed(0, Filter.all(), FieldPath.of("code"), "things", FieldPath.of("code"), all);
        Embeds.Embed next =
                new Embeds.Embed(Embeds.PAGE, Filter.all(), FieldPath.of("next"), "links", FieldPath.ID, all);
        Embeds.Embed previous =
                new Embeds.Embed(0, Filter.all(), FieldPath.ID, "links", FieldPath.of("next"), all.limit(2));

        Plan ofThings = explain(things.statements()
                .selectWithEmbeds(all.limit(4).embeds(new Embeds(3, List.of(children, parent, byCode), 18))));
        Plan ofLinks = explain(links.statements()
                .selectWithEmbeds(all.limit(4).embeds(new Embeds(3, List.of(next, previous), 9))));

        assertThat(List.of(ofThings, ofLinks))
                .allSatisfy(plan -> assertThat(plan.work()).as(plan.text()).isLessThan(1_000));
    }

    @Test
    void theMeasureNoticesAQueryThatNoIndexServes() {
        assertThat(explain(things, query("{s: {$regex: \"9999\"}}", "id")).work())
                .isGreaterThan(ITEMS / 2);
    }
}

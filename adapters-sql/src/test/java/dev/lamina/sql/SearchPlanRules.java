package dev.lamina.sql;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.internal.Lists;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.query.sql.SearchProbe;
import dev.lamina.query.sql.Sql;
import dev.lamina.shape.Shape;
import dev.lamina.sql.document.DocumentStorer;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A search reads few rows, whether its words are rare or common. */
public abstract class SearchPlanRules extends PlanRules {
    private static final int FEW = ITEMS / 20;
    private static final Index WORDS = new Index(List.of(SortKey.ascending(WordPrefix.WORDS)), false);

    private DocumentStorer notes;

    @BeforeAll
    void fillNotes() {
        notes = (DocumentStorer) storage.open(layout("notes"));
        notes.insert(
                CONTEXT,
                IntStream.range(0, ITEMS)
                        .mapToObj(i ->
                                note(i, "all", i % 2 == 0 ? "even" : "odd", "w" + i + "x", i < 30 ? "early" : "later"))
                        .toList());
        storage.executor()
                .run(
                        CONTEXT,
                        SqlExecutor.Access.WRITE,
                        handle -> storage.executor().database().dialect().buffersResults()
                                ? handle.execute("VACUUM ANALYZE notes")
                                : 0);
    }

    private Layout layout(String name) {
        Layout plain = links.layout();
        Shape words = requireNonNull(things.layout().shape().member("tags"));
        return new Layout(
                name,
                plain.shape().toBuilder()
                        .field(WordPrefix.WORDS.toString(), words)
                        .build(),
                Lists.concat(plain.indexes(), List.of(WORDS)),
                Optional.empty());
    }

    private static Item note(int id, String... words) {
        return new Item(
                ObjectValue.of("id", id, "n", id % 2, "next", id + 1, WordPrefix.WORDS.toString(), List.of(words)),
                "tag",
                Instant.EPOCH);
    }

    /** Reads terms such as {@code a b|c}. */
    private static Filter search(String terms) {
        return Filter.allOf(Stream.of(terms.split(" ", -1))
                .map(term -> Stream.of(term.split("\\|", -1))
                        .<Filter>map(prefix -> new WordPrefix(prefix).clause())
                        .toList())
                .map(any -> any.size() == 1 ? any.getFirst() : new Filter.Or(any))
                .toList());
    }

    private void assertReadsFew(Sql sql) {
        Plan plan = explain(sql);
        assertThat(plan.work()).as(plan.text()).isLessThan(FEW);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        w19001x          ; {}     ; id  ; 1
        w19001x          ; {n: 1} ; id  ; 1
        w1900            ; {}     ; n   ; 10
        w19001x|w19002x  ; {}     ; id  ; 2
        all w19001x odd  ; {}     ; id  ; 1
        early            ; {}     ; -id ; 10
        missing          ; {}     ; id  ; 0
        all              ; {}     ; id  ; 10
        all odd|missing  ; {}     ; -id ; 10
        """)
    void aPageOfASearchReadsFewRows(String terms, String filter, String sort, int items) {
        Query query = query(filter, sort).and(search(terms));

        assertThat(notes.list(CONTEXT, query)).hasSize(items);
        assertReadsFew(notes.statements().select(notes.planned(CONTEXT, query)));
    }

    @Test
    void soDoALaterPageAndAPageWithEmbeds() {
        Embeds.Embed next = new Embeds.Embed(
                Embeds.PAGE, Filter.all(), FieldPath.of("next"), "links", FieldPath.ID, Query.where(Filter.all()));
        for (String terms : List.of("w19001x", "all")) {
            Query query = notes.planned(CONTEXT, query("{}", "id").and(search(terms)));

            assertReadsFew(notes.statements().select(query.after(List.of(Value.of(5_000)))));
            assertReadsFew(notes.statements().selectWithEmbeds(query.embeds(new Embeds(10, List.of(next), 10))));
        }
    }

    @Test
    void aCursorContinuesASearchAmongTies() {
        Query query = query("{}", "-n")
                .and(search("w1900"))
                .after(List.of(Value.of(1), Value.of(19_005)))
                .limit(4);

        assertThat(notes.list(CONTEXT, query))
                .map(item -> item.id().asLong())
                .containsExactly(19_007L, 19_009L, 1_900L, 19_000L);
    }

    @Test
    void countsAggregatesAndDeletesUseTheIndex() {
        Filter rare = search("w1900");
        Aggregation count = new Aggregation(rare, List.of(), List.of(Aggregation.Measure.COUNT), ZoneOffset.UTC, 1);

        assertThat(notes.count(CONTEXT, search("all w1900"))).isEqualTo(11);
        assertThat(notes.count(CONTEXT, search("all odd"))).isEqualTo(ITEMS / 2);
        assertReadsFew(notes.statements().count(rare));
        assertReadsFew(notes.statements().aggregate(count).orElseThrow().sql());
        Plan delete = explainWrite(notes.statements().delete(Query.where(search("missing"))));
        assertThat(delete.work()).as(delete.text()).isLessThan(FEW);
    }

    @Test
    void theSampleDoesNotReadTheTable() {
        Plan plan = explain(SearchProbe.of(notes.statements().joined(), search("missing"), true)
                .orElseThrow()
                .sql());

        assertThat(plan.work()).as(plan.text()).isBetween(100L, ITEMS / 8L);
    }

    @Test
    void theIndexIsNoTableAndCanBeDroppedAndMadeAgain() {
        Layout searchable = layout("memos");
        Layout plain = searchable.indexes(links.layout().indexes());
        Maintenance maintenance = storage.maintenance().orElseThrow();
        storage.open(searchable).insert(CONTEXT, List.of(note(1, "tea")));

        assertThat(storage.executor()
                        .<List<String>>run(
                                CONTEXT,
                                SqlExecutor.Access.READ,
                                storage.executor().database().relations()::names))
                .contains("memos")
                .noneMatch(name -> name.contains("words"));
        assertThat(maintenance.unusedIndexes(searchable)).isEmpty();
        assertThat(maintenance.unusedIndexes(plain))
                .hasSize(1)
                .allSatisfy(index -> new CatalogAccess(storage.executor()).change(schema -> {
                    schema.dropIndex(index.name());
                    return index;
                }));
        assertThat(maintenance.unusedIndexes(plain)).isEmpty();

        storage.open(plain).insert(CONTEXT, List.of(note(2, "tea")));
        assertThat(storage.open(searchable).count(CONTEXT, search("tea"))).isEqualTo(2);
    }
}

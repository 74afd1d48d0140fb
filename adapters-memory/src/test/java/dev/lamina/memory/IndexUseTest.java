package dev.lamina.memory;

import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.query.text.QueryParser;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.testkit.Layouts;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counts the items that a query looks at, of 10,000. */
class IndexUseTest {
    private static final QueryParser LANGUAGES = new QueryParser();
    private static MemoryTable table;

    @BeforeAll
    static void fill() {
        Storage storage = new MemoryStorage();
        Resource things = Resource.of(
                "things",
                object().field("id", integer())
                        .field("n", integer().filterable().sortable())
                        .field("even", bool().sortable())
                        .field("group", integer().filterable())
                        .field("code", string().unique())
                        .field("tags", array(integer()).filterable()));
        MemoryStorer storer =
                (MemoryStorer) storage.open(Layouts.open(storage, things).getFirst());
        storer.insert(
                Context.of(Caller.ANONYMOUS, Mode.CREATE, Deadline.none()),
                IntStream.range(0, 10_000)
                        .mapToObj(i -> Item.unstamped(ObjectValue.of(
                                "id",
                                i,
                                "n",
                                i / 2,
                                "even",
                                i % 2 == 0,
                                "group",
                                i % 100,
                                "code",
                                "c" + i,
                                "tags",
                                List.of(i, i + 1))))
                        .toList());
        table = storer.table();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {id: 5000}                    | id | 1
            {id: {$in: [9000, 1, 5000]}}  | id | 3
            {code: "c9000"}               | n  | 1
            {n: 4000}                     | id | 2
            {n: {$gte: 4000, $lt: 4002}}  | id | 4
            {n: {$lt: 4000}}              | -n | 5
            {}                            | -n | 5
            {group: 99}                   | id | 5
            {tags: 9000}                  | id | 2
            """)
    void aQueryLooksOnlyAtWhatItReturns(String filter, String sort, int found) {
        assertLooksAt(
                Query.where(LANGUAGES.filter(filter, 9).value())
                        .order(LANGUAGES.sort(sort).value())
                        .limit(5),
                found);
    }

    @Test
    void aLatePageAmongManyTiesCostsWhatTheFirstDoes() {
        assertLooksAt(
                Query.where(Filter.all())
                        .order(LANGUAGES.sort("-even").value())
                        .after(List.of(Value.of(true), Value.of(9994)))
                        .limit(5),
                5);
    }

    @Test
    void eachGroupIsAStretchOfAnIndex() {
        assertLooksAt(
                Query.where(Filter.all())
                        .per(FieldPath.of("group"), List.of(Value.of(1), Value.of(2)))
                        .limit(3),
                6);
    }

    @Test
    void aSearchLooksOnlyAtTheWordsThatStartWithItsLongestPrefix() {
        Storage storage = new MemoryStorage();
        Layout plain = Layouts.open(storage, Resource.of("notes", object().field("id", integer())))
                .getFirst();
        MemoryStorer notes = (MemoryStorer) storage.open(
                plain.indexes(List.of(new Index(List.of(SortKey.ascending(WordPrefix.WORDS)), false))));
        notes.insert(
                Context.of(Caller.ANONYMOUS, Mode.CREATE, Deadline.none()),
                IntStream.range(0, 1000)
                        .mapToObj(i -> Item.unstamped(
                                ObjectValue.of("id", i, WordPrefix.WORDS.toString(), List.of("all", "w" + i))))
                        .toList());
        QueryExecutor search = new QueryExecutor(notes.table(), Deadline.none());
        assertThat(search.find(Query.where(new WordPrefix("a").clause().and(new WordPrefix("w99").clause()))
                        .limit(21)))
                .hasSize(11);
        assertThat(search.visited()).isEqualTo(11);
    }

    private static void assertLooksAt(Query query, int found) {
        QueryExecutor search = new QueryExecutor(table, Deadline.none());
        assertThat(search.find(query)).hasSize(found);
        assertThat(search.visited()).isEqualTo(found);
    }
}

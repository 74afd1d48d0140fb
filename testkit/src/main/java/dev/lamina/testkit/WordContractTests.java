package dev.lamina.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.shape.Shape;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tests {@link WordPrefix} clauses. A store may serve them from an index of its own, which every write must keep up to date. */
abstract class WordContractTests extends ContractTestBase {
    private final Layout plain = new Layout(
            "notes",
            things.layout().shape().toBuilder()
                    .field(
                            WordPrefix.WORDS.toString(),
                            Shape.builder()
                                    .kinds(List.of(Kind.LIST))
                                    .items(Shape.builder()
                                            .kinds(List.of(Kind.STRING))
                                            .build())
                                    .build())
                    .build(),
            List.of(),
            Optional.empty());

    WordContractTests(StorerContract contract) {
        super(contract);
    }

    @Test
    void aPrefixFindsEachItemOnceThatHasAWordWithIt() {
        Storer notes = indexed();
        notes.insert(
                context(),
                List.of(
                        note("a", "off office party"),
                        note("b", "of offer"),
                        note("c", "coffee og oe"),
                        note("d", ""),
                        item("{'id':'e'}"),
                        note("f", "a z")));
        assertThat(found(notes, "of")).isEqualTo("a b");
        assertThat(found(notes, "office")).isEqualTo("a");
        assertThat(found(notes, "offices")).isEmpty();
        assertThat(found(notes, "o p")).isEqualTo("a");
        assertThat(found(notes, "z")).isEqualTo("f");
        assertThat(found(notes, "m")).isEmpty();
    }

    @Test
    void wordsOfAnyScriptAndLengthAreFound() {
        Storer notes = indexed();
        String longest = "抹".repeat(300);
        notes.insert(
                context(),
                List.of(
                        note("a", "抹茶 茶"),
                        note("b", "чай ø9"),
                        note("c", "𠮷野 1:x"),
                        note("d", longest + " 19"),
                        note("e", "чаи 1")));
        assertThat(found(notes, "抹")).isEqualTo("a d");
        assertThat(found(notes, longest)).isEqualTo("d");
        assertThat(found(notes, "ча")).isEqualTo("b e");
        assertThat(found(notes, "чай ø9")).isEqualTo("b");
        assertThat(found(notes, "𠮷")).isEqualTo("c");
        assertThat(found(notes, "1")).isEqualTo("c d e");
        assertThat(found(notes, "1:")).isEqualTo("c");
        assertThat(found(notes, "19")).isEqualTo("d");
    }

    @Test
    void replacesAndDeletesChangeWhatIsFound() {
        Storer notes = indexed();
        notes.insert(
                context(),
                List.of(note("a", "red tea"), note("b", "red wine"), note("c", "red tea"), item("{'id':'d'}")));
        notes.replace(context(), note("a", "green tea"), Filter.all());
        notes.replace(context(), item("{'id':'c'}"), Filter.all());
        notes.replace(context(), note("d", "tea"), Filter.all());
        assertThat(notes.replace(context(), note("b", "tea"), search("green"))).isEmpty();
        assertThat(found(notes, "red")).isEqualTo("b");
        assertThat(found(notes, "tea")).isEqualTo("a d");
        assertThat(notes.delete(context(), Query.where(search("tea")))).isEqualTo(2);
        notes.insert(context(), List.of(note("d", "milk"), note("a", "water")));
        assertThat(found(notes, "tea")).isEmpty();
        assertThat(found(notes, "w")).isEqualTo("a b");
    }

    @Test
    void aRefusedInsertLeavesNoWords() {
        Storer notes = indexed();
        notes.insert(context(), List.of(note("a", "tea")));
        assertThatThrownBy(() -> notes.insert(context(), List.of(note("b", "wine"), note("a", "wine"))))
                .isInstanceOf(DuplicateException.class);
        notes.insert(context(), List.of(note("b", "tea")));
        assertThat(found(notes, "wine")).isEmpty();
    }

    @Test
    void aNewIndexHasTheWordsOfStoredItems() {
        storage.open(plain).insert(context(), List.of(note("a", "tea"), note("b", "wine")));
        assertThat(found(indexed(), "t")).isEqualTo("a");
    }

    @Test
    void aPrefixCombinesWithOtherClausesSortsAndWindows() {
        Storer notes = indexed();
        notes.insert(
                context(),
                List.of(
                        note("a", "tea team"),
                        note("b", "tea"),
                        note("c", "wine"),
                        note("d", "teal"),
                        note("e", "milk")));
        assertThat(notes.list(
                        context(),
                        sorted("-id")
                                .filter(search("tea").and(filter("{id:{$ne:'b'}}")))
                                .offset(1)
                                .limit(2)))
                .containsExactly(note("a", "tea team"));
        assertThat(notes.count(context(), new Filter.Or(List.of(search("teal"), search("w"), filter("{id:'e'}")))))
                .isEqualTo(3);
    }

    private Storer indexed() {
        return storage.open(plain.indexes(List.of(new Index(List.of(new SortKey(WordPrefix.WORDS, false)), false))));
    }

    private static Item note(String id, String words) {
        return new Item(
                ObjectValue.of(
                        "id",
                        id,
                        WordPrefix.WORDS.toString(),
                        words.isEmpty() ? List.of() : List.of(words.split(" ", -1))),
                "tag",
                Instant.EPOCH);
    }

    private static Filter search(String prefixes) {
        return Filter.allOf(Stream.of(prefixes.split(" ", -1))
                .<Filter>map(prefix -> new WordPrefix(prefix).clause())
                .toList());
    }

    private static String found(Storer notes, String prefixes) {
        List<Item> items = notes.list(context(), Query.where(search(prefixes)));
        assertThat(notes.count(context(), search(prefixes))).isEqualTo(items.size());
        return items.stream().map(item -> item.id().asString()).collect(Collectors.joining(" "));
    }
}

package dev.lamina.internal.keys;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.internal.Lists;
import dev.lamina.internal.text.Words;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.WordPrefix;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Turns the searchable fields of a document into the words that are stored with it, and a search into a filter on those words.
 *
 * <p>A run of text in a script without spaces is stored as its pairs of characters, which an index can find, and also whole, for the exact test.
 * The words of a field that only some callers may read start with a label of that field, so that the others cannot find them.
 */
public final class SearchFields {
    /** This member holds one text for each label, with the runs of text without spaces in its fields. It is part of the stored layout. */
    static final FieldPath UNSPACED = FieldPath.of("_laminaUnspaced");

    /** A stored word is cut after this many characters. */
    private static final int LONGEST_WORD = 200;

    private static final int MOST_WORDS_IN_SEARCH = 32;
    private static final int MOST_PAIRS_IN_SEARCH = 4;

    /** PostgreSQL cannot index more for one row. */
    private static final int MOST_BYTES = 1_000_000;

    /** A text of this length cannot have too many words. */
    private static final int SAFE_LENGTH = 10_000;

    /** @param label is empty for a field that all may read. Any other starts with a colon, which no word does */
    private record Field(FieldPath path, String label, boolean isHidden) {}

    private final List<Field> fields = new ArrayList<>();

    SearchFields(Shape root) {
        collect(root, List.of(), false, false);
    }

    private void collect(Shape shape, List<String> keys, boolean inConfidential, boolean inHidden) {
        boolean isConfidential = inConfidential || shape.is(Trait.CONFIDENTIAL);
        boolean isHidden = inHidden || shape.is(Trait.HIDDEN);
        if (shape.is(Trait.SEARCHABLE) && !keys.isEmpty()) {
            FieldPath path = new FieldPath(keys);
            fields.add(new Field(
                    path, isConfidential ? ":" + Texts.digest(path.toString()).substring(0, 12) : "", isHidden));
        }
        shape.fields().forEach((name, field) -> collect(field, Lists.plus(keys, name), isConfidential, isHidden));
        Shape items = shape.items();
        if (items != null && !shape.isOpen()) {
            collect(items, keys, isConfidential, isHidden);
        }
    }

    public boolean isEmpty() {
        return fields.isEmpty();
    }

    /** Returns the step of a migration that stores the words of exactly these fields. */
    public String step() {
        return StoredForm.WORDS
                + Texts.digest(Value.from(fields.stream()
                                .map(field -> field.label() + field.path())
                                .sorted()
                                .distinct()
                                .toList())
                        .toString());
    }

    /** Tells whether a clause is part of a search. */
    public static boolean isSearch(Filter.Where clause) {
        return clause.path().equals(WordPrefix.WORDS) || clause.path().equals(UNSPACED);
    }

    /** Returns a document with its words, in place of any that it has. */
    public ObjectValue addTo(ObjectValue document) {
        Set<String> words = new TreeSet<>();
        Map<String, Set<String>> runs = new TreeMap<>();
        forEachText(document, (field, text) -> {
            for (Words.Word word : Words.of(text)) {
                if (word.isUnspaced()) {
                    pairs(word.text()).forEach(pair -> words.add(field.label() + pair));
                    runs.computeIfAbsent(field.label(), first -> new LinkedHashSet<>())
                            .add(word.text());
                } else {
                    words.add(field.label() + start(word.text(), LONGEST_WORD));
                }
            }
        });

        ObjectValue withWords = document.with(WordPrefix.WORDS.toString(), List.copyOf(words));
        return runs.isEmpty()
                ? withWords.without(UNSPACED.toString())
                : withWords.with(
                        UNSPACED.toString(),
                        runs.entrySet().stream()
                                .map(each -> each.getKey() + "=" + String.join(" ", each.getValue()))
                                .toList());
    }

    /** Adds an issue to the longest field if a document has more words than every store can index. */
    public void checkSize(ObjectValue document, Issues issues) {
        Map<FieldPath, Long> lengths = new LinkedHashMap<>();
        forEachText(document, (field, text) -> lengths.merge(field.path(), (long) text.length(), Long::sum));
        if (lengths.values().stream().mapToLong(Long::longValue).sum() > SAFE_LENGTH
                && hasTooManyWords(addTo(document))) {
            issues.add(
                    Collections.max(lengths.entrySet(), Map.Entry.comparingByValue())
                            .getKey()
                            .toString(),
                    "is searchable, and the different words of one item may have at most " + MOST_BYTES + " bytes");
        }
    }

    private static boolean hasTooManyWords(ObjectValue withWords) {
        return withWords.get(WordPrefix.WORDS.toString()).asList().stream()
                        .mapToLong(word -> Texts.bytes(word.asString()))
                        .sum()
                > MOST_BYTES;
    }

    private void forEachText(ObjectValue document, BiConsumer<Field, String> action) {
        for (Field field : fields) {
            field.path().forEachScalar(document, value -> {
                if (value instanceof StringValue text) {
                    action.accept(field, text.value());
                }
            });
        }
    }

    /**
     * Returns the filter for the items in which each word of a text begins a word of a field that the caller may read.
     *
     * @throws InvalidValueException if there is no such field, or the text is too long
     */
    public Filter matching(String text) {
        List<String> labels = fields.stream()
                .filter(field -> !field.isHidden())
                .map(Field::label)
                .distinct()
                .toList();
        List<Words.Word> words = Words.of(text).stream().distinct().toList();
        if (labels.isEmpty()) {
            throw new InvalidValueException("no visible field is declared searchable");
        }
        if (words.size() > MOST_WORDS_IN_SEARCH
                || words.stream().anyMatch(word -> length(word.text()) > LONGEST_WORD)) {
            throw new InvalidValueException("a search takes at most " + MOST_WORDS_IN_SEARCH + " words of "
                    + LONGEST_WORD + " characters each");
        }
        Set<Filter> all = new LinkedHashSet<>();
        for (Words.Word word : words) {
            boolean needsExactTest = word.isUnspaced() && length(word.text()) > 2;
            List<String> prefixes = needsExactTest
                    ? pairs(word.text()).stream()
                            .limit(Math.min(MOST_PAIRS_IN_SEARCH, length(word.text()) - 1))
                            .toList()
                    : List.of(word.text());
            prefixes.forEach(prefix -> all.add(withAnyLabel(labels, label -> new WordPrefix(label + prefix).clause())));
            if (needsExactTest) {
                // Neither a label nor a word has a character with a meaning in a regular expression.
                all.add(withAnyLabel(
                        labels,
                        label -> new Filter.Where(UNSPACED, new Condition.Regex("^" + label + "=.*" + word.text()))));
            }
        }
        return Filter.allOf(List.copyOf(all));
    }

    private static Filter withAnyLabel(List<String> labels, Function<String, Filter> clause) {
        return labels.size() == 1
                ? clause.apply(labels.getFirst())
                : new Filter.Or(labels.stream().map(clause).toList());
    }

    /** Returns each character with the next one, and then the last one alone. */
    private static List<String> pairs(String run) {
        int[] points = run.codePoints().toArray();
        return IntStream.range(0, points.length)
                .mapToObj(i -> new String(points, i, Math.min(2, points.length - i)))
                .toList();
    }

    private static String start(String word, int most) {
        return length(word) <= most ? word : word.substring(0, word.offsetByCodePoints(0, most));
    }

    private static int length(String word) {
        return word.codePointCount(0, word.length());
    }
}

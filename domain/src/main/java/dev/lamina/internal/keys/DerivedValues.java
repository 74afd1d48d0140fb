package dev.lamina.internal.keys;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.QueryLanguage;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Describes what Lamina derives from the documents of one resource and stores with them: comparison keys and search words. */
public final class DerivedValues {
    private static final List<String> MEMBERS =
            List.of(FieldPath.KEYS, WordPrefix.WORDS.toString(), SearchFields.UNSPACED.toString());

    /** Describes a resource with no such values. */
    public static final DerivedValues NONE = new DerivedValues(Shape.ANY);

    private final KeyedFields stored;
    private final KeyedFields compared;
    private final SearchFields search;
    private final boolean isTable;

    /** Describes documents that are tested in this process, and have no index. */
    public DerivedValues(Shape root) {
        this(root, false, List.of());
    }

    public DerivedValues(Layout layout) {
        this(layout.shape(), layout.table().isPresent(), layout.indexes());
    }

    /** @param isTable whether the items are rows of an existing table, which stores nothing more and compares decimals itself */
    private DerivedValues(Shape root, boolean isTable, List<Index> indexes) {
        List<Shape> unique = indexes.stream()
                .filter(Index::unique)
                .flatMap(index -> index.keys().stream())
                .map(key -> Forms.elementAt(root, key.path().keys()))
                .toList();
        this.isTable = isTable;
        this.stored = new KeyedFields(
                root,
                position -> !isTable
                        && (KeyedFields.isStoredFor(position)
                                || (position.is(Trait.DECIMAL) && unique.contains(position))));

        this.compared = isTable ? new KeyedFields(root, position -> position.is(Trait.DECIMAL)) : stored;
        this.search = new SearchFields(root);
    }

    /** Returns the fields whose keys are stored. */
    public KeyedFields keys() {
        return stored;
    }

    public SearchFields search() {
        return search;
    }

    public boolean storesWords() {
        return !isTable && !search.isEmpty();
    }

    /** Returns a document as it is stored. */
    public ObjectValue addTo(ObjectValue document) {
        return stored.addTo(storesWords() ? search.addTo(document) : document);
    }

    /** Returns a document without any derived value, including those of an earlier definition. */
    public static ObjectValue removeFrom(ObjectValue document) {
        return without(document, MEMBERS);
    }

    /** Returns a document as its history keeps it. Access rules test its keys there, but no search reads it. */
    public static ObjectValue removeWordsFrom(ObjectValue document) {
        return without(document, MEMBERS.subList(1, MEMBERS.size()));
    }

    private static ObjectValue without(ObjectValue document, List<String> names) {
        ObjectValue result = document;
        for (String name : names) {
            result = result.has(name) ? result.without(name) : result;
        }
        return result;
    }

    /** Returns a test for documents that need not be stored, which gives what a store would. The filter has no join. */
    public Predicate<ObjectValue> matcher(QueryLanguage language, Filter filter) {
        Filter keyed = compared.isEmpty() ? filter : filter.map(compared::rewrite);
        Predicate<ObjectValue> test = language.matcher(keyed);
        return keyed.equals(filter) ? test : document -> test.test(compared.addTo(document));
    }

    /** Returns a layout with the derived members, an index on the words, and keys in place of their fields in each index. */
    public Layout addTo(Layout layout) {
        if (stored.isEmpty() && !storesWords()) {
            return layout;
        }
        Shape.Builder shape = layout.shape().toBuilder();
        List<Index> indexes = new ArrayList<>(onKeys(layout.indexes()));
        if (!stored.isEmpty()) {
            shape.field(FieldPath.KEYS, stored.shape());
        }
        if (storesWords()) {
            Shape texts = Shape.builder()
                    .kinds(Set.of(Kind.LIST))
                    .items(Shape.builder().kinds(Set.of(Kind.STRING)).build())
                    .traits(Set.of(Trait.HIDDEN))
                    .build();
            shape.field(WordPrefix.WORDS.toString(), texts).field(SearchFields.UNSPACED.toString(), texts);
            indexes.add(new Index(List.of(SortKey.ascending(WordPrefix.WORDS)), false));
        }
        return new Layout(layout.name(), shape.build(), indexes, layout.collection(), layout.table());
    }

    /** Returns these indexes with keys in place of the fields that have them. */
    public List<Index> onKeys(List<Index> indexes) {
        return indexes.stream()
                .map(index -> new Index(
                        index.keys().stream()
                                .map(key -> new SortKey(stored.pathOf(key.path()), key.descending()))
                                .toList(),
                        index.unique()))
                .toList();
    }

    /** Returns a schema's form with the steps of a migration that store these values. */
    public StoredForm addTo(StoredForm form) {
        Map<String, StoredForm> fields = new LinkedHashMap<>(form.fields());
        stored.steps().forEach((name, step) -> fields.computeIfPresent(name, (same, field) -> withStep(field, step)));
        return storesWords() ? withStep(form.fields(fields), search.step()) : form.fields(fields);
    }

    private static StoredForm withStep(StoredForm form, String step) {
        return form.steps(StoredForm.union(form.steps(), Set.of(step)));
    }
}

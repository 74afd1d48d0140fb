package dev.lamina.internal.graph;

import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Resource;
import dev.lamina.resource.SoftDeleteRules;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Decides which indexes a resource gets. */
final class IndexPlanner {
    private IndexPlanner() {}

    /**
     * @param ruleFields the fields that access rules filter on, and that are therefore in every query under those rules
     */
    static List<Index> of(Resource resource, Shape shape, List<FieldPath> ruleFields) {
        // A sub-resource is listed within one parent, so the parent field comes first in the indexes that serve lists.
        List<SortKey> parent = resource.parent().filter(shape.fields()::containsKey).stream()
                .map(field -> SortKey.ascending(FieldPath.of(field)))
                .toList();
        Set<Index> indexes = new LinkedHashSet<>();
        indexes.add(new Index(parent, false));
        for (SchemaPosition position : SchemaPosition.beneath(shape)) {
            if (position.addressable() && position.shape().kinds().stream().anyMatch(Kind::isScalar)) {
                boolean single = shape.scalarKind(position.path()).isPresent();
                add(
                        indexes,
                        position,
                        single ? parent : List.of(),
                        single && position.shape().is(Trait.SORTABLE) && !position.hidden());
            }
        }
        indexes.addAll(resource.indexes());
        resource.expires()
                .ifPresent(field -> indexes.add(new Index(List.of(SortKey.ascending(FieldPath.of(field))), false)));
        indexes.addAll(forRules(resource, shape, ruleFields));

        indexes.removeIf(index -> index.keys().isEmpty()
                || (resource.table().isPresent() && !index.unique())
                || index.keys().getFirst().path().equals(FieldPath.ID));
        return List.copyOf(indexes);
    }

    /**
     * Adds the time of deletion to a layout, with an index for listing and purging deleted items. A unique index that leaves
     * those out does not serve every query, so its keys get a second index.
     */
    static Layout forSoftDelete(Layout layout, SoftDeleteRules rules) {
        Shape shape = layout.shape().toBuilder()
                .field(
                        Item.DELETED,
                        Shape.builder()
                                .kinds(Set.of(Kind.STRING))
                                .traits(Set.of(Trait.HIDDEN))
                                .build())
                .traits(rules.releasesUnique() ? Set.of(Trait.RELEASES_UNIQUE) : Set.of())
                .build();
        Set<Index> indexes = new LinkedHashSet<>(layout.indexes());
        layout.indexes().stream()
                .filter(index -> index.unique() && rules.releasesUnique())
                .forEach(index -> indexes.add(new Index(index.keys(), false)));
        indexes.add(new Index(List.of(SortKey.ascending(FieldPath.of(Item.DELETED))), false));
        return new Layout(layout.name(), shape, List.copyOf(indexes), layout.collection(), layout.table());
    }

    /** Returns the indexes that serve equality on those of the fields that can have one. */
    static List<Index> forRules(Resource resource, Shape shape, List<FieldPath> fields) {
        return fields.stream()
                .filter(path -> resource.table().isEmpty() && !path.equals(FieldPath.ID))
                .filter(path -> SchemaPosition.beneath(shape).stream()
                        .anyMatch(position -> position.addressable()
                                && position.path().equals(path)
                                && !position.shape().is(Trait.UNINDEXED)
                                && !position.shape().is(Trait.UNIQUE)
                                && position.shape().scalarKind().isPresent()))
                .map(path -> new Index(List.of(SortKey.ascending(path)), false))
                .toList();
    }

    private static void add(Set<Index> indexes, SchemaPosition position, List<SortKey> parent, boolean sortable) {
        Shape field = position.shape();
        SortKey key = SortKey.ascending(position.path());
        if (field.is(Trait.UNIQUE)) {
            indexes.add(new Index(List.of(key), true));
        }
        if (field.is(Trait.UNINDEXED) || parent.contains(key)) {
            return;
        }
        if (field.reference() != null && !field.is(Trait.UNIQUE)) {
            indexes.add(new Index(List.of(key), false));
        }
        boolean servedAlready = field.is(Trait.UNIQUE) || field.reference() != null;
        if (sortable || (position.filterable() && !position.hidden() && !servedAlready)) {
            indexes.add(new Index(Lists.plus(parent, key), false));
        }
        // Ties are ordered by ascending id in both directions, so a descending sort cannot read the ascending index
        // backwards.
        if (sortable && !key.equals(SortKey.BY_ID)) {
            indexes.add(new Index(Lists.plus(parent, new SortKey(key.path(), true)), false));
        }
    }
}

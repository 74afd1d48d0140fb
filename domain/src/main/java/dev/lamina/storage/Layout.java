package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.StartException;
import dev.lamina.model.FieldPath;
import dev.lamina.model.WordPrefix;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Optional;

/**
 * Tells a store what it needs to know about a resource.
 *
 * @param name the resource's path, such as {@code users.posts}
 * @param indexes the indexes besides the one on the id
 * @param collection the name of its MongoDB collection, if that is not its path
 * @param table the existing table that it is served from. The indexes are then only the unique ones, which that table
 *     must have
 */
public record Layout(
        String name,
        Shape shape,
        List<Index> indexes,
        @Internal Optional<String> collection,
        @Internal Optional<ExistingTable> table) {
    public Layout {
        indexes = List.copyOf(indexes);
    }

    @Internal
    public Layout(String name, Shape shape, List<Index> indexes, Optional<String> collection) {
        this(name, shape, indexes, collection, Optional.empty());
    }

    /** Tells whether its items are stored with comparison keys or search words. */
    @Internal
    public boolean hasDerivedValues() {
        return shape.fields().containsKey(FieldPath.KEYS)
                || indexes.stream()
                        .anyMatch(index -> index.keys().getFirst().path().equals(WordPrefix.WORDS));
    }

    /** String, or number for integers. */
    public Kind idKind() {
        return shape.scalarKind(FieldPath.ID).orElseThrow();
    }

    /** Tells whether each key of the index is a scalar of one kind, with no array on the way to it. */
    public boolean isScalar(Index index) {
        return index.keys().stream()
                .allMatch(key -> shape.scalarKind(key.path()).isPresent());
    }

    /** Returns the member that exempts a document from the unique indexes by its presence, if there is such a member. */
    @Internal
    public Optional<String> uniqueUnless() {
        return shape.is(Trait.RELEASES_UNIQUE) ? Optional.of(Item.DELETED) : Optional.empty();
    }

    /** Tells whether the unique indexes apply to a document. Its id is unique in any case. */
    @Internal
    public boolean holdsUniqueValues(ObjectValue document) {
        return uniqueUnless().filter(document::has).isEmpty();
    }

    /** Returns this layout with other indexes. */
    @Internal
    public Layout indexes(List<Index> others) {
        return new Layout(name, shape, others, collection, table);
    }

    /** Returns the exception that a store throws when duplicate values keep it from adding a unique index. */
    public StartException duplicatesIn(Index index) {
        return new StartException("cannot make " + index.fields() + " of " + name
                + " unique: stored items share a value. Change them first; nothing was dropped");
    }
}

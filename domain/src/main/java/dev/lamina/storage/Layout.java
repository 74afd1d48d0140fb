package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.StartException;
import dev.lamina.model.FieldPath;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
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

    /** String, or number for integers. */
    public Kind idKind() {
        return shape.scalarKind(FieldPath.ID).orElseThrow();
    }

    /** Tells whether each key of the index is a scalar of one kind, with no array on the way to it. */
    public boolean isScalar(Index index) {
        return index.keys().stream()
                .allMatch(key -> shape.scalarKind(key.path()).isPresent());
    }

    /** Returns the exception that a store throws when duplicate values keep it from adding a unique index. */
    public StartException duplicatesIn(Index index) {
        return new StartException("cannot make " + index.fields() + " of " + name
                + " unique: stored items share a value. Change them first; nothing was dropped");
    }
}

package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.model.FieldPath;
import java.util.Optional;

/**
 * Says that a scalar is the key of an item of the resource at a path such as {@code users.posts}.
 *
 * @param deletesAsSystem whether its cascade or unset runs with the application's rights
 * @param key the target's id, or another unique field of the target
 * @param inverse the name of the relation that leads from the target to the referring items
 * @param where a filter that the target must match, in which {@code $item.FIELD} is a value of the referring item
 */
@Internal
public record Reference(
        String resource,
        OnDelete onDelete,
        boolean deletesAsSystem,
        FieldPath key,
        Optional<String> inverse,
        Optional<String> where) {
    public Reference(String resource, OnDelete onDelete) {
        this(resource, onDelete, false, FieldPath.ID, Optional.empty(), Optional.empty());
    }
}

package dev.lamina.internal.graph;

import dev.lamina.model.FieldPath;

/**
 * Describes a named relation from an item to many others, which is a sub-resource or the inverse of a reference.
 *
 * @param source the resource of the related items, which hold the reference
 * @param reference the path of that reference, which may go through arrays
 * @param key the field of the item that the reference holds, usually its id
 * @param isHidden whether the caller may not see the reference, and so may not follow it backwards
 */
public record Relation(
        String name,
        ResourceNode source,
        FieldPath reference,
        FieldPath key,
        boolean isSubResource,
        boolean isHidden) {}

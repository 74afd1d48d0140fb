package dev.lamina.internal.graph;

import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Join;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Describes the first place at which a dotted path leaves an item for related items.
 *
 * @param join leads to all related items that the caller may see
 * @param arrays the lengths of those prefixes of the local path that are arrays of objects
 * @param isToMany whether the related items form an array
 * @param isNamed whether it is a {@link Relation}, as opposed to a field that holds references
 * @param isHidden whether callers may not follow it
 * @param rest the keys that go on within a related item
 */
public record RelationStep(
        Join join,
        ResourceNode target,
        List<Integer> arrays,
        boolean isToMany,
        boolean isNamed,
        boolean isHidden,
        List<String> rest) {

    /** Returns the step that a path takes from the root of an item, or null if the path reaches no relation. */
    public static @Nullable RelationStep of(Map<String, ResourceNode> nodes, ResourceNode from, List<String> keys) {
        Relation relation = from.relations().get(keys.getFirst());
        if (relation == null) {
            return of(nodes, from.shape(), keys);
        }
        Join join = Join.toReferrers(
                relation.key(),
                relation.source().path(),
                relation.reference(),
                relation.isSubResource() ? Join.Visibility.CHILDREN : Join.Visibility.LISTABLE);
        return new RelationStep(
                join, relation.source(), List.of(), true, true, relation.isHidden(), keys.subList(1, keys.size()));
    }

    /**
     * Returns the step that a path takes from an object, or null if the path reaches no reference. Each field on the
     * way must be of one kind, because a path through a field that may also be an object already has a meaning.
     */
    public static @Nullable RelationStep of(Map<String, ResourceNode> nodes, Shape from, List<String> keys) {
        List<Integer> arrays = List.of();
        boolean isHidden = false;
        Shape holder = from;
        for (int length = 1; length <= keys.size() && holder.isOnly(Kind.OBJECT); length++) {
            Shape field = holder.member(keys.get(length - 1));
            if (field == null || field.computation() != null) {
                return null;
            }
            isHidden |= field.is(Trait.HIDDEN);
            boolean isArray = field.isOnly(Kind.LIST);
            holder = isArray ? Forms.orAny(field.items()) : field;
            Reference reference = holder.reference();
            ResourceNode target = reference == null ? null : nodes.get(reference.resource());
            if (reference != null && target != null && holder.scalarKind().isPresent()) {
                Join join = Join.toTarget(
                        new FieldPath(keys.subList(0, length)),
                        target.path(),
                        reference.key(),
                        Join.Visibility.READABLE);
                return new RelationStep(
                        join, target, arrays, isArray, false, isHidden, keys.subList(length, keys.size()));
            }
            arrays = isArray ? Lists.plus(arrays, length) : arrays;
        }
        return null;
    }

    /** Returns the shape that a filter's path reaches, through arrays and relations. */
    public static Shape shapeAt(Map<String, ResourceNode> nodes, ResourceNode from, List<String> keys) {
        RelationStep step = of(nodes, from, keys);
        return step == null || step.rest.isEmpty() || step.memberOfSameName(from) != null
                ? Forms.elementAt(from.shape(), keys)
                : shapeAt(nodes, step.target, step.rest);
    }

    /** Returns the shape of an undeclared member that has this sub-resource's name, if the parent's schema is open. */
    public @Nullable Shape memberOfSameName(ResourceNode parent) {
        return join.visibility() == Join.Visibility.CHILDREN
                ? parent.shape().member(target.definition().name())
                : null;
    }

    /** Returns the mode that the related resource must allow, as it must for an embed. */
    public Mode mode() {
        return isNamed ? Mode.LIST : Mode.READ;
    }

    public RelationStep seeing(Join.Visibility visibility) {
        return new RelationStep(join.seeing(visibility), target, arrays, isToMany, isNamed, isHidden, rest);
    }
}

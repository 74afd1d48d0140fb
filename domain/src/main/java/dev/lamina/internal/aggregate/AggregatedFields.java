package dev.lamina.internal.aggregate;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.RelationStep;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Join;
import dev.lamina.model.RelatedField;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.Texts;
import java.util.List;

/** Finds the field that a group or a value names, and checks that the caller may filter or sort by it. */
final class AggregatedFields {
    private static final String NOT_ALLOWED =
            "cannot be aggregated; an aggregate takes visible fields that are declared filterable or sortable";
    private static final String NOT_SCALAR =
            "does not hold values of one type; name a string, number, boolean or time, or an array of one of them";
    private static final int MAX_ARRAYS = 8;

    private AggregatedFields() {}

    /** @throws InvalidValueException if the path names no such field */
    static FieldReader find(ResourceGraph graph, ResourceNode node, String dotted) {
        List<String> keys = FieldPath.of(dotted).keys();
        if (keys.contains("") || Texts.flaw(dotted).isPresent()) {
            throw new InvalidValueException("expected a field name");
        }
        if (keys.size() > graph.limits().of(Limit.FILTER_DEPTH)) {
            throw new InvalidValueException(
                    "the path's length is " + graph.limits().refusal(Limit.FILTER_DEPTH));
        }
        return FieldReader.of(graph, node, follow(graph, node, keys, List.of()));
    }

    private static RelatedField follow(ResourceGraph graph, ResourceNode node, List<String> keys, List<Join> steps) {
        RelationStep step = graph.step(node, keys);
        if (step == null || (step.rest().isEmpty() && !step.isNamed())) {
            return new RelatedField(steps, new FieldPath(keys), kindAt(node.shape(), keys));
        }
        if (step.isHidden()) {
            throw new InvalidValueException(NOT_ALLOWED);
        }
        if (step.isToMany() || !step.arrays().isEmpty()) {
            throw new InvalidValueException("leads to many items; an aggregate can follow only a single reference");
        }
        if (!step.target().allows(Mode.READ)) {
            throw new InvalidValueException("cannot be followed: " + step.target() + " does not allow read");
        }
        if (steps.size() >= graph.limits().of(Limit.EMBED_DEPTH)) {
            throw new InvalidValueException(
                    "the number of its relations is " + graph.limits().refusal(Limit.EMBED_DEPTH));
        }
        return follow(graph, step.target(), step.rest(), Lists.plus(steps, step.join()));
    }

    /** As in a filter, the elements of a filterable array and the undeclared members of a filterable object are filterable. */
    private static Kind kindAt(Shape root, List<String> keys) {
        Shape shape = root;
        boolean isFilterable = false;
        int arrays = 0;
        for (String key : keys) {
            if (shape.allows(Kind.LIST)) {
                throw new InvalidValueException(NOT_SCALAR);
            }
            Shape member = shape.member(key);
            if (member == null) {
                throw new InvalidValueException("unknown field" + SpellingHints.hint(key, Forms.visibleFields(shape)));
            }
            if (member.is(Trait.HIDDEN) || member.computation() != null) {
                throw new InvalidValueException(NOT_ALLOWED);
            }
            if (member.isOnly(Kind.LIST) && ++arrays > MAX_ARRAYS) {
                throw new InvalidValueException("goes through more than " + MAX_ARRAYS + " arrays");
            }
            isFilterable = member.is(Trait.FILTERABLE)
                    || (isFilterable && !shape.fields().containsKey(key));
            shape = Forms.elementAt(shape, List.of(key));
            isFilterable |= shape.is(Trait.FILTERABLE);
        }
        if (!isFilterable && !(shape.is(Trait.SORTABLE) && arrays == 0)) {
            throw new InvalidValueException(NOT_ALLOWED);
        }
        return shape.scalarKind().orElseThrow(() -> new InvalidValueException(NOT_SCALAR));
    }
}

package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Map;

/**
 * Names a scalar field of the item that a chain of references leads to. Its value is null where the chain ends early.
 *
 * @param steps one join for each reference, in order
 * @param field the path within the last item
 */
@Internal
public record RelatedField(List<Join> steps, FieldPath field, Kind kind) {
    private static final String SORTED_BY = "_sortedBy";

    public RelatedField {
        steps = List.copyOf(steps);
    }

    /**
     * Returns a document with the values that it was sorted by, under a reserved name that no answer shows. A cursor
     * needs exactly those values, and a later lookup might find that a related item has changed.
     */
    public static ObjectValue withValues(ObjectValue document, Map<FieldPath, Value> values) {
        ObjectValue.Builder members = ObjectValue.builder();
        values.forEach((path, value) -> members.put(path.toString(), value));
        return document.with(SORTED_BY, members.build());
    }

    /** Returns what {@link #withValues} has added for a sort key. */
    public static Value valueIn(ObjectValue document, FieldPath path) {
        return document.get(SORTED_BY).asObject().get(path.toString());
    }

    /** Returns the same field as the item of the first step reaches it. */
    public RelatedField afterFirstStep() {
        return new RelatedField(steps.subList(1, steps.size()), field, kind);
    }

    /** Returns a filter for the items whose value meets a condition that null does not meet. */
    public Filter meets(Condition condition) {
        return steps.isEmpty()
                ? new Filter.Where(field, condition)
                : firstStepTo(condition).clause();
    }

    /** Returns a filter for the items whose value is null. */
    public Filter isNull() {
        return firstStepTo(new Condition.NotIn(List.of(NullValue.NULL)))
                .opposite()
                .clause();
    }

    /** The step's own filter is kept, because it hides the items that the caller may not see. */
    private Join firstStepTo(Condition condition) {
        Join step = steps.getFirst();
        return step.matching(step.filter().and(afterFirstStep().meets(condition)));
    }
}

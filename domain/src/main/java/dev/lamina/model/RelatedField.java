package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import java.util.List;

/**
 * Names a scalar field of the item that a chain of references leads to. Its value is null where the chain ends early.
 *
 * @param steps one join for each reference, in order
 * @param field the path within the last item
 */
@Internal
public record RelatedField(List<Join> steps, FieldPath field, Kind kind) {
    public RelatedField {
        steps = List.copyOf(steps);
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

package dev.lamina.query.sql;

import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.storage.Item;
import dev.lamina.value.StringValue;
import java.util.Optional;

/** Describes a conditional update, which replaces the item with the same id if that still has the expected tag. */
public record ConditionalReplace(Item item, String tag) {
    /** Returns nothing when the filter tests more than the tag. */
    public static Optional<ConditionalReplace> of(Item item, Filter expected) {
        return expected instanceof Filter.Where where
                        && where.path().equals(FieldPath.TAG)
                        && where.condition() instanceof Condition.In in
                        && in.values().size() == 1
                        && in.values().getFirst() instanceof StringValue tag
                ? Optional.of(new ConditionalReplace(item, tag.value()))
                : Optional.empty();
    }
}

package dev.lamina.internal.relation;

import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Context;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Prepares the joins of an aggregate for a store, and follows the references that a store cannot. */
public record AggregateJoins(Relations relations, Context context) {

    /** Returns a filter that the resource's store can run, or nothing if its items must be tested in batches. */
    public Optional<Filter> prepared(ResourceNode node, Filter filter) {
        return Join.occursIn(filter)
                ? Optional.of(relations.planner().prepare(context, node, filter, true))
                        .filter(JoinPlanner::isPrepared)
                : Optional.of(filter);
    }

    /** Returns the field with the rules of each referenced resource written into its steps, if the store can follow them. */
    public Optional<RelatedField> forStore(ResourceNode node, RelatedField field) {
        return relations.planner().forStore(context, node, field);
    }

    /**
     * Maps keys of the first step to what is read from the item of the last. It leaves out a key that leads to no item
     * which the caller may read.
     */
    public <T> Map<Value, T> follow(List<Join> steps, Set<Value> keys, Function<ObjectValue, T> read) {
        Map<Value, T> found = new HashMap<>();
        if (steps.size() == 1) {
            relations
                    .items()
                    .lookUp(
                            context,
                            steps.getFirst(),
                            keys,
                            (key, item) -> found.put(key, read.apply(item.document())));
            return found;
        }
        Map<Value, Value> nextKeys =
                follow(steps.subList(0, 1), keys, SortKey.ascending(steps.get(1).local())::valueIn);
        Map<Value, T> beyond = follow(steps.subList(1, steps.size()), new HashSet<>(nextKeys.values()), read);
        nextKeys.forEach(
                (key, next) -> Optional.ofNullable(beyond.get(next)).ifPresent(value -> found.put(key, value)));
        return found;
    }
}

package dev.lamina.internal.plan;

import dev.lamina.internal.graph.RelationStep;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.value.NullValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a clause whose path goes through a relation as joins. The result matches exactly the items that the clause
 * would match if the related items were embedded.
 */
final class JoinClauses {
    private JoinClauses() {}

    /** Returns the exact opposite of a negative condition, or null if the condition is not negative. */
    static @Nullable Condition opposite(Condition condition) {
        return switch (condition) {
            case Condition.NotIn notIn -> new Condition.In(notIn.values());
            case Condition.NotRegex regex -> new Condition.Regex(regex.expression());
            case Condition.Exists exists -> exists.present() ? null : new Condition.Exists(true);
            case Condition.In ignored -> null;
            case Condition.Compare ignored -> null;
            case Condition.Regex ignored -> null;
            case Condition.AnyObject ignored -> null;
            case Condition.AnyElement ignored -> null;
        };
    }

    /** Tells whether a positive condition also holds where its path leads to nothing. */
    static boolean matchesNull(Condition condition) {
        return condition instanceof Condition.In in && in.values().contains(NullValue.NULL);
    }

    /**
     * @param related the checked filter for the rest of the path, with a positive condition
     * @param matchesNull whether that condition also holds where the path reaches no related item
     * @param negated whether the clause is the opposite of that
     */
    static Filter of(RelationStep step, Filter related, boolean matchesNull, boolean negated) {
        Join some = step.join().matching(related);
        if (!matchesNull) {
            return (negated ? some.opposite() : some).clause();
        }
        if (!negated) {
            return some.clause().or(endsEarly(step, 0));
        }
        Filter reachesItems = step.arrays().isEmpty() ? step.join().clause() : Join.not(endsEarly(step, 0));
        return some.opposite().clause().and(reachesItems);
    }

    /**
     * Matches where the path reaches no related item. Through an array of objects, one such element is enough.
     *
     * @param from how many keys of the path lead to the element that is being tested
     */
    private static Filter endsEarly(RelationStep step, int from) {
        Join join = step.join();
        List<String> keys = join.local().keys();
        FieldPath rest = new FieldPath(keys.subList(from, keys.size()));
        for (int array : step.arrays()) {
            if (array > from) {
                return new Filter.Where(rest, new Condition.Exists(false))
                        .or(new Filter.Where(
                                new FieldPath(keys.subList(from, array)),
                                new Condition.AnyObject(endsEarly(step, array))));
            }
        }
        return join.from(rest).opposite().clause();
    }
}

package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Represents a condition on documents, which means the same on every store. */
public sealed interface Filter {

    /** Matches when each part does. */
    record And(List<Filter> parts) implements Filter {
        public And {
            parts = List.copyOf(parts);
        }
    }

    /** Matches when at least one part matches. Without parts it matches nothing. */
    record Or(List<Filter> parts) implements Filter {
        public Or {
            parts = List.copyOf(parts);
        }
    }

    /**
     * Tests the values that a path <em>reaches</em>. A key leads from an object to its member, and from an array to
     * that member of each element that is an object.
     */
    record Where(FieldPath path, Condition condition) implements Filter {}

    /** Matches every document. */
    static Filter all() {
        return new And(List.of());
    }

    static Filter equal(String path, @Nullable Object value) {
        return in(FieldPath.of(path), List.of(Value.from(value)));
    }

    static Filter in(FieldPath path, Collection<Value> values) {
        return new Where(path, new Condition.In(List.copyOf(values)));
    }

    /** Combines filters with AND, and simplifies the result. */
    static Filter allOf(List<Filter> filters) {
        List<Filter> parts = new ArrayList<>();
        filters.forEach(filter -> parts.addAll(filter.conjuncts()));
        return parts.size() == 1 ? parts.getFirst() : new And(parts);
    }

    default Filter and(Filter other) {
        return allOf(List.of(this, other));
    }

    /** Returns the ids that the filter is limited to, if no item with another id can match. */
    default Optional<List<Value>> ids() {
        List<Value> fewest = null;
        for (Filter part : conjuncts()) {
            if (part instanceof Where where
                    && where.path().equals(FieldPath.ID)
                    && where.condition() instanceof Condition.In in
                    && (fewest == null || in.values().size() < fewest.size())) {
                fewest = in.values();
            }
        }
        return Optional.ofNullable(fewest);
    }

    /** Returns the filters that must all match for this one to; none of them is an {@link And}. */
    default List<Filter> conjuncts() {
        if (!(this instanceof And and)) {
            return List.of(this);
        }
        for (Filter part : and.parts()) {
            if (part instanceof And) {
                return and.parts().stream()
                        .flatMap(each -> each.conjuncts().stream())
                        .toList();
            }
        }
        return and.parts();
    }

    default Filter or(Filter other) {
        return new Or(List.of(this, other));
    }

    /** Returns its clauses at any depth of AND and OR. */
    @Internal
    default Stream<Where> clauses() {
        return switch (this) {
            case And and -> and.parts().stream().flatMap(Filter::clauses);
            case Or or -> or.parts().stream().flatMap(Filter::clauses);
            case Where where -> Stream.of(where);
        };
    }

    /** Returns a filter with the same AND and OR structure, in which each clause is changed. */
    @Internal
    default Filter map(UnaryOperator<Where> change) {
        return switch (this) {
            case And and ->
                new And(and.parts().stream().map(part -> part.map(change)).toList());
            case Or or ->
                new Or(or.parts().stream().map(part -> part.map(change)).toList());
            case Where where -> change.apply(where);
        };
    }
}

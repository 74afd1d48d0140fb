package dev.lamina.internal.store;

import dev.lamina.internal.Lists;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Layout;
import dev.lamina.value.Texts;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Suggests the index that would serve a slow query. */
final class IndexAdvice {
    private IndexAdvice() {}

    /**
     * Returns a line for the definition, such as {@code indexes: [[status, -points]]}. The fields that must equal one value
     * come first, and then the sort keys or else one field with a range. There is no advice if that index exists.
     */
    static Optional<String> of(Layout layout, Filter filter, List<SortKey> order) {
        if (layout.table().isPresent() || filter.ids().isPresent()) {
            return Optional.empty();
        }
        List<FieldPath> equal = fields(
                layout,
                filter,
                condition -> condition instanceof Condition.In in && in.values().size() == 1);
        List<SortKey> rest = SortKey.total(order).stream()
                .filter(key -> !equal.contains(key.path()) && !key.equals(SortKey.BY_ID))
                .toList();
        if (rest.isEmpty()) {
            rest = fields(layout, filter, Condition.Compare.class::isInstance).stream()
                    .filter(path -> !equal.contains(path))
                    .limit(1)
                    .map(SortKey::ascending)
                    .toList();
        }
        List<SortKey> keys = Lists.concat(equal.stream().map(SortKey::ascending).toList(), rest);
        if (keys.isEmpty()
                || keys.getFirst().path().equals(FieldPath.ID)
                || !keys.stream().allMatch(key -> isDeclaredScalar(layout, key.path()))
                || isServed(layout, equal, rest)) {
            return Optional.empty();
        }
        return Optional.of(keys.stream()
                .map(key -> new SortKey(key.path().unkeyed(), key.descending()).toString())
                .map(key -> key.matches("-?[A-Za-z][\\w.-]*") ? key : Texts.quote(key))
                .collect(Collectors.joining(", ", "indexes: [[", "]]")));
    }

    private static List<FieldPath> fields(Layout layout, Filter filter, Predicate<Condition> test) {
        return filter.conjuncts().stream()
                .flatMap(part -> part instanceof Filter.Where where && test.test(where.condition())
                        ? Stream.of(where.path())
                        : Stream.empty())
                .filter(path -> !path.equals(FieldPath.ID) && isDeclaredScalar(layout, path))
                .distinct()
                .toList();
    }

    /** A key of a dict is left out. It cannot have an index, and may be text that a caller wrote. */
    private static boolean isDeclaredScalar(Layout layout, FieldPath path) {
        Shape shape = layout.shape();
        for (String key : path.keys()) {
            shape = shape.fields().get(key);
            if (shape == null) {
                return false;
            }
        }
        return layout.shape().scalarKind(path).isPresent();
    }

    private static boolean isServed(Layout layout, List<FieldPath> equal, List<SortKey> rest) {
        return layout.indexes().stream().anyMatch(index -> {
            int pinned = (int) index.keys().stream()
                    .takeWhile(key -> equal.contains(key.path()))
                    .count();
            List<SortKey> others = index.keys().subList(pinned, index.keys().size());
            return (index.unique() && others.isEmpty())
                    || (pinned == equal.size() && SortKey.total(others).equals(SortKey.total(rest)));
        });
    }
}

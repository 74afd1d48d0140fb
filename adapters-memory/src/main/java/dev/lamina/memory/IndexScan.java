package dev.lamina.memory;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.Lists;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.storage.Item;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Describes a scan of an index that visits every item matching a filter, and possibly other items.
 *
 * @param stretches the ranges of the index to scan, in index order
 * @param ordered whether the items come in the requested order
 * @param repeats whether an item may come more than once
 * @param merit a score for choosing among the scans for the same filter and order
 */
record IndexScan(List<Collection<Item>> stretches, boolean ordered, boolean repeats, int merit) {
    private static final int FOR_ORDER = 2;
    private static final int FOR_RANGE = 3;
    private static final int FOR_LIST = 6;
    private static final int FOR_EQUALITY = 8;
    private static final int FOR_UNIQUE = 1000;

    /** @param order empty when any order is acceptable */
    static IndexScan best(MemoryTable table, Filter filter, List<SortKey> order) {
        Map<FieldPath, List<Condition>> conditions = new HashMap<>();
        for (Filter part : filter.conjuncts()) {
            if (part instanceof Filter.Where where) {
                conditions
                        .computeIfAbsent(where.path(), path -> new ArrayList<>())
                        .add(where.condition());
            }
        }
        IndexScan best = null;
        for (SortedIndex tree : table.trees()) {
            Optional<IndexScan> scan = tree.isScalar()
                    ? Optional.of(ofScalars(tree, conditions, order))
                    : ofElements(tree, conditions, order);
            if (scan.isPresent() && (best == null || scan.get().merit() > best.merit())) {
                best = scan.get();
            }
        }
        return requireNonNull(best);
    }

    private static IndexScan ofScalars(
            SortedIndex tree, Map<FieldPath, List<Condition>> conditions, List<SortKey> order) {
        List<SortKey> keys = tree.keys();
        List<Value> prefix = new ArrayList<>();
        Optional<List<Value>> listed = listed(conditions, keys.getFirst());
        while (prefix.size() < keys.size() - 1
                && listed.filter(values -> values.size() == 1).isPresent()) {
            prefix.add(listed.orElseThrow().getFirst());
            listed = listed(conditions, keys.get(prefix.size()));
        }
        SortKey next = keys.get(prefix.size());
        boolean ordered = keys.subList(prefix.size(), keys.size()).equals(order);
        boolean fewItems = (listed.isPresent() && next.path().equals(FieldPath.ID))
                || (tree.isUnique() && prefix.size() == keys.size() - 1 && !prefix.contains(NullValue.NULL));
        int merit = prefix.size() * FOR_EQUALITY + (ordered ? FOR_ORDER : 0) + (fewItems ? FOR_UNIQUE : 0);
        if (listed.isPresent()) {
            return new IndexScan(
                    each(tree, prefix, next.descending() ? listed.get().reversed() : listed.get()),
                    ordered,
                    false,
                    merit + FOR_LIST);
        }
        List<Condition> onNext = conditions.getOrDefault(next.path(), List.of());
        Optional<Bound> low = bound(onNext, prefix, 1);
        Optional<Bound> high = bound(onNext, prefix, -1);
        Bound first = (next.descending() ? high : low).orElse(new Bound(prefix, true));
        Bound last = (next.descending() ? low : high).orElse(new Bound(prefix, true));
        return new IndexScan(
                List.of(tree.between(first.key(), first.inclusive(), last.key(), last.inclusive())),
                ordered,
                false,
                merit + (low.isPresent() || high.isPresent() ? FOR_RANGE : 0));
    }

    private static Optional<IndexScan> ofElements(
            SortedIndex tree, Map<FieldPath, List<Condition>> conditions, List<SortKey> order) {
        return listed(conditions, tree.keys().getFirst())
                .filter(values -> values.stream().allMatch(value -> value.kind().isScalar()))
                .map(values -> new IndexScan(
                        each(tree, List.of(), values),
                        values.size() == 1 && order.equals(List.of(SortKey.BY_ID)),
                        values.size() > 1,
                        FOR_LIST))
                .or(() -> ofWords(tree, conditions));
    }

    /** The longest prefix is likely to have the fewest items. */
    private static Optional<IndexScan> ofWords(SortedIndex tree, Map<FieldPath, List<Condition>> conditions) {
        FieldPath path = tree.keys().getFirst().path();
        return conditions.getOrDefault(path, List.of()).stream()
                .flatMap(condition -> Stream.ofNullable(WordPrefix.of(new Filter.Where(path, condition))))
                .max(Comparator.comparingInt(word -> word.prefix().length()))
                .map(word -> new IndexScan(
                        List.of(tree.between(
                                List.of(Value.of(word.prefix())), true, List.of(Value.of(word.end())), false)),
                        false,
                        true,
                        FOR_RANGE));
    }

    /** Returns the values that the conditions limit the key to, distinct and ascending. */
    private static Optional<List<Value>> listed(Map<FieldPath, List<Condition>> conditions, SortKey key) {
        return conditions.getOrDefault(key.path(), List.of()).stream()
                .flatMap(condition -> condition instanceof Condition.In in ? Stream.of(in.values()) : Stream.empty())
                .min(Comparator.comparingInt(List::size))
                .map(values -> {
                    Set<Value> distinct = new TreeSet<>(ValueOrder::compare);
                    distinct.addAll(values);
                    return List.copyOf(distinct);
                });
    }

    private static List<Collection<Item>> each(SortedIndex tree, List<Value> prefix, List<Value> values) {
        return values.stream()
                .map(value -> Lists.plus(prefix, value))
                .map(key -> tree.between(key, true, key, true))
                .toList();
    }

    private record Bound(List<Value> key, boolean inclusive) {}

    /** @param side 1 for the tightest lower bound, -1 for the tightest upper one */
    private static Optional<Bound> bound(List<Condition> conditions, List<Value> prefix, int side) {
        List<Bound> bounds = new ArrayList<>();
        for (Condition condition : conditions) {
            if (condition instanceof Condition.Compare compare
                    && compare.comparison().holds(side)) {
                bounds.add(new Bound(
                        Lists.plus(prefix, compare.operand()),
                        compare.comparison().holds(0)));
            }
            boolean excludesNull = condition instanceof Condition.Compare
                    || (condition instanceof Condition.NotIn notIn
                            && notIn.values().contains(NullValue.NULL));
            if (excludesNull && side > 0) {
                bounds.add(new Bound(Lists.plus(prefix, NullValue.NULL), false));
            }
        }
        return bounds.stream()
                .max((one, other) -> side
                        * ValueOrder.compare(one.key().getLast(), other.key().getLast()));
    }
}

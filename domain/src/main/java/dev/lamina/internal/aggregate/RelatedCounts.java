package dev.lamina.internal.aggregate;

import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.Relation;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.relation.Relations;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Filter;
import dev.lamina.model.RelatedField;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Counts the related items of many items at once. It counts exactly those that an embed without a limit would show. */
public final class RelatedCounts {
    private RelatedCounts() {}

    /**
     * Returns the counts by key. A key without related items may be left out.
     *
     * @param asked the caller's filter on the related items
     * @param keys the keys of the items. For a sub-resource, the caller must be allowed to read each of those
     */
    public static Map<Value, Long> of(Call call, Relation relation, Filter asked, List<Value> keys) {
        ResourceNode source = relation.source();
        Relations relations = call.stores().relations();
        Filter filter = call.stores()
                .store(source)
                .widened(asked)
                .and(
                        relation.isSubResource()
                                ? Filter.all()
                                : relations.underReadableAncestors(
                                        call.context().caller(), source));
        Map<Value, Long> counts = new HashMap<>();
        try (RowMemory memory = new RowMemory(call.context())) {
            Aggregator aggregator = new Aggregator(
                    call.onResource(source).withContext(call.context().related(Mode.LIST)), memory);
            boolean isLoose = !relation.isSubResource() && relations.hasLooseTarget(source, relation.reference());
            Optional<Map<Value, Long>> grouped =
                    isLoose || keys.isEmpty() ? Optional.empty() : grouped(aggregator, relation, filter, keys);
            if (grouped.isPresent()) {
                return grouped.get();
            }
            // Only the database can tell which key a differently spelled reference belongs to.
            for (Value key : keys) {
                Filter referring = filter.and(relations.referringTo(source, relation.reference(), key));
                counts.put(
                        key,
                        aggregator
                                .rows(counting(referring, List.of()))
                                .getFirst()
                                .getFirst()
                                .asLong());
            }
        }
        return counts;
    }

    /** Counts in one query. It returns nothing if a column has matched a key in another spelling, such as 1.5 for 1.50. */
    private static Optional<Map<Value, Long>> grouped(
            Aggregator aggregator, Relation relation, Filter filter, List<Value> keys) {
        Shape source = relation.source().shape();
        Kind kind = Forms.elementAt(source, relation.reference().keys())
                .scalarKind()
                .orElseThrow();
        Group byKey = new Group(new RelatedField(List.of(), relation.reference(), kind), Optional.empty());
        Map<Value, Long> counts = new HashMap<>();
        aggregator
                .rows(counting(filter.and(Filter.in(relation.reference(), keys)), List.of(byKey)))
                .forEach(row -> counts.put(row.getFirst(), row.getLast().asLong()));
        // An array of references also gives groups for keys that were not asked for.
        boolean hasOthers = counts.keySet().retainAll(new HashSet<>(keys));
        return hasOthers
                        && relation.source().layout().table().isPresent()
                        && source.scalarKind(relation.reference()).isPresent()
                ? Optional.empty()
                : Optional.of(counts);
    }

    private static Aggregation counting(Filter filter, List<Group> groups) {
        return new Aggregation(filter, groups, List.of(Measure.COUNT), ZoneOffset.UTC, Aggregator.ALL_ROWS);
    }
}

package dev.lamina.internal.aggregate;

import dev.lamina.internal.Lists;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.relation.AggregateJoins;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Aggregation.Statistic;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.RelatedField;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Evaluates an aggregation that follows references, without a join. The items are first grouped by the keys that they hold,
 * which a store can do alone. Then the referenced items are looked up in batches, and groups with equal values are merged.
 */
final class GroupingByKeys {
    private static final int ROWS_PER_BATCH = 1_000;
    private static final List<Value> NOTHING = List.of(NullValue.NULL);

    private final Call call;
    private final Aggregation whole;
    private final List<Group> localGroups;
    private final List<Measure> localMeasures;

    GroupingByKeys(Call call, Aggregation whole) {
        this.call = call;
        this.whole = whole;
        this.localGroups = Stream.concat(
                        whole.groups().stream(),
                        whole.measures().stream()
                                .filter(measure -> !canMerge(measure))
                                .map(GroupingByKeys::byValueOf))
                .map(this::local)
                .distinct()
                .toList();
        this.localMeasures = Stream.concat(
                        Stream.of(Measure.COUNT), whole.measures().stream().filter(GroupingByKeys::canMerge))
                .distinct()
                .toList();
    }

    /** Any other measure needs the values themselves, so the items are grouped by those too. */
    private static boolean canMerge(Measure measure) {
        return measure.statistic() != Statistic.DISTINCT
                && measure.field().stream().allMatch(field -> field.steps().isEmpty());
    }

    private static Group byValueOf(Measure measure) {
        return new Group(measure.field().orElseThrow(), Optional.empty());
    }

    private Group local(Group group) {
        if (group.field().steps().isEmpty()) {
            return group;
        }
        FieldPath reference = group.field().steps().getFirst().local();
        return new Group(
                new RelatedField(
                        List.of(),
                        reference,
                        call.node().shape().scalarKind(reference).orElseThrow()),
                Optional.empty());
    }

    /** Returns the aggregation of the first phase, which follows no reference. */
    Aggregation local(Filter filter, long mostRows) {
        return new Aggregation(filter, localGroups, localMeasures, whole.zone(), mostRows);
    }

    /** Turns the rows of the first phase into those of the whole aggregation. */
    List<List<Value>> merge(List<List<Value>> localRows, RowMemory memory) {
        Tally tally = new Tally(call, whole, memory);
        for (List<List<Value>> batch : Lists.partition(localRows, ROWS_PER_BATCH)) {
            call.context().deadline().check();
            Map<Group, Function<List<Value>, List<Value>>> known = new HashMap<>();
            Function<Group, Function<List<Value>, List<Value>>> lookup =
                    group -> known.computeIfAbsent(group, first -> lookUp(group, batch));
            List<Function<List<Value>, List<Value>>> groups =
                    whole.groups().stream().map(lookup).toList();
            List<BiConsumer<List<Value>, Accumulator>> measures = whole.measures().stream()
                    .map(measure -> feeder(measure, lookup))
                    .toList();
            for (List<Value> row : batch) {
                tally.forEachGroup(
                        groups.stream().map(values -> values.apply(row)).toList(), accumulators -> {
                            for (int i = 0; i < accumulators.size(); i++) {
                                measures.get(i).accept(row, accumulators.get(i));
                            }
                        });
            }
        }
        return tally.rows();
    }

    /** Returns an action that adds a row of the first phase to the accumulator of a measure. */
    private BiConsumer<List<Value>, Accumulator> feeder(
            Measure measure, Function<Group, Function<List<Value>, List<Value>>> lookup) {
        int count = localGroups.size();
        if (canMerge(measure)) {
            int column = count + localMeasures.indexOf(measure);
            return (row, accumulator) -> accumulator.merge(row.get(column));
        }
        Function<List<Value>, List<Value>> values = lookup.apply(byValueOf(measure));
        return (row, accumulator) ->
                accumulator.add(values.apply(row).getFirst(), row.get(count).asLong());
    }

    /** Returns a function that gives a group's values for each of these rows. */
    private Function<List<Value>, List<Value>> lookUp(Group group, List<List<Value>> rows) {
        int column = localGroups.indexOf(local(group));
        if (group.field().steps().isEmpty()) {
            return row -> List.of(row.get(column));
        }
        FieldReader reader = FieldReader.of(call.graph(), call.node(), group.field());
        Map<Value, List<Value>> byKey = new AggregateJoins(call.stores().relations(), call.context())
                .follow(
                        group.field().steps(),
                        rows.stream().map(row -> row.get(column)).collect(Collectors.toSet()),
                        document -> reader.groupsIn(document, group.period(), whole.zone()));
        return row -> byKey.getOrDefault(row.get(column), NOTHING);
    }
}

package dev.lamina.internal.aggregate;

import dev.lamina.internal.call.Call;
import dev.lamina.model.Aggregation;
import dev.lamina.model.RelatedField;
import dev.lamina.shape.Shape;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Evaluates an aggregation in this process. It holds the groups, and not their items. */
final class Tally {
    private final Call call;
    private final Aggregation aggregation;
    private final RowMemory memory;
    private final List<FieldReader> groupReaders;
    private final List<Optional<FieldReader>> measureReaders;
    private final List<Spellings> groupSpellings;
    private final List<Spellings> measureSpellings;
    private final Map<List<Value>, List<Accumulator>> groups = new HashMap<>();

    Tally(Call call, Aggregation aggregation, RowMemory memory) {
        this.call = call;
        this.aggregation = aggregation;
        this.memory = memory;
        Function<RelatedField, FieldReader> reader = field -> FieldReader.of(call.graph(), call.node(), field);
        this.groupReaders = aggregation.groups().stream()
                .map(group -> reader.apply(group.field()))
                .toList();
        this.measureReaders = aggregation.measures().stream()
                .map(measure -> measure.field().map(reader))
                .toList();
        this.groupSpellings = groupReaders.stream()
                .map(each -> new Spellings(each.shape(), memory))
                .toList();
        this.measureSpellings = measureReaders.stream()
                .map(each -> new Spellings(each.map(FieldReader::shape).orElse(Shape.ANY), memory))
                .toList();
    }

    /** Takes one item. The aggregation must follow no reference. */
    void add(ObjectValue document) {
        List<List<Value>> values = new ArrayList<>(groupReaders.size());
        for (int i = 0; i < groupReaders.size(); i++) {
            values.add(groupReaders
                    .get(i)
                    .groupsIn(document, aggregation.groups().get(i).period(), aggregation.zone()));
        }
        forEachGroup(values, accumulators -> {
            for (int i = 0; i < accumulators.size(); i++) {
                accumulators
                        .get(i)
                        .add(
                                measureReaders
                                        .get(i)
                                        .map(reader -> reader.valuesIn(document).getFirst())
                                        .orElse(NullValue.NULL),
                                1);
            }
        });
    }

    /**
     * Passes the accumulators of each group that an item belongs to, one for each measure.
     *
     * @param values the item's values for each of the aggregation's groups
     */
    void forEachGroup(List<List<Value>> values, Consumer<List<Accumulator>> action) {
        forEachGroup(values, new ArrayList<>(values.size()), action);
    }

    private void forEachGroup(List<List<Value>> values, List<Value> keys, Consumer<List<Accumulator>> action) {
        int next = keys.size();
        if (next == values.size()) {
            action.accept(groups.computeIfAbsent(List.copyOf(keys), this::open));
            return;
        }
        Set<Value> seen = new HashSet<>();
        for (Value value : values.get(next)) {
            Value key = groupSpellings.get(next).keyOf(value);
            if (seen.add(key)) {
                keys.add(key);
                forEachGroup(values, keys, action);
                keys.removeLast();
            }
        }
    }

    private List<Accumulator> open(List<Value> keys) {
        if (groups.size() + 1L >= aggregation.mostRows()) {
            throw Aggregator.tooManyGroups(call);
        }
        keys.forEach(memory::add);
        List<Accumulator> accumulators = new ArrayList<>();
        for (int i = 0; i < measureSpellings.size(); i++) {
            memory.add(NullValue.NULL);
            accumulators.add(
                    new Accumulator(aggregation.measures().get(i).statistic(), measureSpellings.get(i), memory));
        }
        return accumulators;
    }

    /** Returns the rows as a store gives them. */
    List<List<Value>> rows() {
        if (groupReaders.isEmpty()) {
            groups.computeIfAbsent(List.of(), this::open);
        }
        List<List<Value>> rows = new ArrayList<>(groups.size());
        groups.forEach((keys, accumulators) -> {
            List<Value> row = new ArrayList<>(keys.size() + accumulators.size());
            for (int i = 0; i < keys.size(); i++) {
                row.add(groupSpellings.get(i).shown(keys.get(i)));
            }
            accumulators.forEach(accumulator -> row.add(accumulator.result()));
            rows.add(row);
        });
        return rows;
    }
}

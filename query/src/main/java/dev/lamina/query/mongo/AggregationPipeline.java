package dev.lamina.query.mongo;

import static dev.lamina.query.mongo.OperandConverter.op;

import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Aggregation.Statistic;
import dev.lamina.model.RelatedField;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the pipeline of an aggregation. Its results are partial rows, which the caller merges into whole ones.
 *
 * <p>MongoDB cannot add doubles or long decimals exactly, has time zone rules of its own, and tells apart BSON types that Lamina shows
 * alike. So the server only measures the values that it is sure to get right. Any other value becomes part of the key of a partial row,
 * whose count says how often it occurs.
 */
public final class AggregationPipeline {
    /** In a partial row, this member has the number of items. */
    public static final String COUNT = "count";

    /** In a key, this member says which of the {@link #distinctFields} the value is of. Each item is in one partial row for each. */
    public static final String PASS = "pass";

    /** In a key, this member has a value of one of the {@link #distinctFields}. */
    public static final String DISTINCT = "distinct";

    /** Partial rows are sorted by this member. It is the same for values that Lamina takes as equal, so those arrive together. */
    public static final String RUN = "run";

    private static final String ITEM = "item";
    private static final Value ID = Value.of("$_id");
    private static final String ELEMENT_FIELD = "_laminaElement";
    private static final String PASS_FIELD = "_laminaPass";

    private final Aggregation aggregation;
    private final Shape shape;
    private final CollectionOrigin origin;
    private final List<ObjectValue> stages = new ArrayList<>();
    private final ObjectValue.Builder key = ObjectValue.builder();
    private final ObjectValue.Builder accumulators = ObjectValue.builder();

    private AggregationPipeline(Aggregation aggregation, Shape shape, CollectionOrigin origin) {
        this.aggregation = aggregation;
        this.shape = shape;
        this.origin = origin;
    }

    /** Returns the stages that follow the filter's. */
    static List<ObjectValue> of(Aggregation aggregation, Shape shape, CollectionOrigin origin) {
        return new AggregationPipeline(aggregation, shape, origin).build();
    }

    /** Names the member of a key that has a group's value, or an array of its values. */
    public static String groupName(int position) {
        return "g" + position;
    }

    /** Names the member of a partial row that has the server's result, and the member of its key that has the value left out of that. */
    public static String measureName(int position) {
        return "m" + position;
    }

    /** Returns the fields whose different values are counted. */
    public static List<RelatedField> distinctFields(Aggregation aggregation) {
        return aggregation.measures().stream()
                .filter(measure -> measure.statistic() == Statistic.DISTINCT)
                .map(measure -> measure.field().orElseThrow())
                .distinct()
                .toList();
    }

    /** Tells whether the path of a field goes through or to arrays. */
    public static boolean entersArrays(Shape root, RelatedField field) {
        return root.scalarKind(field.field()).isEmpty();
    }

    private List<ObjectValue> build() {
        for (int i = 0; i < aggregation.groups().size(); i++) {
            key.put(groupName(i), group(aggregation.groups().get(i)));
        }
        accumulators.put(COUNT, op("$sum", 1));
        for (int i = 0; i < aggregation.measures().size(); i++) {
            measure(measureName(i), aggregation.measures().get(i));
        }
        List<RelatedField> distinct = distinctFields(aggregation);
        if (!distinct.isEmpty()) {
            groupByValuesOf(distinct);
        }
        ObjectValue id = key.build();
        stages.add(op("$group", accumulators.build().with("_id", id.members().isEmpty() ? NullValue.NULL : id)));
        if (!distinct.isEmpty()) {
            stages.add(op("$sort", ObjectValue.of("_id." + PASS, 1, "_id." + RUN, 1)));
        }
        return stages;
    }

    private Value group(Group group) {
        RelatedField field = group.field();

        if (!entersArrays(shape, field)) {
            Value value = Expressions.field(field.field());
            return group.period().isPresent() && field.kind() == Kind.TIME
                    ? TimeBuckets.start(
                            value, aggregation.zone(), group.period().get())
                    : value;
        }
        Value elements = Expressions.elements(field.field());
        // Two elements may turn out to be one value, for which the item must count once. Such an item gets a partial
        // row of its own.
        if (group.period().isPresent() || (field.kind() == Kind.NUMBER && origin != CollectionOrigin.LAMINA)) {
            key.put(ITEM, ID);
            return elements;
        }
        Value set = Value.of("$" + ELEMENT_FIELD);
        stages.add(op("$addFields", op(ELEMENT_FIELD, elements)));
        stages.add(op(
                "$addFields",
                op(
                        ELEMENT_FIELD,
                        Expressions.choose(
                                Expressions.hasOnly(field.kind(), set),
                                op("$setUnion", List.of(set)),
                                Expressions.wrapped(set)))));
        stages.add(op("$unwind", ObjectValue.of("path", set, "preserveNullAndEmptyArrays", true)));
        key.put(ITEM, Expressions.choose(op("$isArray", List.of(set)), ID, NullValue.NULL));
        return set;
    }

    private void measure(String name, Measure measure) {
        if (measure.field().isEmpty()) {
            return;
        }
        Kind kind = measure.field().get().kind();
        Value value = Expressions.field(measure.field().get().field());
        Value usual = Expressions.is(kind, value);
        switch (measure.statistic()) {
            case COUNT, DISTINCT -> {}
            case COUNT_VALUES -> accumulate(name, value, usual, "$sum", Value.of(1));
            case MIN -> accumulate(name, value, usual, "$min", value);
            case MAX -> accumulate(name, value, usual, "$max", value);
            case SUM -> {
                if (kind == Kind.NUMBER) {
                    // A sum of 64-bit integers becomes a double when it overflows. That takes over four billion of
                    // these.
                    Value small = Expressions.choose(
                            Expressions.between(value, Value.of(Integer.MIN_VALUE), Value.of(Integer.MAX_VALUE)),
                            value,
                            Value.of(0.5));
                    Value whole = op("$toLong", small);
                    accumulate(name, value, op("$eq", List.of(small, whole)), "$sum", whole);
                } else {
                    key.put(name, value);
                }
            }
        }
    }

    /** Each of the accumulators leaves out null. */
    private void accumulate(String name, Value value, Value usual, String accumulator, Value operand) {
        accumulators.put(name, op(accumulator, Expressions.choose(usual, operand, NullValue.NULL)));
        key.put(name, Expressions.choose(usual, NullValue.NULL, value));
    }

    /** A set of a group's values might not fit into a document, so each value gets a partial row. */
    private void groupByValuesOf(List<RelatedField> fields) {
        List<Value> values =
                fields.stream().map(field -> Expressions.field(field.field())).toList();
        List<Value> runs = fields.stream()
                .map(field -> Expressions.comparable(field.kind(), Expressions.field(field.field())))
                .toList();
        if (fields.size() == 1) {
            key.put(DISTINCT, values.getFirst()).put(RUN, runs.getFirst());
            return;
        }
        Value pass = Value.of("$" + PASS_FIELD);
        stages.add(op("$addFields", op(PASS_FIELD, op("$range", List.of(0, fields.size())))));
        stages.add(op("$unwind", pass));
        key.put(PASS, pass).put(DISTINCT, Expressions.pick(pass, values)).put(RUN, Expressions.pick(pass, runs));
    }
}

package dev.lamina.testkit;

import static dev.lamina.schema.Types.any;
import static dev.lamina.schema.Types.anyOf;
import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.dict;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static java.util.Objects.requireNonNull;

import dev.lamina.error.Issues;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Type;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Generates a random schema, together with valid values and filters for it. */
record RandomSchema(Form form, boolean nullable, Map<String, RandomSchema> inner) {
    enum Form {
        STRING,
        INTEGER,
        NUMBER,
        BOOLEAN,
        TIME,
        STRING_OR_NUMBER,
        ANY,
        ARRAY,
        DICT,
        OBJECT
    }

    private static final String ELEMENT = "";
    private static final RandomSchema ANYTHING = new RandomSchema(Form.ANY, true, Map.of());

    static RandomSchema random(RandomValues dice, int depth) {
        Form form = dice.pick(List.copyOf(EnumSet.range(Form.STRING, depth > 0 ? Form.OBJECT : Form.ANY)));
        if (dice.avoids(StandInLimitation.MIXED_KINDS) && (form == Form.ANY || form == Form.STRING_OR_NUMBER)) {
            return random(dice, depth);
        }
        RandomSchema sketch = switch (form) {
            case ARRAY, DICT ->
                new RandomSchema(
                        form,
                        dice.oneIn(3),
                        Map.of(ELEMENT, dice.oneIn(3) ? record(dice, depth - 1, 2) : random(dice, depth - 1)));
            case OBJECT -> record(dice, depth - 1, 3);
            default -> new RandomSchema(form, dice.oneIn(3), Map.of());
        };
        return (dice.avoids(StandInLimitation.MIXED_KINDS) && form == Form.ARRAY && sketch.element().form == Form.ARRAY)
                ? sketch.element()
                : sketch;
    }

    static RandomSchema record(RandomValues dice, int depth, int fields) {
        Map<String, RandomSchema> inner = new LinkedHashMap<>();
        IntStream.range(0, fields).forEach(i -> inner.put("f" + i, random(dice, depth)));
        return new RandomSchema(Form.OBJECT, dice.oneIn(3), inner);
    }

    /** @param single outside arrays and dicts, where a scalar can be sorted on */
    Type<?> type(boolean single) {
        Type<?> type = switch (form) {
            case STRING -> string();
            case INTEGER -> integer();
            case NUMBER -> number();
            case BOOLEAN -> bool();
            case TIME -> time();
            case STRING_OR_NUMBER -> anyOf(string(), number());
            case ANY -> any();
            case ARRAY -> array(element().type(false));
            case DICT -> dict(element().type(false));
            case OBJECT -> fields(single);
        };
        return (nullable ? type.nullable() : type).filterable().with(Trait.SORTABLE, single && isSortable());
    }

    ObjectType fields(boolean single) {
        ObjectType object = object();
        for (Map.Entry<String, RandomSchema> field : inner.entrySet()) {
            object = object.field(field.getKey(), field.getValue().type(single));
        }
        return object;
    }

    List<String> sortable(String path) {
        return form != Form.OBJECT
                ? isSortable() ? List.of(path) : List.of()
                : inner.entrySet().stream()
                        .flatMap(field -> field.getValue().sortable(Issues.join(path, field.getKey())).stream())
                        .toList();
    }

    Value value(RandomValues dice) {
        return nullable && dice.oneIn(5) ? NullValue.NULL : present(dice);
    }

    Value present(RandomValues dice) {
        return switch (form) {
            case STRING -> Value.of(dice.text());
            case INTEGER -> dice.integer();
            case NUMBER -> dice.number();
            case BOOLEAN -> Value.of(dice.oneIn(2));
            case TIME -> dice.time();
            case STRING_OR_NUMBER -> dice.oneIn(2) ? Value.of(dice.text()) : dice.number();
            case ANY -> dice.json(3);
            case ARRAY ->
                new ListValue(dice.some(
                        0,
                        3,
                        () -> (dice.avoids(StandInLimitation.NULL_ELEMENTS)
                                        && element().hasMembers())
                                ? element().present(dice)
                                : element().value(dice)));
            case DICT -> dice.object(() -> element().value(dice));
            case OBJECT -> {
                ObjectValue.Builder members = ObjectValue.builder();
                inner.forEach((name, field) -> members.put(name, dice.oneIn(4) ? null : field.value(dice)));
                yield members.build();
            }
        };
    }

    /** Returns a random filter on an object of this schema. */
    Filter filter(RandomValues dice, int depth) {
        return filter(dice, depth, 4);
    }

    private Filter filter(RandomValues dice, int depth, int mostKeys) {
        if (depth > 0 && dice.oneIn(3)) {
            List<Filter> parts = dice.some(1, 3, () -> filter(dice, depth - 1, mostKeys));
            return dice.oneIn(2) ? new Filter.And(parts) : new Filter.Or(parts);
        }
        List<String> keys = new ArrayList<>();
        RandomSchema at = this;
        do {
            RandomSchema holder = at.form == Form.ARRAY ? at.element() : at;
            String key = holder.form == Form.OBJECT ? dice.pick(List.copyOf(holder.inner.keySet())) : dice.pathKey();
            // A path must not start with $, which marks an operator.
            keys.add(keys.isEmpty() ? key.replace("$", "") : key);
            at = holder.form == Form.OBJECT ? requireNonNull(holder.inner.get(key)) : holder.element();
        } while ((at.form == Form.ARRAY ? at.element() : at).hasMembers() && keys.size() < mostKeys && !dice.oneIn(3));
        return new Filter.Where(new FieldPath(keys), at.condition(dice, true, depth));
    }

    private Condition condition(RandomValues dice, boolean unwrap, int depth) {
        RandomSchema scalar = unwrap && form == Form.ARRAY ? element() : this;
        Supplier<Value> operand = () -> dice.oneIn(8) ? NullValue.NULL : (dice.oneIn(4) ? this : scalar).value(dice);
        boolean hasText = Set.of(Form.STRING, Form.STRING_OR_NUMBER, Form.ANY).contains(scalar.form);
        Value bound = scalar.present(dice);
        int choice = dice.below(10);
        if (choice < 2 && bound.kind().isScalar() && bound.kind() != Kind.BOOLEAN) {
            return new Condition.Compare(dice.pick(List.of(Comparison.values())), bound);
        }
        if (choice < 4 && hasText && !(form == Form.ARRAY && dice.avoids(StandInLimitation.MIXED_KINDS))) {
            return dice.oneIn(3) ? new Condition.NotRegex(dice.regex()) : new Condition.Regex(dice.regex());
        }
        if (choice < 6 && depth > 0 && (form == Form.ARRAY || form == Form.ANY)) {
            return element().hasMembers() && dice.oneIn(2)
                    ? new Condition.AnyObject(element().filter(dice, depth - 1, depth))
                    : new Condition.AnyElement(dice.some(
                            1,
                            dice.avoids(StandInLimitation.EXPRESSIONS) ? 1 : 2,
                            () -> element().condition(dice, false, depth - 1)));
        }
        List<Value> values = dice.oneIn(2) ? List.of(operand.get()) : dice.some(0, 4, operand);
        return choice == 9
                ? new Condition.Exists(dice.oneIn(2))
                : dice.oneIn(3) ? new Condition.NotIn(values) : new Condition.In(values);
    }

    private RandomSchema element() {
        return inner.getOrDefault(ELEMENT, ANYTHING);
    }

    private boolean hasMembers() {
        return form == Form.OBJECT || form == Form.DICT || form == Form.ANY;
    }

    private boolean isSortable() {
        return form.compareTo(Form.TIME) <= 0;
    }
}

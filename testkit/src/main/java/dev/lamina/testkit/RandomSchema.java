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
import dev.lamina.schema.Types;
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
        CASELESS,
        DECIMAL,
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

    /** @param hasKeys whether to use the types that need stored keys, which not every store can keep */
    static RandomSchema random(RandomValues generator, int depth, boolean hasKeys) {
        Form form = generator.pick(
                List.copyOf(EnumSet.range(hasKeys ? Form.CASELESS : Form.STRING, depth > 0 ? Form.OBJECT : Form.ANY)));
        if (generator.avoids(StandInLimitation.MIXED_KINDS) && (form == Form.ANY || form == Form.STRING_OR_NUMBER)) {
            return random(generator, depth, hasKeys);
        }
        RandomSchema randomSchema = switch (form) {
            case ARRAY, DICT ->
                new RandomSchema(
                        form,
                        generator.oneIn(3),
                        Map.of(
                                ELEMENT,
                                generator.oneIn(3)
                                        ? record(generator, depth - 1, 2, hasKeys)
                                        : random(generator, depth - 1, hasKeys)));
            case OBJECT -> record(generator, depth - 1, 3, hasKeys);
            default -> new RandomSchema(form, generator.oneIn(3), Map.of());
        };
        return (generator.avoids(StandInLimitation.MIXED_KINDS)
                        && form == Form.ARRAY
                        && randomSchema.element().form == Form.ARRAY)
                ? randomSchema.element()
                : randomSchema;
    }

    static RandomSchema record(RandomValues generator, int depth, int fields, boolean hasKeys) {
        Map<String, RandomSchema> inner = new LinkedHashMap<>();
        IntStream.range(0, fields).forEach(i -> inner.put("f" + i, random(generator, depth, hasKeys)));
        return new RandomSchema(Form.OBJECT, generator.oneIn(3), inner);
    }

    /** @param single outside arrays and dicts, where a scalar can be sorted on */
    Type<?> type(boolean single) {
        Type<?> type = switch (form) {
            case CASELESS -> string().ignoreCase();
            case DECIMAL -> Types.decimal();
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

    Value value(RandomValues generator) {
        return nullable && generator.oneIn(5) ? NullValue.NULL : present(generator);
    }

    Value present(RandomValues generator) {
        return switch (form) {
            case CASELESS -> RankedValues.pick(generator, RankedValues.CASELESS);
            case DECIMAL -> RankedValues.pick(generator, RankedValues.DECIMALS);
            case STRING -> Value.of(generator.text());
            case INTEGER -> generator.integer();
            case NUMBER -> generator.number();
            case BOOLEAN -> Value.of(generator.oneIn(2));
            case TIME -> generator.time();
            case STRING_OR_NUMBER -> generator.oneIn(2) ? Value.of(generator.text()) : generator.number();
            case ANY -> generator.json(3);
            case ARRAY ->
                new ListValue(generator.some(
                        0,
                        3,
                        () -> (generator.avoids(StandInLimitation.NULL_ELEMENTS)
                                        && element().hasMembers())
                                ? element().present(generator)
                                : element().value(generator)));
            case DICT -> generator.object(() -> element().value(generator));
            case OBJECT -> {
                ObjectValue.Builder members = ObjectValue.builder();
                inner.forEach((name, field) -> members.put(name, generator.oneIn(4) ? null : field.value(generator)));
                yield members.build();
            }
        };
    }

    /** Returns a random filter on an object of this schema. */
    Filter filter(RandomValues generator, int depth) {
        return filter(generator, depth, 4);
    }

    private Filter filter(RandomValues generator, int depth, int mostKeys) {
        if (depth > 0 && generator.oneIn(3)) {
            List<Filter> parts = generator.some(1, 3, () -> filter(generator, depth - 1, mostKeys));
            return generator.oneIn(2) ? new Filter.And(parts) : new Filter.Or(parts);
        }
        List<String> keys = new ArrayList<>();
        RandomSchema at = this;
        do {
            RandomSchema holder = at.form == Form.ARRAY ? at.element() : at;
            String key = holder.form == Form.OBJECT
                    ? generator.pick(List.copyOf(holder.inner.keySet()))
                    : generator.pathKey();
            // A path must not start with $, which marks an operator.
            keys.add(keys.isEmpty() ? key.replace("$", "") : key);
            at = holder.form == Form.OBJECT ? requireNonNull(holder.inner.get(key)) : holder.element();
        } while ((at.form == Form.ARRAY ? at.element() : at).hasMembers()
                && keys.size() < mostKeys
                && !generator.oneIn(3));
        return new Filter.Where(new FieldPath(keys), at.condition(generator, true, depth));
    }

    private Condition condition(RandomValues generator, boolean unwrap, int depth) {
        RandomSchema scalar = unwrap && form == Form.ARRAY ? element() : this;
        Supplier<Value> operand =
                () -> generator.oneIn(8) ? NullValue.NULL : (generator.oneIn(4) ? this : scalar).value(generator);
        boolean hasText = Set.of(Form.STRING, Form.STRING_OR_NUMBER, Form.ANY).contains(scalar.form);
        Value bound = scalar.present(generator);
        int choice = generator.below(10);
        if (choice < 2 && bound.kind().isScalar() && bound.kind() != Kind.BOOLEAN) {
            return new Condition.Compare(generator.pick(List.of(Comparison.values())), bound);
        }
        if (choice < 4 && hasText && !(form == Form.ARRAY && generator.avoids(StandInLimitation.MIXED_KINDS))) {
            return generator.oneIn(3)
                    ? new Condition.NotRegex(generator.regex())
                    : new Condition.Regex(generator.regex());
        }
        if (choice < 6 && depth > 0 && (form == Form.ARRAY || form == Form.ANY)) {
            return element().hasMembers() && generator.oneIn(2)
                    ? new Condition.AnyObject(element().filter(generator, depth - 1, depth))
                    : new Condition.AnyElement(generator.some(
                            1,
                            generator.avoids(StandInLimitation.EXPRESSIONS) ? 1 : 2,
                            () -> element().condition(generator, false, depth - 1)));
        }
        List<Value> values = generator.oneIn(2) ? List.of(operand.get()) : generator.some(0, 4, operand);
        return choice == 9
                ? new Condition.Exists(generator.oneIn(2))
                : generator.oneIn(3) ? new Condition.NotIn(values) : new Condition.In(values);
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

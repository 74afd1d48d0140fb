package dev.lamina.query.mongo;

import static dev.lamina.query.mongo.OperandConverter.op;

import dev.lamina.model.FieldPath;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;

/** Builds the expressions of an {@link AggregationPipeline}. None of them fails on a value of an unexpected type. */
final class Expressions {
    private static final Value THIS = Value.of("$$this");
    private static final Value IS_NO_ARRAY = op("$not", List.of(op("$isArray", List.of(THIS))));
    private static final Value EMPTY = new ListValue(List.of());
    private static final Value NO_MEMBERS = op("$literal", ObjectValue.EMPTY);
    private static final Value FIRST_OBJECT_ID = op("$oid", "0".repeat(24));
    private static final Value FIRST_TIME = Value.of(Instant.parse("0000-01-01T00:00:00Z"));
    private static final Value LAST_TIME = Value.of(Instant.parse("9999-12-31T23:59:59.999Z"));

    private Expressions() {}

    /** Gives a field's value. A path that meets an array gives an array. */
    static Value field(FieldPath path) {
        return Value.of("$" + MongoKeys.path(path));
    }

    /** Gives an array of the values other than null that a path reaches through objects and arrays. It does not look into an array within an array. */
    static Value elements(FieldPath path) {
        Value reached = asArray(Value.of("$" + MongoKeys.field(path.keys().getFirst())));
        for (String key : path.keys().subList(1, path.keys().size())) {
            Value holders = filter(reached, op("$and", List.of(isCompound(THIS), IS_NO_ARRAY)));
            Value members = asArray(Value.of("$$this." + MongoKeys.escape(key)));
            reached = op(
                    "$reduce",
                    ObjectValue.of(
                            "input",
                            holders,
                            "initialValue",
                            EMPTY,
                            "in",
                            op("$concatArrays", List.of("$$value", members))));
        }
        return filter(reached, op("$and", List.of(op("$gt", List.of(THIS, NullValue.NULL)), IS_NO_ARRAY)));
    }

    private static Value filter(Value array, Value test) {
        return op("$filter", ObjectValue.of("input", array, "as", "this", "cond", test));
    }

    /** Tests for an object, an array or binary data. The last two sort between objects and ObjectIds. */
    private static Value isCompound(Value value) {
        return op(
                "$or",
                List.of(
                        op("$isArray", List.of(value)),
                        op(
                                "$and",
                                List.of(
                                        op("$gte", List.of(value, NO_MEMBERS)),
                                        op("$lt", List.of(value, FIRST_OBJECT_ID))))));
    }

    private static Value asArray(Value value) {
        return choose(op("$isArray", List.of(value)), value, wrapped(op("$ifNull", List.of(value, NullValue.NULL))));
    }

    /** Gives an array with one element. */
    static Value wrapped(Value value) {
        return op("$map", ObjectValue.of("input", List.of(0), "as", "unused", "in", value));
    }

    /** Tests whether each element of an array {@link #is} of a kind. */
    static Value hasOnly(Kind kind, Value array) {
        return op("$allElementsTrue", List.of(map(array, is(kind, THIS))));
    }

    private static Value map(Value array, Value result) {
        return op("$map", ObjectValue.of("input", array, "as", "this", "in", result));
    }

    /**
     * Tests whether a value has the BSON type that Lamina writes for a kind. Expressions order values by type first, so a range
     * does that. It also leaves out NaN, the infinities and the times that Lamina cannot show.
     */
    static Value is(Kind kind, Value value) {
        return switch (kind) {
            case BOOLEAN -> between(value, Value.of(false), Value.of(true));
            case NUMBER -> between(value, Value.of(-Double.MAX_VALUE), Value.of(Double.MAX_VALUE));
            case TIME -> between(value, FIRST_TIME, LAST_TIME);
            case STRING -> op("$and", List.of(op("$gte", List.of(value, "")), op("$lt", List.of(value, NO_MEMBERS))));
            case NULL, LIST, OBJECT -> throw new IllegalArgumentException(kind + " is no kind of scalar");
        };
    }

    static Value between(Value value, Value least, Value most) {
        return op("$and", List.of(op("$gte", List.of(value, least)), op("$lte", List.of(value, most))));
    }

    /** Gives one result for values that Lamina shows alike, such as an ObjectId and its text, or a Decimal128 and its double. */
    static Value comparable(Kind kind, Value value) {
        return switch (kind) {
            case BOOLEAN -> choose(is(kind, value), value, NullValue.NULL);
            case NUMBER -> converted(choose(is(kind, value), value, NullValue.NULL), "double");
            case STRING, TIME, NULL, LIST, OBJECT -> {
                Value isText = op(
                        "$or",
                        List.of(is(Kind.STRING, value), between(value, FIRST_OBJECT_ID, op("$oid", "f".repeat(24)))));
                yield op(
                        "$ifNull",
                        List.of(
                                op("$dateToString", op("date", choose(is(Kind.TIME, value), value, NullValue.NULL))),
                                converted(choose(isText, value, NullValue.NULL), "string")));
            }
        };
    }

    private static Value converted(Value value, String type) {
        return op("$convert", ObjectValue.of("input", value, "to", type, "onError", NullValue.NULL));
    }

    /** Gives the choice at an index, and evaluates no other. */
    static Value pick(Value index, List<Value> choices) {
        int last = choices.size() - 1;
        return last == 0
                ? choices.getFirst()
                : choose(op("$eq", List.of(index, last)), choices.getLast(), pick(index, choices.subList(0, last)));
    }

    static Value choose(Value test, Value then, Value otherwise) {
        return op("$cond", List.of(test, then, otherwise));
    }
}

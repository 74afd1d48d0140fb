package dev.lamina.query.mongo;

import static dev.lamina.query.mongo.Expressions.choose;
import static dev.lamina.query.mongo.OperandConverter.op;

import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.query.regex.Engine;
import dev.lamina.query.regex.Regex;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * Translates one filter clause to a MongoDB aggregation expression. No index serves an expression, but it enters arrays
 * only where told to, so it is exact for values of any shape.
 */
final class ExpressionTranslator {
    private interface Test extends BiFunction<Value, Shape, Value> {}

    private final OperandConverter operands;
    private int variables;

    ExpressionTranslator(OperandConverter operands) {
        this.operands = operands;
    }

    /** Returns the shape of a member of the value, or of its elements. */
    static Shape memberThrough(Shape shape, String key) {
        if (!shape.allows(Kind.LIST)) {
            return Forms.orAny(shape.member(key));
        }
        return shape.allows(Kind.OBJECT)
                ? Shape.ANY
                : Forms.orAny(Forms.orAny(shape.items()).member(key));
    }

    Value where(Filter.Where where, Shape root) {
        return where(where, "$" + MongoKeys.field(where.path().keys().getFirst()), root);
    }

    private Value where(Filter.Where where, String first, Shape holder) {
        List<String> keys = where.path().keys();
        return condition(
                where.condition(),
                Value.of(first),
                Forms.orAny(holder.member(keys.getFirst())),
                keys.subList(1, keys.size()),
                true);
    }

    private Value filter(Filter filter, String variable, Shape shape) {
        return switch (filter) {
            case Filter.And and ->
                op(
                        "$and",
                        and.parts().stream()
                                .map(part -> filter(part, variable, shape))
                                .toList());
            case Filter.Or or ->
                op(
                        "$or",
                        or.parts().stream()
                                .map(part -> filter(part, variable, shape))
                                .toList());
            case Filter.Where where ->
                where(
                        where,
                        variable + "." + MongoKeys.escape(where.path().keys().getFirst()),
                        shape);
        };
    }

    private Value condition(Condition condition, Value at, Shape shape, List<String> keys, boolean unwrap) {
        UnaryOperator<Test> orElements = test -> !unwrap
                ? test
                : (value, its) -> its.allows(Kind.LIST)
                        ? op("$or", List.of(test.apply(value, its), anyElement(value, its, test)))
                        : test.apply(value, its);
        return switch (condition) {
            case Condition.In in ->
                reach(
                        at,
                        shape,
                        keys,
                        in.values().contains(NullValue.NULL),
                        orElements.apply((value, its) -> op(
                                "$in",
                                List.of(
                                        op("$ifNull", List.of(value, NullValue.NULL)),
                                        op("$literal", operands.equalTo(List.of(its), in.values()))))));
            case Condition.NotIn notIn -> not(condition(new Condition.In(notIn.values()), at, shape, keys, unwrap));
            case Condition.Compare compare ->
                reach(at, shape, keys, false, orElements.apply((value, its) -> {
                    Value operand = OperandConverter.stored(its, compare.operand());
                    return when(
                            is(operand.kind(), value),
                            op(compare.comparison().operator(), List.of(value, op("$literal", operand))));
                }));
            case Condition.Exists exists -> {
                Value present = reach(
                        at, shape, keys, false, (value, its) -> op("$ne", List.of(op("$type", value), "missing")));
                yield exists.present() ? present : not(present);
            }
            case Condition.Regex regex ->
                reach(
                        at,
                        shape,
                        keys,
                        false,
                        orElements.apply((value, its) -> when(
                                is(Kind.STRING, value),
                                op(
                                        "$regexMatch",
                                        ObjectValue.of(
                                                "input",
                                                value,
                                                "regex",
                                                op(
                                                        "$literal",
                                                        Regex.parse(regex.expression())
                                                                .spell(Engine.PCRE)))))));
            case Condition.NotRegex regex ->
                not(condition(new Condition.Regex(regex.expression()), at, shape, keys, unwrap));
            case Condition.AnyObject any ->
                reach(
                        at,
                        shape,
                        keys,
                        false,
                        (value, its) -> anyElement(
                                value,
                                its,
                                (element, items) -> when(
                                        is(Kind.OBJECT, element), filter(any.filter(), element.asString(), items))));
            case Condition.AnyElement any ->
                reach(
                        at,
                        shape,
                        keys,
                        false,
                        (value, its) -> anyElement(
                                value,
                                its,
                                (element, items) -> op(
                                        "$and",
                                        any.conditions().stream()
                                                .map(each -> condition(each, element, items, List.of(), false))
                                                .toList())));
        };
    }

    /**
     * Follows a path one key at a time and only from objects, so that MongoDB never maps it over an array implicitly.
     */
    private Value reach(Value at, Shape shape, List<String> keys, boolean endsEarly, Test test) {
        if (keys.isEmpty()) {
            return test.apply(at, shape);
        }
        String name = "v" + ++variables;
        Value holders = op(
                "$filter",
                ObjectValue.of(
                        "input",
                        choose(op("$isArray", List.of(at)), at, Value.from(List.of(at))),
                        "as",
                        name,
                        "cond",
                        is(Kind.OBJECT, Value.of("$$" + name))));
        Value member = Value.of("$$" + name + "." + MongoKeys.escape(keys.getFirst()));
        Value through = anyOf(
                holders,
                name,
                reach(member, memberThrough(shape, keys.getFirst()), keys.subList(1, keys.size()), endsEarly, test));
        return endsEarly ? op("$or", List.of(through, op("$eq", List.of(op("$size", holders), 0)))) : through;
    }

    private Value anyElement(Value at, Shape shape, Test test) {
        String name = "v" + ++variables;
        return when(
                op("$isArray", List.of(at)),
                anyOf(at, name, test.apply(Value.of("$$" + name), Forms.orAny(shape.items()))));
    }

    private static Value anyOf(Value array, String name, Value test) {
        return op("$anyElementTrue", List.of(op("$map", ObjectValue.of("input", array, "as", name, "in", test))));
    }

    private static Value is(Kind kind, Value at) {
        return op(
                "$in",
                List.of(
                        op("$type", at),
                        switch (kind) {
                            case NULL -> List.of("null");
                            case BOOLEAN -> List.of("bool");
                            case NUMBER -> List.of("int", "long", "double", "decimal");
                            case STRING -> List.of("string");
                            case TIME -> List.of("date");
                            case LIST -> List.of("array");
                            case OBJECT -> List.of("object");
                        }));
    }

    /** Unlike $and, this is sure not to evaluate the test where the guard fails. */
    private static Value when(Value guard, Value test) {
        return choose(guard, test, Value.of(false));
    }

    private static Value not(Value test) {
        return op("$not", List.of(test));
    }
}

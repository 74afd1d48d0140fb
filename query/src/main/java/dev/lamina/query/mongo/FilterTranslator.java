package dev.lamina.query.mongo;

import static dev.lamina.query.mongo.OperandConverter.op;

import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.query.regex.Engine;
import dev.lamina.query.regex.Regex;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Translates filters to MongoDB's query operators, which indexes serve. These operators differ from our filters, or
 * between versions, in three cases: null through an array, a numeric key at an array, and $elemMatch on nested arrays.
 * Where the shape says exactly where the arrays are, we write an equivalent form. Otherwise {@link
 * ExpressionTranslator} translates the clause.
 */
final class FilterTranslator {
    private static final ObjectValue NOTHING = op("$nor", List.of(ObjectValue.EMPTY));

    private final Shape root;
    private final OperandConverter operands;

    FilterTranslator(Shape root, CollectionOrigin origin) {
        this.root = root;
        this.operands = new OperandConverter(origin);
    }

    ObjectValue of(Filter filter) {
        return filter(
                        filter,
                        where -> Optional.of(where(where, root, MongoKeys::field)
                                .orElseGet(() -> op("$expr", new ExpressionTranslator(operands).where(where, root)))))
                .orElseThrow();
    }

    /** Returns nothing when a clause has no exact translation. */
    private static Optional<ObjectValue> filter(Filter filter, Function<Filter.Where, Optional<ObjectValue>> clause) {
        return switch (filter) {
            case Filter.And and ->
                each(and.parts(), part -> filter(part, clause)).map(FilterTranslator::all);
            case Filter.Or or -> each(or.parts(), part -> filter(part, clause)).map(FilterTranslator::any);
            case Filter.Where where -> clause.apply(where);
        };
    }

    private Optional<ObjectValue> where(Filter.Where where, Shape holder, UnaryOperator<String> spelling) {
        List<String> keys = where.path().keys();
        return condition(
                where.condition(),
                spelling.apply(keys.getFirst()),
                Forms.orAny(holder.member(keys.getFirst())),
                keys.subList(1, keys.size()));
    }

    private Optional<ObjectValue> condition(Condition condition, String path, Shape shape, List<String> keys) {
        return switch (condition) {
            case Condition.NotIn notIn ->
                notIn.values().equals(List.of(NullValue.NULL))
                                && keys.isEmpty()
                                && shape.scalarKind().isPresent()
                        ? Optional.of(op(path, op("$ne", NullValue.NULL)))
                        : condition(new Condition.In(notIn.values()), path, shape, keys)
                                .map(FilterTranslator::not);
            case Condition.NotRegex regex ->
                condition(new Condition.Regex(regex.expression()), path, shape, keys)
                        .map(FilterTranslator::not);
            case Condition.Exists exists
            when !exists.present() ->
                condition(new Condition.Exists(true), path, shape, keys).map(FilterTranslator::not);
            case Condition positive when keys.isEmpty() -> leaf(positive, path, shape);
            case Condition positive -> step(positive, path, shape, keys);
        };
    }

    private Optional<ObjectValue> step(Condition condition, String path, Shape shape, List<String> keys) {
        String key = MongoKeys.escape(keys.getFirst());
        List<String> rest = keys.subList(1, keys.size());
        if (!shape.allows(Kind.LIST)) {
            return condition(condition, path + "." + key, Forms.orAny(shape.member(keys.getFirst())), rest);
        }
        Shape items = Forms.orAny(shape.items());
        Shape member = ExpressionTranslator.memberThrough(shape, keys.getFirst());
        boolean endsEarly = condition instanceof Condition.In in && in.values().contains(NullValue.NULL);
        if (!endsEarly && !MongoKeys.isNumeric(key)) {
            return condition(condition, path + "." + key, member, rest);
        }
        if (shape.allows(Kind.OBJECT) || items.allows(Kind.LIST)) {
            return Optional.empty();
        }
        return condition(condition, key, member, rest)
                .map(inner -> op(path, op("$elemMatch", inner)))
                .map(through -> endsEarly
                        ? any(List.of(through, not(op(path, op("$elemMatch", op("$type", "object"))))))
                        : through);
    }

    private Optional<ObjectValue> leaf(Condition condition, String path, Shape shape) {
        if (condition instanceof Condition.Compare compare) {
            return Optional.of(compare(compare, path, shape));
        }
        if (condition instanceof Condition.In in
                && in.values().size() > 1
                && in.values().stream().anyMatch(ListValue.class::isInstance)) {

            return each(in.values(), value -> leaf(new Condition.In(List.of(value)), path, shape))
                    .map(FilterTranslator::any);
        }
        return operators(condition, shape, true).map(test -> op(path, test));
    }

    /** Returns the operators that test a value, to follow its path or to go inside an $elemMatch. */
    private Optional<ObjectValue> operators(Condition condition, Shape shape, boolean unwrap) {
        Shape items = Forms.orAny(shape.items());
        return switch (condition) {
            case Condition.In in -> {
                List<Value> forms = operands.equalTo(
                        unwrap && shape.allows(Kind.LIST) ? List.of(shape, items) : List.of(shape), in.values());
                yield Optional.of(forms.size() == 1 ? op("$eq", forms.getFirst()) : op("$in", forms));
            }
            case Condition.NotIn notIn -> Optional.of(op("$nin", operands.equalTo(List.of(shape), notIn.values())));
            case Condition.Compare compare ->
                Optional.of(op(compare.comparison().operator(), OperandConverter.stored(shape, compare.operand())));
            case Condition.Exists exists -> Optional.of(op("$exists", exists.present()));
            case Condition.Regex regex ->
                Optional.of(op("$regex", Regex.parse(regex.expression()).spell(Engine.PCRE)));
            case Condition.NotRegex regex ->
                operators(new Condition.Regex(regex.expression()), shape, unwrap)
                        .map(test -> op("$not", test));
            case Condition.AnyObject any ->
                items.allows(Kind.LIST)
                        ? Optional.empty()
                        : filter(any.filter(), where -> where(where, items, MongoKeys::escape))
                                .map(inner -> op("$elemMatch", inner));
            case Condition.AnyElement any ->
                each(any.conditions(), each -> operators(each, items, false))
                        .flatMap(FilterTranslator::merged)
                        .map(inner -> op("$elemMatch", inner));
        };
    }

    /** Returns nothing when an operator would occur twice, or there is no operator. */
    private static Optional<ObjectValue> merged(List<ObjectValue> tests) {
        ObjectValue.Builder builder = ObjectValue.builder();
        tests.forEach(test -> builder.putAll(test.members()));
        return Optional.of(builder.build())
                .filter(all -> !tests.isEmpty() && all.members().size() == tests.size());
    }

    /** A MongoDB range matches only its operand's BSON type, so we add the other types that we show as this kind. */
    private ObjectValue compare(Condition.Compare compare, String path, Shape shape) {
        Comparison comparison = compare.comparison();
        Value operand = OperandConverter.stored(
                shape.allows(Kind.LIST) && !shape.allows(compare.operand().kind()) ? Forms.orAny(shape.items()) : shape,
                compare.operand());
        ObjectValue plain = op(path, op(comparison.operator(), operand));
        Optional<Value> twin = operands.twin(operand);
        if (path.equals("_id")
                && operands.origin() == CollectionOrigin.FOREIGN_WITH_OBJECT_IDS
                && operand instanceof StringValue) {
            ObjectValue own =
                    twin.map(id -> op(path, op(comparison.operator(), id))).orElse(plain);
            boolean takesOthers = comparison.holds(twin.isPresent() ? -1 : 1);
            return takesOthers
                    ? any(List.of(own, op(path, op("$type", twin.isPresent() ? "string" : "objectId"))))
                    : own;
        }
        if (twin.isEmpty()) {
            return plain;
        }
        if (operand instanceof StringValue) {
            return any(List.of(plain, op(path, op(comparison.operator(), twin.get()))));
        }
        ObjectValue same = op(path, op("$eq", twin.get()));
        return comparison.holds(0) ? any(List.of(plain, same)) : all(List.of(plain, not(same)));
    }

    private static <T> Optional<List<ObjectValue>> each(List<T> parts, Function<T, Optional<ObjectValue>> translate) {
        List<ObjectValue> translated =
                parts.stream().flatMap(part -> translate.apply(part).stream()).toList();
        return translated.size() == parts.size() ? Optional.of(translated) : Optional.empty();
    }

    private static ObjectValue all(List<ObjectValue> parts) {
        return parts.isEmpty() ? ObjectValue.EMPTY : parts.size() == 1 ? parts.getFirst() : op("$and", parts);
    }

    static ObjectValue any(List<ObjectValue> parts) {
        return parts.isEmpty() ? NOTHING : parts.size() == 1 ? parts.getFirst() : op("$or", parts);
    }

    private static ObjectValue not(ObjectValue selector) {
        return op("$nor", List.of(selector));
    }
}

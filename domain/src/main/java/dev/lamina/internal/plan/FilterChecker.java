package dev.lamina.internal.plan;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.graph.RelationStep;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.keys.KeyedFields;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.ParseResult;
import dev.lamina.model.QueryLanguage;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a filter's fields and operands, converts the operands to their stored form, and turns paths through relations into joins. */
public final class FilterChecker {
    /** Holds one shape that a path can lead to, and whether callers may filter on it. */
    private record Position(Shape shape, boolean filterable) {
        static Position of(Shape shape, boolean inherited) {
            Shape items = shape.items();
            boolean own = shape.is(Trait.FILTERABLE) || (items != null && items.is(Trait.FILTERABLE));
            return new Position(shape, own || inherited);
        }
    }

    /**
     * Says where in a filter the check is.
     *
     * @param node the resource of the item that is being tested; null if the filter may not go through relations
     * @param arrays how many arrays lie between that item's root and this place
     */
    private record Depth(@Nullable ResourceNode node, int junctions, int arrays, int relations) {
        Depth inJunction() {
            return new Depth(node, junctions + 1, arrays, relations);
        }

        Depth inArray() {
            return new Depth(node, junctions, arrays + 1, relations);
        }

        Depth in(ResourceNode related) {
            return new Depth(related, junctions, 0, relations + 1);
        }
    }

    /** Each join is a subquery, or a query of its own. */
    private static final int MAX_JOINS = 32;

    /**
     * Each nested array adds a nested SQL subquery, or doubles a MongoDB filter. Databases refuse much deeper nesting.
     */
    private static final int MAX_ARRAYS = 8;

    /** SQLite limits the number of subqueries in one statement. */
    private static final int MAX_ARRAYS_IN_ALL = 500;

    private static final String NOT_FILTERABLE =
            "not filterable; a filter takes visible fields that are declared filterable";

    private final ParseResult<Filter> parsed;
    private final boolean trusted;
    private final ResourceGraph graph;
    private final Limits limits;
    private int arraysInAll;
    private int joins;

    private FilterChecker(ParseResult<Filter> parsed, boolean trusted, ResourceGraph graph) {
        this.parsed = parsed;
        this.trusted = trusted;
        this.graph = graph;
        this.limits = graph.limits();
    }

    /**
     * @param trusted whether the filter comes from the definition. It may then name fields that are not filterable, and
     *     sees all live related items
     * @throws InvalidValueException at the first fault
     */
    public static Filter check(ParseResult<Filter> parsed, ResourceGraph graph, ResourceNode node, boolean trusted) {
        return new FilterChecker(parsed, trusted, graph)
                .check(parsed.value(), rootOf(node.shape()), new Depth(node, 0, 0, 0));
    }

    /** Checks a filter of the definition that tests one document, and so cannot go through relations. */
    public static Filter checkWithin(ParseResult<Filter> parsed, Shape root, Limits limits, QueryLanguage language) {
        return new FilterChecker(parsed, true, new ResourceGraph(Map.of(), limits, language))
                .check(parsed.value(), rootOf(root), new Depth(null, 0, 0, 0));
    }

    private static List<Position> rootOf(Shape shape) {
        return List.of(new Position(shape, false));
    }

    private Filter check(Filter filter, List<Position> from, Depth depth) {
        return switch (filter) {
            case Filter.And and -> new Filter.And(check(and.parts(), from, depth));
            case Filter.Or or -> new Filter.Or(check(or.parts(), from, depth));
            case Filter.Where where -> {
                if (where.path().keys().size() > limits.of(Limit.FILTER_DEPTH)) {
                    throw fault(where, where.path(), "the path's length is " + limits.refusal(Limit.FILTER_DEPTH));
                }
                yield checkClause(where, where.path().keys(), where.condition(), from, depth);
            }
        };
    }

    /** @param keys the part of the clause's path that lies within the current item */
    private Filter checkClause(
            Filter.Where where, List<String> keys, Condition condition, List<Position> from, Depth depth) {
        RelationStep relation = relationAt(keys, from, depth);
        if (relation != null
                && (relation.isNamed()
                        || !relation.rest().isEmpty()
                        || (relation.isToMany() && condition instanceof Condition.AnyObject))) {
            return checkJoin(where, relation, condition, depth);
        }
        List<Position> positions = from;
        Depth reached = depth;
        for (String key : keys) {
            reached = elementsOf(positions).isEmpty() ? reached : intoArray(reached, where);
            positions = step(positions, key, where, depth);
        }
        if (!elementsOf(positions).isEmpty()) {
            countArray(where);
        }
        // A time in an existing table may be finer than a millisecond.
        ResourceNode node = depth.node();
        boolean isColumn = !trusted
                && node != null
                && node.layout().table().isPresent()
                && depth.arrays() == 0
                && keys.size() == 1;
        Filter.Where checked =
                new Filter.Where(new FieldPath(keys), check(condition, where, positions, true, reached, isColumn));
        boolean isInOwnTable = node == null || node.layout().table().isEmpty();
        return isInOwnTable
                        && withElements(positions).stream().anyMatch(FilterChecker::isDecimalWithoutKey)
                        && !checked.path().equals(FieldPath.ID)
                ? DecimalPatterns.of(checked, graph.language())
                : checked;
    }

    private static boolean isDecimalWithoutKey(Position position) {
        return position.shape().is(Trait.DECIMAL) && !KeyedFields.isStoredFor(position.shape());
    }

    private @Nullable RelationStep relationAt(List<String> keys, List<Position> from, Depth depth) {
        ResourceNode node = depth.node();
        if (node == null || from.size() > 1) {
            return null;
        }
        if (depth.arrays() > 0) {
            return RelationStep.of(graph.nodes(), from.getFirst().shape(), keys);
        }
        // An open schema may have a member with a sub-resource's name, and a filter that could name it keeps its
        // meaning.
        RelationStep step = graph.step(node, keys);
        Shape member = step == null ? null : step.memberOfSameName(node);
        return member != null && (trusted || member.is(Trait.FILTERABLE)) ? null : step;
    }

    private Filter checkJoin(Filter.Where where, RelationStep found, Condition condition, Depth depth) {
        requireFollowable(where, found, depth);
        RelationStep step = trusted ? found.seeing(Join.Visibility.LIVE) : found;
        Condition opposite = JoinClauses.opposite(condition);
        Condition positive = opposite == null ? condition : parsed.atPositionOf(condition, opposite);
        boolean matchesNull = JoinClauses.matchesNull(positive);
        List<Position> root = rootOf(step.target().shape());
        Depth within = depth.in(step.target());
        if (!step.rest().isEmpty()) {
            if (matchesNull && opposite != null && !step.arrays().isEmpty() && depth.arrays() > 0) {
                throw fault(
                        where,
                        where.path(),
                        "inside $elemMatch, null cannot be excluded through another array of objects; use $elemMatch on that array too");
            }
            return JoinClauses.of(
                    step, checkClause(where, step.rest(), positive, root, within), matchesNull, opposite != null);
        }
        if (positive instanceof Condition.AnyObject any) {
            return JoinClauses.of(step, check(any.filter(), root, within), false, false);
        }
        if (positive instanceof Condition.Exists || positive.equals(new Condition.In(List.of(NullValue.NULL)))) {
            return JoinClauses.of(step, Filter.all(), false, matchesNull == (opposite == null));
        }
        throw fault(
                where,
                where.path(),
                "is a relation; name one of its fields, such as " + where.path() + ".id, or use $elemMatch or $exists");
    }

    /** A filter must not follow a relation that an embed could not. */
    private void requireFollowable(Filter.Where where, RelationStep step, Depth depth) {
        if (!trusted && step.isHidden()) {
            throw fault(where, where.path(), NOT_FILTERABLE);
        }
        if (!trusted && !step.target().allows(step.mode())) {
            throw fault(
                    where,
                    where.path(),
                    "cannot be followed: " + step.target() + " does not allow "
                            + step.mode().key());
        }
        if (depth.relations() >= limits.of(Limit.EMBED_DEPTH)) {
            throw fault(where, where.path(), "the number of its relations is " + limits.refusal(Limit.EMBED_DEPTH));
        }
        if (++joins > MAX_JOINS) {
            throw fault(
                    where,
                    where.path(),
                    "the filter follows more than " + MAX_JOINS + " relations; $in takes many values at once");
        }
        Depth reached = depth;
        for (int i = 0; i < step.arrays().size(); i++) {
            reached = intoArray(reached, where);
        }
    }

    private List<Filter> check(List<Filter> parts, List<Position> from, Depth depth) {
        // One level in the text can be two levels in the model: an $or, and the clauses of one of its objects.
        if (depth.junctions() >= 2 * limits.of(Limit.FILTER_DEPTH)) {
            throw new InvalidValueException("nested " + limits.refusal(Limit.FILTER_DEPTH));
        }
        return parts.stream().map(part -> check(part, from, depth.inJunction())).toList();
    }

    private Depth intoArray(Depth depth, Filter.Where where) {
        if (depth.arrays() >= MAX_ARRAYS) {
            throw fault(where, where.path(), "goes through more than " + MAX_ARRAYS + " fields that can hold an array");
        }
        countArray(where);
        return depth.inArray();
    }

    private void countArray(Filter.Where where) {
        if (++arraysInAll > MAX_ARRAYS_IN_ALL) {
            throw fault(
                    where,
                    where.path(),
                    "the filter looks into more than " + MAX_ARRAYS_IN_ALL
                            + " fields that can hold an array; $in takes many values at once");
        }
    }

    private List<Position> step(List<Position> from, String key, Filter.Where where, Depth depth) {
        Optional<String> flaw = key.isEmpty() ? Optional.of("has an empty key") : Texts.flaw(key);
        if (flaw.isPresent()) {
            throw fault(where, where.path(), flaw.get());
        }
        Set<Position> next = new LinkedHashSet<>();
        List<String> known = new ArrayList<>();
        for (Position holder : withElements(from)) {
            Shape member = holder.shape().member(key);
            if (member != null) {
                if ((member.is(Trait.HIDDEN) && !trusted) || member.computation() != null) {
                    throw fault(where, where.path(), NOT_FILTERABLE);
                }
                next.add(Position.of(
                        member, holder.filterable() && !holder.shape().fields().containsKey(key)));
            }
            known.addAll(Forms.visibleFields(holder.shape()));
        }
        if (next.isEmpty()) {
            ResourceNode node = depth.node();
            if (node != null && from.equals(rootOf(node.shape()))) {
                known.addAll(node.visibleRelations().keySet());
            }
            throw fault(where, where.path(), "unknown field" + SpellingHints.hint(key, known));
        }
        return List.copyOf(next);
    }

    private Condition check(
            Condition condition,
            Filter.Where where,
            List<Position> positions,
            boolean unwrap,
            Depth depth,
            boolean isColumn) {
        boolean leavesItToMembers = condition instanceof Condition.AnyObject any
                && !any.filter().conjuncts().isEmpty();
        if (!trusted && !leavesItToMembers && !positions.stream().allMatch(Position::filterable)) {
            throw fault(where, where.path(), NOT_FILTERABLE);
        }
        List<Shape> shapes = (unwrap ? withElements(positions) : positions)
                .stream().map(Position::shape).toList();
        Function<Value, Value> operand = value -> {
            try {
                Value checked = OperandChecker.check(value, shapes, trusted);
                return isColumn && shapes.getFirst().isOnly(Kind.TIME)
                        ? OperandChecker.withFraction(checked, value)
                        : checked;
            } catch (InvalidValueException wrong) {
                throw fault(condition, where.path(), wrong.issue());
            }
        };

        return switch (condition) {
            case Condition.In in ->
                new Condition.In(in.values().stream().map(operand).toList());
            case Condition.NotIn notIn ->
                new Condition.NotIn(notIn.values().stream().map(operand).toList());
            case Condition.Compare compare -> {
                Kind kind = compare.operand().kind();
                if (!kind.isScalar() || kind == Kind.BOOLEAN) {
                    throw fault(
                            condition,
                            where.path(),
                            compare.comparison().operator() + " takes a number, a string or a time");
                }
                yield new Condition.Compare(compare.comparison(), operand.apply(compare.operand()));
            }
            case Condition.Exists exists -> exists;
            case Condition.Regex regex -> checkRegex(regex.expression(), shapes, condition, where.path());
            case Condition.NotRegex regex -> checkRegex(regex.expression(), shapes, condition, where.path());
            case Condition.AnyObject any -> {
                List<Position> objects = elements(positions, condition, where).stream()
                        .filter(position -> position.shape().allows(Kind.OBJECT))
                        .toList();
                if (objects.isEmpty()) {
                    throw fault(condition, where.path(), "its elements are not objects");
                }
                yield new Condition.AnyObject(check(any.filter(), objects, intoArray(depth, where)));
            }
            case Condition.AnyElement any -> {
                List<Position> elements = elements(positions, condition, where);
                yield new Condition.AnyElement(any.conditions().stream()
                        .map(each -> check(each, where, elements, false, intoArray(depth, where), false))
                        .toList());
            }
        };
    }

    private Condition checkRegex(String expression, List<Shape> shapes, Condition condition, FieldPath path) {
        if (shapes.stream().noneMatch(shape -> shape.allows(Kind.STRING))) {
            throw fault(condition, path, "a regular expression needs a string field");
        }
        try {
            graph.language().checkRegex(expression);
        } catch (InvalidValueException wrong) {
            throw fault(condition, path, wrong.issue());
        }
        return condition;
    }

    private List<Position> elements(List<Position> positions, Condition condition, Filter.Where where) {
        List<Position> elements = elementsOf(positions);
        if (elements.isEmpty()) {
            throw fault(condition, where.path(), "$elemMatch needs an array field");
        }
        return elements;
    }

    private static List<Position> elementsOf(List<Position> positions) {
        List<Position> elements = new ArrayList<>();
        for (Position position : positions) {
            Shape items = position.shape().items();
            if (items != null) {
                elements.add(Position.of(items, position.filterable()));
            }
        }
        return elements;
    }

    private static List<Position> withElements(List<Position> positions) {
        if (positions.size() == 1 && positions.getFirst().shape().items() == null) {
            return positions;
        }
        return Stream.concat(positions.stream(), elementsOf(positions).stream())
                .distinct()
                .toList();
    }

    private InvalidValueException fault(Object part, FieldPath path, String issue) {
        return new InvalidValueException(parsed.locate(part, path + ": " + issue));
    }
}

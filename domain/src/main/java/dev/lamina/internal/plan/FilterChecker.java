package dev.lamina.internal.plan;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.SpellingHints;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.ParseResult;
import dev.lamina.model.QueryLanguage;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Checks a filter's fields and operands against a shape, and converts the operands to their stored form. */
public final class FilterChecker {
    /** Holds one shape that a path can lead to, and whether callers may filter on it. */
    private record Position(Shape shape, boolean filterable) {
        static Position of(Shape shape, boolean inherited) {
            Shape items = shape.items();
            boolean own = shape.is(Trait.FILTERABLE) || (items != null && items.is(Trait.FILTERABLE));
            return new Position(shape, own || inherited);
        }
    }

    private record Depth(int junctions, int arrays) {}

    /**
     * Each nested array adds a nested SQL subquery, or doubles a MongoDB filter. Databases refuse much deeper nesting.
     */
    private static final int MAX_ARRAYS = 8;

    /** SQLite limits the number of subqueries in one statement. */
    private static final int MAX_ARRAYS_IN_ALL = 500;

    private static final String NOT_FILTERABLE =
            "not filterable; a filter takes visible fields that are declared filterable";

    private static final Pattern FINER_DIGITS = Pattern.compile("\\.\\d{3}(\\d+)");

    private final ParseResult<Filter> parsed;
    private final boolean trusted;
    private final Limits limits;
    private final QueryLanguage language;
    private int arraysInAll;
    private boolean keepsFractions;

    private FilterChecker(ParseResult<Filter> parsed, boolean trusted, Limits limits, QueryLanguage language) {
        this.parsed = parsed;
        this.trusted = trusted;
        this.limits = limits;
        this.language = language;
    }

    /**
     * @param trusted the filter comes from the definition, and may name fields that are not filterable
     * @throws InvalidValueException at the first fault
     */
    public static Filter check(
            ParseResult<Filter> parsed, Shape root, boolean trusted, Limits limits, QueryLanguage language) {
        return new FilterChecker(parsed, trusted, limits, language)
                .check(parsed.value(), List.of(new Position(root, false)), new Depth(0, 0));
    }

    /** Checks a caller's filter on an existing table, whose times may be finer than a millisecond. */
    static Filter checkForTable(ParseResult<Filter> parsed, Shape root, Limits limits, QueryLanguage language) {
        FilterChecker check = new FilterChecker(parsed, false, limits, language);
        check.keepsFractions = true;
        return check.check(parsed.value(), List.of(new Position(root, false)), new Depth(0, 0));
    }

    private Filter check(Filter filter, List<Position> from, Depth depth) {
        return switch (filter) {
            case Filter.And and -> new Filter.And(check(and.parts(), from, depth));
            case Filter.Or or -> new Filter.Or(check(or.parts(), from, depth));
            case Filter.Where where -> {
                if (where.path().keys().size() > limits.of(Limit.FILTER_DEPTH)) {
                    throw fault(where, where.path(), "the path's length is " + limits.refusal(Limit.FILTER_DEPTH));
                }
                List<Position> spots = from;
                Depth reached = depth;
                for (String key : where.path().keys()) {
                    reached = elementsOf(spots).isEmpty() ? reached : intoArray(reached, where);
                    spots = step(spots, key, where);
                }
                if (!elementsOf(spots).isEmpty()) {
                    countArray(where);
                }
                yield new Filter.Where(where.path(), check(where.condition(), where, spots, true, reached));
            }
        };
    }

    private List<Filter> check(List<Filter> parts, List<Position> from, Depth depth) {
        // One level in the text can be two levels in the model: an $or, and the clauses of one of its objects.
        if (depth.junctions() >= 2 * limits.of(Limit.FILTER_DEPTH)) {
            throw new InvalidValueException("nested " + limits.refusal(Limit.FILTER_DEPTH));
        }
        return parts.stream()
                .map(part -> check(part, from, new Depth(depth.junctions() + 1, depth.arrays())))
                .toList();
    }

    private Depth intoArray(Depth depth, Filter.Where where) {
        if (depth.arrays() >= MAX_ARRAYS) {
            throw fault(where, where.path(), "goes through more than " + MAX_ARRAYS + " fields that can hold an array");
        }
        countArray(where);
        return new Depth(depth.junctions(), depth.arrays() + 1);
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

    private List<Position> step(List<Position> from, String key, Filter.Where where) {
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
            throw fault(where, where.path(), "unknown field" + SpellingHints.hint(key, known));
        }
        return List.copyOf(next);
    }

    private Condition check(
            Condition condition, Filter.Where where, List<Position> spots, boolean unwrap, Depth depth) {
        boolean leavesItToMembers = condition instanceof Condition.AnyObject any
                && !any.filter().conjuncts().isEmpty();
        if (!trusted && !leavesItToMembers && !spots.stream().allMatch(Position::filterable)) {
            throw fault(where, where.path(), NOT_FILTERABLE);
        }
        List<Shape> shapes = (unwrap ? withElements(spots) : spots)
                .stream().map(Position::shape).toList();
        boolean isTimeColumn = keepsFractions
                && depth.arrays() == 0
                && where.path().keys().size() == 1
                && shapes.getFirst().isOnly(Kind.TIME);
        Function<Value, Value> operand = value -> {
            Value checked = operand(value, shapes, condition, where.path());
            return isTimeColumn ? withFraction(checked, value) : checked;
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
                List<Position> objects = elements(spots, condition, where).stream()
                        .filter(spot -> spot.shape().allows(Kind.OBJECT))
                        .toList();
                if (objects.isEmpty()) {
                    throw fault(condition, where.path(), "its elements are not objects");
                }
                yield new Condition.AnyObject(check(any.filter(), objects, intoArray(depth, where)));
            }
            case Condition.AnyElement any -> {
                List<Position> elements = elements(spots, condition, where);
                yield new Condition.AnyElement(any.conditions().stream()
                        .map(each -> check(each, where, elements, false, intoArray(depth, where)))
                        .toList());
            }
        };
    }

    /**
     * A time value has only milliseconds, so a finer operand is passed to the store as text in UTC with nine fraction
     * digits.
     */
    private static Value withFraction(Value checked, Value sent) {
        if (checked instanceof TimeValue time && sent instanceof StringValue text) {
            Matcher finer = FINER_DIGITS.matcher(text.value());
            if (finer.find()) {
                return Value.of(time.text().replace("Z", (finer.group(1) + "00000").substring(0, 6) + "Z"));
            }
        }
        return checked;
    }

    private Condition checkRegex(String expression, List<Shape> shapes, Condition condition, FieldPath path) {
        if (shapes.stream().noneMatch(shape -> shape.allows(Kind.STRING))) {
            throw fault(condition, path, "a regular expression needs a string field");
        }
        try {
            language.checkRegex(expression);
        } catch (InvalidValueException wrong) {
            throw fault(condition, path, wrong.issue());
        }
        return condition;
    }

    private List<Position> elements(List<Position> spots, Condition condition, Filter.Where where) {
        List<Position> elements = elementsOf(spots);
        if (elements.isEmpty()) {
            throw fault(condition, where.path(), "$elemMatch needs an array field");
        }
        return elements;
    }

    private static List<Position> elementsOf(List<Position> spots) {
        List<Position> elements = new ArrayList<>();
        for (Position spot : spots) {
            Shape items = spot.shape().items();
            if (items != null) {
                elements.add(Position.of(items, spot.filterable()));
            }
        }
        return elements;
    }

    private static List<Position> withElements(List<Position> spots) {
        if (spots.size() == 1 && spots.getFirst().shape().items() == null) {
            return spots;
        }
        return Stream.concat(spots.stream(), elementsOf(spots).stream())
                .distinct()
                .toList();
    }

    private Value operand(Value value, List<Shape> shapes, Condition condition, FieldPath path) {
        String issue = "";
        for (Shape shape : shapes) {
            try {
                return normalise(shape, value);
            } catch (InvalidValueException wrong) {
                // The message about the elements helps more than "not an array", unless an array was sent.
                issue = issue.isEmpty() || value.kind() != Kind.LIST ? wrong.issue() : issue;
            }
        }
        throw fault(condition, path, issue);
    }

    private Value normalise(Shape shape, Value value) {
        if (value instanceof NullValue) {
            return value;
        }
        if (value instanceof StringValue text) {
            requireStorable(text.value());
        }
        if (value.kind().isScalar() || !shape.allows(value.kind()) || shape.serializer() != null) {
            return Forms.stored(shape, shape.operand(value));
        }
        if (!trusted && shape.contains(inner -> inner.is(Trait.HIDDEN))) {
            throw new InvalidValueException(
                    "holds hidden fields, so it cannot be compared as a whole; filter on its fields");
        }
        if (value instanceof ListValue list) {
            return list.map(element -> normalise(Forms.orAny(shape.items()), element));
        }
        return value.asObject().map((key, member) -> {
            requireStorable(key);
            Shape field = shape.member(key);
            if (field == null) {
                throw new InvalidValueException("has no field " + Texts.quote(key));
            }
            return normalise(field, member);
        });
    }

    private static void requireStorable(String text) {
        Texts.flaw(text).ifPresent(flaw -> {
            throw new InvalidValueException(flaw);
        });
    }

    private InvalidValueException fault(Object part, FieldPath path, String issue) {
        return new InvalidValueException(parsed.locate(part, path + ": " + issue));
    }
}

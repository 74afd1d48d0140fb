package dev.lamina.query.sql;

import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.query.regex.Regex;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Translates the filters of one statement to SQL. The shape tells where arrays can occur, and everywhere else the SQL
 * can use indexes.
 */
final class FilterTranslator {
    private static final String TRUE = "TRUE";
    private static final String FALSE = "FALSE";

    /** Represents a test of one cell of a known shape. */
    private interface Test extends BiFunction<ValueExpression, Shape, String> {}

    private final Dialect dialect;
    private final RowMapping row;
    private final List<Object> parameters;
    private final JoinTranslator joins;
    private boolean testsFewRows;
    private int aliases;
    private boolean usedContainment;

    /** @param tables gives the table of a resource that a join names */
    FilterTranslator(RowMapping row, Function<String, JoinedTable> tables, List<Object> parameters) {
        this.dialect = row.dialect();
        this.row = row;
        this.parameters = parameters;
        this.joins = new JoinTranslator(dialect, tables, parameters);
    }

    String of(Filter filter) {
        return of(filter, false);
    }

    /** @param isCorrelated whether the filter is tested for the related items of one row at a time */
    String of(Filter filter, boolean isCorrelated) {
        testsFewRows = isCorrelated || filter.ids().isPresent();
        return filter(
                filter,
                where ->
                        hasWord(where).or(() -> contains(where)).orElseGet(() -> where(where, row::field, row::shape)));
    }

    /** Searching the array's text is many times faster than testing each element. */
    private Optional<String> hasWord(Filter.Where where) {
        return Optional.ofNullable(SearchTerm.prefixOf(where))
                .map(word ->
                        dialect.hasWord(row.field(WordPrefix.WORDS.toString()).json(), word, parameters));
    }

    String value(RelatedField field) {
        return joins.value(row, field);
    }

    /**
     * Returns the ORDER BY list for some keys of a query.
     *
     * @param selected the aliases of the related keys that are in the select list
     * @param own writes the keys that are fields of the row itself
     */
    String order(
            Query query, List<SortKey> keys, Map<FieldPath, String> selected, Function<List<SortKey>, String> own) {

        if (query.relatedKeys().isEmpty()) {
            return own.apply(keys);
        }
        StringJoiner order = new StringJoiner(", ");
        for (SortKey key : keys) {
            RelatedField related = query.relatedKeys().get(key.path());
            order.add(
                    related == null
                            ? own.apply(List.of(key))
                            : Objects.requireNonNullElseGet(selected.get(key.path()), () -> value(related))
                                    + dialect.direction(key.descending(), true));
        }
        return order.toString();
    }

    boolean usedContainment() {
        return usedContainment;
    }

    /** Equality with scalars through arrays, in the form that an index on the whole field serves. */
    private Optional<String> contains(Filter.Where where) {
        if (!(where.condition() instanceof Condition.In in)
                || in.values().isEmpty()
                || !in.values().stream().allMatch(value -> value.kind().isScalar())) {
            return Optional.empty();
        }
        Optional<String> test = row.containment(where.path())
                .flatMap(pattern -> dialect.containsAny(
                        row.field(where.path().keys().getFirst()).json(),
                        in.values().stream().map(pattern).toList(),
                        parameters));
        usedContainment |= test.isPresent();
        return test;
    }

    private String filter(Filter filter, Function<Filter.Where, String> clause) {
        return switch (filter) {
            case Filter.And and ->
                all(and.parts().stream().map(part -> filter(part, clause)).toList());
            case Filter.Or or ->
                any(or.parts().stream().map(part -> filter(part, clause)).toList());
            case Filter.Where where -> clause.apply(where);
        };
    }

    private String where(Filter.Where where, Function<String, ValueExpression> cells, Function<String, Shape> shapes) {
        Join join = Join.of(where);
        if (join != null) {
            return join(join, cells, shapes);
        }
        List<String> keys = where.path().keys();
        return condition(
                where.condition(),
                cells.apply(keys.getFirst()),
                shapes.apply(keys.getFirst()),
                keys.subList(1, keys.size()),
                true);
    }

    private String join(Join join, Function<String, ValueExpression> cells, Function<String, Shape> shapes) {
        List<String> keys = join.local().keys();
        boolean perRow = testsFewRows || join.negated();
        String some = reach(
                cells.apply(keys.getFirst()),
                shapes.apply(keys.getFirst()),
                keys.subList(1, keys.size()),
                false,
                (at, its) -> its.allows(Kind.LIST)
                        ? anyElement(at, its, (element, items) -> joins.exists(element, join, true))
                        : joins.exists(at, join, perRow));
        // EXISTS is never NULL, and the planner recognises an anti-join only in NOT EXISTS.
        return join.negated() ? "NOT " + some : some;
    }

    private String condition(
            Condition condition, ValueExpression cell, Shape shape, List<String> keys, boolean unwrap) {
        UnaryOperator<Test> orElements =
                test -> !unwrap ? test : (at, its) -> any(List.of(test.apply(at, its), anyElement(at, its, test)));
        return switch (condition) {
            case Condition.In in ->
                reach(
                        cell,
                        shape,
                        keys,
                        in.values().contains(NullValue.NULL),
                        orElements.apply((at, its) -> equal(at, its, in.values())));
            case Condition.NotIn notIn -> {
                Optional<Kind> kind = keys.isEmpty() ? shape.scalarKind() : shape.scalarKind(new FieldPath(keys));
                yield kind.isPresent() && notIn.values().equals(List.of(NullValue.NULL))
                        ? reach(cell, shape, keys, false, (at, its) -> at.notNull(dialect, kind.get()))
                        : not(condition(new Condition.In(notIn.values()), cell, shape, keys, unwrap));
            }
            case Condition.Compare compare ->
                reach(cell, shape, keys, false, orElements.apply((at, its) -> compare(at, its, compare)));
            case Condition.Exists exists -> {
                String present = reach(cell, shape, keys, false, (at, its) -> at.present());
                yield exists.present() ? present : not(present);
            }
            case Condition.Regex regex -> {
                Regex parsed = Regex.parse(regex.expression());
                yield reach(
                        cell,
                        shape,
                        keys,
                        false,
                        orElements.apply((at, its) -> its.allows(Kind.STRING)
                                ? dialect.matchesRegex(at.scalar(Kind.STRING), parsed, parameters)
                                : FALSE));
            }
            case Condition.NotRegex regex ->
                not(condition(new Condition.Regex(regex.expression()), cell, shape, keys, unwrap));
            case Condition.AnyObject any ->
                reach(
                        cell,
                        shape,
                        keys,
                        false,
                        (at, its) -> anyElement(
                                at,
                                its,
                                (element, items) -> all(List.of(
                                        element.is(Kind.OBJECT),
                                        filter(
                                                any.filter(),
                                                where -> where(
                                                        where,
                                                        element::member,
                                                        key -> Forms.orAny(items.member(key))))))));
            case Condition.AnyElement any ->
                reach(
                        cell,
                        shape,
                        keys,
                        false,
                        (at, its) -> anyElement(
                                at,
                                its,
                                (element, items) -> all(any.conditions().stream()
                                        .map(each -> condition(each, element, items, List.of(), false))
                                        .toList())));
        };
    }

    /** @param endsEarly the test holds where the path leads to nothing; it then also holds of an absent cell */
    private String reach(ValueExpression cell, Shape shape, List<String> keys, boolean endsEarly, Test test) {
        if (keys.isEmpty()) {
            return test.apply(cell, shape);
        }
        String key = keys.getFirst();
        List<String> rest = keys.subList(1, keys.size());
        if (!shape.allows(Kind.LIST)) {
            return reach(cell.member(key), Forms.orAny(shape.member(key)), rest, endsEarly, test);
        }
        // An object is taken as an array of one, which keeps the SQL linear in the length of the path.
        boolean orItself = shape.allows(Kind.OBJECT);
        Shape member =
                orItself ? Shape.ANY : Forms.orAny(Forms.orAny(shape.items()).member(key));
        String through = exists(
                cell,
                orItself,
                element -> all(
                        List.of(element.is(Kind.OBJECT), reach(element.member(key), member, rest, endsEarly, test))));
        return endsEarly
                ? any(List.of(through, not(exists(cell, orItself, element -> element.is(Kind.OBJECT)))))
                : through;
    }

    private String anyElement(ValueExpression cell, Shape shape, Test test) {
        return shape.allows(Kind.LIST)
                ? exists(cell, false, element -> test.apply(element, Forms.orAny(shape.items())))
                : FALSE;
    }

    private String exists(ValueExpression cell, boolean orItself, Function<ValueExpression, String> test) {
        ValueExpression.Elements elements = cell.elements("e" + ++aliases, orItself);
        String where = test.apply(elements.element());
        return where.equals(FALSE) ? FALSE : "EXISTS (SELECT 1 FROM " + elements.from() + " WHERE " + where + ")";
    }

    private String equal(ValueExpression cell, Shape shape, List<Value> values) {
        Map<Kind, List<Value>> byKind = new EnumMap<>(Kind.class);
        values.forEach(value -> byKind.computeIfAbsent(value.plain().kind(), kind -> new ArrayList<>())
                .add(value));
        List<String> tests = new ArrayList<>();
        byKind.forEach((kind, ofKind) -> {
            if (kind == Kind.NULL) {
                tests.add(shape.scalarKind()
                        .map(cell::isNull)
                        .orElseGet(() -> any(List.of(not(cell.present()), cell.is(Kind.NULL)))));
            } else if (!holds(shape, kind)) {
                return;
            } else if (!kind.isScalar()) {
                ofKind.forEach(value -> tests.add(cell.json() + " = " + dialect.json(value, parameters)));
            } else {
                tests.add(cell.equalsAny(dialect, kind, ofKind, parameters));
            }
        });
        return any(tests);
    }

    private String compare(ValueExpression cell, Shape shape, Condition.Compare compare) {
        Kind kind = compare.operand().plain().kind();
        if (!kind.isScalar() || !holds(shape, kind)) {
            return FALSE;
        }
        return cell.compare(dialect, kind, compare.comparison(), compare.operand(), parameters);
    }

    private static boolean holds(Shape shape, Kind kind) {
        return shape.allows(kind) || (kind == Kind.STRING && shape.allows(Kind.TIME));
    }

    /** NULL means false in all our tests, so a negation must treat NULL as false too. */
    private static String not(String test) {
        return "(" + test + ") IS NOT TRUE";
    }

    private static String all(List<String> tests) {
        return junction(tests, " AND ", TRUE);
    }

    private static String any(List<String> tests) {
        return junction(tests, " OR ", FALSE);
    }

    /** Builds a balanced tree, because databases limit the depth of an expression. */
    private static String junction(List<String> all, String operator, String neutral) {
        List<String> tests = all.stream().filter(test -> !test.equals(neutral)).toList();
        if (tests.size() < 2) {
            return tests.isEmpty() ? neutral : tests.getFirst();
        }
        int half = tests.size() / 2;
        return "(" + junction(tests.subList(0, half), operator, neutral) + operator
                + junction(tests.subList(half, tests.size()), operator, neutral) + ")";
    }
}

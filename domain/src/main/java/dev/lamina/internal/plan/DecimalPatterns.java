package dev.lamina.internal.plan;

import dev.lamina.error.InvalidValueException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.QueryLanguage;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Compares a decimal that has no stored key, as an access rule may, by a regular expression on its digits. That uses no index, and
 * needs no migration. Stored decimals have no leading zeros.
 */
final class DecimalPatterns {
    private static final String ANY_SIZE = "[0-9]+(\\.[0-9]+)?";
    private static final String FRACTION = "(\\.[0-9]+)?";

    /** A regular expression has a limited size. */
    private static final int VALUES_PER_PATTERN = 20;

    private static final int MOST_ALTERNATIVES = 100;

    private DecimalPatterns() {}

    /**
     * Returns the filter that means what the clause would if its texts were numbers.
     *
     * @throws InvalidValueException if an operand has too many digits for that
     */
    static Filter of(Filter.Where clause, QueryLanguage language) {
        Filter filter = of(clause);
        try {
            filter.clauses().forEach(part -> checkSize(part.condition(), language));
        } catch (InvalidValueException tooLarge) {
            throw new InvalidValueException(
                    clause.path() + ": has too many digits, unless the decimal itself is declared filterable");
        }
        return filter;
    }

    private static void checkSize(Condition condition, QueryLanguage language) {
        if (condition instanceof Condition.Regex regex) {
            language.checkRegex(regex.expression());
        } else if (condition instanceof Condition.NotRegex regex) {
            language.checkRegex(regex.expression());
        } else if (condition instanceof Condition.AnyElement any) {
            any.conditions().forEach(each -> checkSize(each, language));
        }
    }

    private static Filter of(Filter.Where clause) {
        return switch (clause.condition()) {
            case Condition.In in -> new Filter.Or(inParts(clause.path(), in.values(), Condition.In::new));
            case Condition.NotIn notIn -> Filter.allOf(inParts(clause.path(), notIn.values(), Condition.NotIn::new));
            case Condition.AnyElement any ->
                new Filter.Or(alternatives(any.conditions()).stream()
                        .<Filter>map(all -> new Filter.Where(clause.path(), new Condition.AnyElement(all)))
                        .toList());
            case Condition other -> new Filter.Where(clause.path(), of(other));
        };
    }

    /** Returns lists of conditions, of which an element must meet one whole. A list of values may hold null, which no pattern matches. */
    private static List<List<Condition>> alternatives(List<Condition> conditions) {
        List<List<Condition>> all = List.of(List.of());
        for (Condition condition : conditions) {
            List<List<Condition>> ways = switch (condition) {
                case Condition.In in
                when !in.values().isEmpty() ->
                    inParts(in.values(), Condition.In::new).stream()
                            .map(List::of)
                            .toList();
                case Condition.NotIn notIn
                when !notIn.values().isEmpty() -> List.of(inParts(notIn.values(), Condition.NotIn::new));
                case Condition other -> List.of(List.of(of(other)));
            };
            all = all.stream()
                    .flatMap(before -> ways.stream().map(way -> Lists.concat(before, way)))
                    .toList();
            if (all.size() > MOST_ALTERNATIVES) {
                throw new InvalidValueException(
                        "one $elemMatch has too many values, unless the decimal itself is declared filterable");
            }
        }
        return all;
    }

    private static List<Filter> inParts(FieldPath path, List<Value> values, Function<List<Value>, Condition> test) {
        return inParts(values, test).stream()
                .<Filter>map(part -> new Filter.Where(path, part))
                .toList();
    }

    private static List<Condition> inParts(List<Value> values, Function<List<Value>, Condition> test) {

        return Stream.concat(
                        Stream.of(others(values)).filter(rest -> !rest.isEmpty()),
                        Lists.partition(
                                values.stream()
                                        .filter(DecimalPatterns::isDecimal)
                                        .toList(),
                                VALUES_PER_PATTERN)
                                .stream())
                .map(some -> of(test.apply(some)))
                .toList();
    }

    private static Condition of(Condition condition) {
        return switch (condition) {
            case Condition.In in when areDecimals(in.values()) -> new Condition.Regex(anyOf(in.values()));
            case Condition.NotIn notIn
            when areDecimals(notIn.values()) -> new Condition.NotRegex(anyOf(notIn.values()));
            case Condition.Compare compare
            when isDecimal(compare.operand()) ->
                new Condition.Regex(matching(
                        compare.comparison(), new BigDecimal(compare.operand().asString())));
            case Condition.AnyElement any ->
                new Condition.AnyElement(
                        any.conditions().stream().map(DecimalPatterns::of).toList());
            case Condition other -> other;
        };
    }

    private static boolean isDecimal(Value value) {
        return value instanceof StringValue text && ComparisonKeys.isDecimal(text.value());
    }

    private static List<Value> others(List<Value> values) {
        return values.stream().filter(value -> !isDecimal(value)).toList();
    }

    private static boolean areDecimals(List<Value> values) {
        return !values.isEmpty() && others(values).isEmpty();
    }

    private static String anyOf(List<Value> values) {
        return whole(values.stream()
                .map(value -> equalTo(new BigDecimal(value.asString())))
                .toList());
    }

    private static String matching(Comparison comparison, BigDecimal bound) {
        List<String> all = new ArrayList<>();
        if (comparison.holds(0)) {
            all.add(equalTo(bound));
        }
        boolean isAbove = comparison.holds(1);
        if (isAbove ? bound.signum() >= 0 : bound.signum() <= 0) {
            larger(bound.abs()).forEach(size -> all.add((isAbove ? "" : "-") + size));
        } else {
            smaller(bound.abs()).forEach(size -> all.add((isAbove ? "-" : "") + size));
            all.add((isAbove ? "" : "-") + ANY_SIZE);
        }
        return whole(all);
    }

    private static String whole(List<String> alternatives) {
        return "^(" + String.join("|", alternatives) + ")$";
    }

    private static String equalTo(BigDecimal number) {
        String digits = number.stripTrailingZeros().toPlainString();
        return digits.contains(".") ? digits.replace(".", "\\.") + "0*" : digits + "(\\.0+)?";
    }

    /** Returns the patterns of the numbers above one that is not negative. */
    private static List<String> larger(BigDecimal size) {
        String digits = size.stripTrailingZeros().toPlainString();
        int point = digits.contains(".") ? digits.indexOf('.') : digits.length();
        List<String> all = new ArrayList<>(
                differing(digits, point, digit -> digit == '9' ? "" : "[" + (char) (digit + 1) + "-9]"));
        all.add("[0-9]{" + (point + 1) + ",}" + FRACTION);
        all.add(digits.replace(".", "\\.") + (point == digits.length() ? "\\." : "") + "0*[1-9][0-9]*");
        return all;
    }

    /** Returns the patterns of the numbers from zero up to a positive one. */
    private static List<String> smaller(BigDecimal size) {
        String digits = size.stripTrailingZeros().toPlainString();
        int point = digits.contains(".") ? digits.indexOf('.') : digits.length();
        List<String> all = new ArrayList<>(
                differing(digits, point, digit -> digit == '0' ? "" : "[0-" + (char) (digit - 1) + "]"));
        if (point > 1) {
            all.add("[0-9]{1," + (point - 1) + "}" + FRACTION);
        }
        // A number that ends early is smaller, because the last digit of a fraction is not zero.
        for (int end = point; end < digits.length(); end++) {
            all.add(digits.substring(0, end).replace(".", "\\."));
        }
        return all;
    }

    /** Returns the patterns of the numbers with as many digits before the point, whose first different digit is one of some others. */
    private static List<String> differing(String digits, int point, IntFunction<String> others) {
        List<String> all = new ArrayList<>();
        for (int i = 0; i < digits.length(); i++) {
            if (i != point && !others.apply(digits.charAt(i)).isEmpty()) {
                all.add(digits.substring(0, i).replace(".", "\\.")
                        + others.apply(digits.charAt(i))
                        + (i < point ? "[0-9]{" + (point - i - 1) + "}" + FRACTION : "[0-9]*"));
            }
        }
        return all;
    }
}

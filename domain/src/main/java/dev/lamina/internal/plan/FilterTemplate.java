package dev.lamina.internal.plan;

import dev.lamina.error.InvalidValueException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.model.ParseResult;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills values into a filter of the definition, such as claims for {@code $auth.NAME} or a referring item's fields for
 * {@code $item.FIELD}. The values are put into the parsed filter, so they are never read as syntax.
 */
public final class FilterTemplate {
    public static final String CLAIM = "$auth.";
    public static final String ITEM = "$item.";

    private final ResourceGraph graph;
    private final ResourceNode node;
    private final String prefix;
    private final Filter template;

    /** @param node the resource whose items the filter tests */
    public FilterTemplate(ResourceGraph graph, ResourceNode node, String prefix, Filter template) {
        this.graph = graph;
        this.node = node;
        this.prefix = prefix;
        this.template = template;
    }

    /** @throws InvalidValueException at a syntax error */
    public static FilterTemplate parse(ResourceGraph graph, ResourceNode node, String prefix, String text) {
        return new FilterTemplate(
                graph,
                node,
                prefix,
                graph.language()
                        .template(text, prefix, graph.limits().of(Limit.FILTER_DEPTH))
                        .value());
    }

    /**
     * Checks everything but the placeholders, and reports a mistake with its position in the text.
     *
     * @param trusted whether the filter may name fields that callers cannot filter by
     * @throws InvalidValueException at the first mistake
     */
    public static void check(ResourceGraph graph, ResourceNode node, String prefix, String text, boolean trusted) {
        ParseResult<Filter> parsed =
                graph.language().template(text, prefix, graph.limits().of(Limit.FILTER_DEPTH));
        FilterTemplate template = new FilterTemplate(graph, node, prefix, parsed.value());
        Filter rest = template.new Filling(null, parsed).fill(parsed.value(), List.of());
        FilterChecker.check(new ParseResult<>(rest, parsed.positions()), graph, node, trusted);
    }

    /** Returns the names that follow the prefix. */
    public Set<String> names() {
        Set<String> names = new LinkedHashSet<>();
        fill(name -> {
            names.add(name);
            return NullValue.NULL;
        });
        return names;
    }

    /**
     * Returns the filter with its values, not yet checked. A list stands for each of its elements.
     *
     * @param values gives the value for a name, or throws
     */
    public Filter fill(Function<String, Value> values) {
        return new Filling(values, ParseResult.of(template)).fill(template, List.of());
    }

    /** Returns the checked filter with a caller's claims. It is empty if a claim is missing or has the wrong type. */
    public Optional<Filter> forCaller(Caller caller) {
        try {
            Filter checked = FilterChecker.check(ParseResult.of(fill(name -> claim(caller, name))), graph, node, true);
            return Optional.of(new RenameGuard(graph, node).apply(checked, true));
        } catch (InvalidValueException unfit) {
            return Optional.empty();
        }
    }

    /**
     * Returns a claim. A null claim counts as missing, because null would match absent fields.
     *
     * @throws InvalidValueException when the caller lacks it
     */
    public static Value claim(Caller caller, String name) {
        return caller.claim(name)
                .orElseThrow(() -> new InvalidValueException("the claim " + Texts.quote(name) + " is missing"));
    }

    /** Returns the name in a placeholder, or nothing if the value is not one. */
    public static Optional<String> nameIn(Value value, String prefix) {
        return value instanceof StringValue text && text.value().startsWith(prefix)
                ? Optional.of(text.value().substring(prefix.length()))
                : Optional.empty();
    }

    /** Converts text that spells an integer, if the field holds only numbers. A token's subject is text, even for an integer id. */
    public static Value typed(Value value, Shape field) {
        return field.isOnly(Kind.NUMBER) ? Numbers.spelled(value) : value;
    }

    /** Makes one copy of the template. */
    private final class Filling {
        private final @Nullable Function<String, Value> values;
        private final ParseResult<Filter> parsed;

        /**
         * @param values null to leave the placeholders out
         * @param parsed gets the position of each copied part that has one
         */
        Filling(@Nullable Function<String, Value> values, ParseResult<Filter> parsed) {
            this.values = values;
            this.parsed = parsed;
        }

        Filter fill(Filter filter, List<String> outer) {
            return filter.map(clause -> parsed.atPositionOf(
                    clause,
                    new Filter.Where(
                            clause.path(),
                            fill(
                                    clause.condition(),
                                    Lists.concat(outer, clause.path().keys())))));
        }

        private Condition fill(Condition condition, List<String> keys) {
            return parsed.atPositionOf(
                    condition,
                    switch (condition) {
                        case Condition.In in -> new Condition.In(operands(in.values(), keys));
                        case Condition.NotIn notIn -> new Condition.NotIn(operands(notIn.values(), keys));
                        case Condition.Compare compare -> bound(compare, keys);
                        case Condition.Exists exists -> exists;
                        case Condition.Regex regex -> withoutPlaceholders(Value.of(regex.expression()), regex);
                        case Condition.NotRegex regex -> withoutPlaceholders(Value.of(regex.expression()), regex);
                        case Condition.AnyObject any -> new Condition.AnyObject(fill(any.filter(), keys));
                        case Condition.AnyElement any ->
                            new Condition.AnyElement(any.conditions().stream()
                                    .map(each -> fill(each, keys))
                                    .toList());
                    });
        }

        /** No value is above or below null. */
        private Condition bound(Condition.Compare compare, List<String> keys) {
            Optional<String> name = nameIn(compare.operand(), prefix);
            if (name.isEmpty()) {
                return compare;
            }
            Value value = values == null ? NullValue.NULL : values.apply(name.get());
            return value instanceof NullValue
                    ? new Condition.In(List.of())
                    : new Condition.Compare(compare.comparison(), typed(value, graph.shapeAt(node, keys)));
        }

        private List<Value> operands(List<Value> operands, List<String> keys) {
            List<Value> filled = new ArrayList<>();
            for (Value operand : operands) {
                Optional<String> name = nameIn(operand, prefix);
                if (name.isEmpty()) {
                    filled.add(withoutPlaceholders(operand, operand));
                } else if (values != null) {
                    Value value = values.apply(name.get());
                    (value instanceof ListValue list
                                    ? list.elements().stream().filter(each -> each.kind() != Kind.NULL)
                                    : Stream.of(value))
                            .forEach(each -> filled.add(typed(each, graph.shapeAt(node, keys))));
                }
            }
            return filled;
        }

        private <T> T withoutPlaceholders(Value value, T result) {
            if (value.toString().contains(prefix)) {
                throw new InvalidValueException((prefix.equals(CLAIM) ? "a claim" : "a field of the item")
                        + " can only be a whole operand, and not part of one or a regular expression");
            }
            return result;
        }
    }
}

package dev.lamina.internal.middleware;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.plan.FilterChecker;
import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.model.ParseResult;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds an access rule that has been checked against its resource, and fills a caller's claims into it. */
final class CompiledAccessRule {
    private static final String CLAIM = "$auth.";

    /** Holds a rule with one caller's claims in it. */
    record Bound(Filter where, ObjectValue set) {}

    private final AccessRule rule;
    private final ResourceGraph graph;
    private final Shape shape;
    private Filter where = Filter.all();

    CompiledAccessRule(AccessRule rule, ResourceGraph graph, Shape shape, BiConsumer<String, String> mistake) {
        this.rule = rule;
        this.graph = graph;
        this.shape = shape;
        if (!rule.who().matches("anyone|authenticated|role:\\S.*")) {
            mistake.accept(
                    "who",
                    "expected anyone, authenticated or role:NAME"
                            + SpellingHints.hint(rule.who(), List.of("anyone", "authenticated")));
        }
        try {
            if (rule.where().isPresent()) {
                Filter parsed =
                        graph.language().rule(rule.where().get(), graph.limits().of(Limit.FILTER_DEPTH));
                check(bind(parsed, null, List.of()));
                where = parsed;
            }
        } catch (InvalidValueException wrong) {
            mistake.accept("where", wrong.issue());
        }
        rule.set().members().forEach((name, value) -> {
            Shape field = shape.fields().get(name);
            try {
                if (field == null || field.computation() != null) {
                    throw new InvalidValueException("unknown field"
                            + SpellingHints.hint(name, shape.fields().keySet()));
                }
                if (claimName(value).isEmpty()) {
                    check(Filter.equal(name, value));
                }
            } catch (InvalidValueException wrong) {
                mistake.accept("set", name + ": " + wrong.issue());
            }
        });
    }

    boolean covers(Set<Mode> modes) {
        return !Collections.disjoint(rule.modes(), modes);
    }

    /**
     * Fills in the caller's claims. The result is empty if the rule does not apply to the caller, or if a claim is
     * missing or has the wrong type.
     */
    Optional<Bound> bind(Caller caller) {

        try {
            return !rule.appliesTo(caller)
                    ? Optional.empty()
                    : Optional.of(new Bound(
                            check(bind(where, caller, List.of())), rule.set().map((name, value) -> {
                                Value bound = claimName(value)
                                        .map(claim -> typed(
                                                caller.claim(claim).orElseThrow(CompiledAccessRule::missingClaim),
                                                List.of(name)))
                                        .orElse(value);
                                check(Filter.equal(name, bound));
                                return bound;
                            })));
        } catch (InvalidValueException unfit) {
            return Optional.empty();
        }
    }

    Filter check(Filter filter) {
        return FilterChecker.check(ParseResult.of(filter), shape, true, graph.limits(), graph.language());
    }

    /** @param caller null to leave the claims out, so that the rest of the rule can be checked */
    private Filter bind(Filter filter, @Nullable Caller caller, List<String> outer) {
        return filter.map(clause -> new Filter.Where(
                clause.path(),
                bind(
                        clause.condition(),
                        caller,
                        Stream.concat(outer.stream(), clause.path().keys().stream())
                                .toList())));
    }

    private Condition bind(Condition condition, @Nullable Caller caller, List<String> keys) {
        return switch (condition) {
            case Condition.In in -> new Condition.In(values(in.values(), caller, keys));
            case Condition.NotIn notIn -> new Condition.NotIn(values(notIn.values(), caller, keys));
            case Condition.Compare compare ->
                claimName(compare.operand())
                        .<Condition>map(claim -> caller == null
                                ? new Condition.Exists(true)
                                : new Condition.Compare(
                                        compare.comparison(),
                                        typed(caller.claim(claim).orElseThrow(CompiledAccessRule::missingClaim), keys)))
                        .orElse(compare);
            case Condition.Exists exists -> exists;
            case Condition.Regex regex -> withoutClaims(Value.of(regex.expression()), regex);
            case Condition.NotRegex regex -> withoutClaims(Value.of(regex.expression()), regex);
            case Condition.AnyObject any -> new Condition.AnyObject(bind(any.filter(), caller, keys));
            case Condition.AnyElement any ->
                new Condition.AnyElement(any.conditions().stream()
                        .map(each -> bind(each, caller, keys))
                        .toList());
        };
    }

    /**
     * A claim that is a list stands for each of its elements. A null claim counts as missing, because null would match
     * absent fields.
     */
    private List<Value> values(List<Value> values, @Nullable Caller caller, List<String> keys) {
        List<Value> bound = new ArrayList<>();
        for (Value value : values) {
            Optional<String> name = claimName(value);
            if (name.isEmpty()) {
                bound.add(withoutClaims(value, value));
            } else if (caller != null) {
                Value claim = caller.claim(name.get()).orElseThrow(CompiledAccessRule::missingClaim);
                (claim instanceof ListValue list ? list.elements() : List.of(claim))
                        .stream()
                                .filter(each -> each.kind() != Kind.NULL)
                                .forEach(each -> bound.add(typed(each, keys)));
            }
        }
        return bound;
    }

    /**
     * Converts a claim that spells an integer, if the field holds only numbers. A token's subject is text, even when it
     * is an integer id.
     */
    private Value typed(Value claim, List<String> keys) {
        return Forms.elementAt(shape, keys).isOnly(Kind.NUMBER) ? Numbers.spelled(claim) : claim;
    }

    private static <T> T withoutClaims(Value value, T result) {
        if (value.toString().contains(CLAIM)) {
            throw new InvalidValueException(
                    "a claim can only be a whole operand, and not part of one or a regular expression");
        }
        return result;
    }

    private static Optional<String> claimName(Value value) {
        return value instanceof StringValue text && text.value().startsWith(CLAIM)
                ? Optional.of(text.value().substring(CLAIM.length()))
                : Optional.empty();
    }

    private static InvalidValueException missingClaim() {
        return new InvalidValueException("a claim is missing");
    }
}

package dev.lamina.internal.middleware;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.FilterChecker;
import dev.lamina.internal.plan.FilterTemplate;
import dev.lamina.model.Filter;
import dev.lamina.model.ParseResult;
import dev.lamina.resource.AccessRule;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** Holds an access rule that has been checked against its resource, and fills a caller's claims into it. */
final class CompiledAccessRule {
    /**
     * Holds a rule with one caller's claims in it.
     *
     * @param creatable what a new item must match, which includes the fields that the rule sets
     */
    record Bound(Filter where, ObjectValue set, Filter creatable) {}

    private final AccessRule rule;
    private final ResourceGraph graph;
    private final ResourceNode node;
    private final FilterTemplate where;

    /** The rule must have no {@link #check mistakes}. */
    CompiledAccessRule(AccessRule rule, ResourceGraph graph, ResourceNode node) {
        this.rule = rule;
        this.graph = graph;
        this.node = node;
        this.where = FilterTemplate.parse(
                graph, node, FilterTemplate.CLAIM, rule.where().orElse("{}"));
    }

    /** @param mistake is given the rule's key and the message */
    static void check(AccessRule rule, ResourceGraph graph, ResourceNode node, BiConsumer<String, String> mistake) {
        if (!rule.who().matches("anyone|authenticated|role:\\S.*")) {
            mistake.accept(
                    "who",
                    "expected anyone, authenticated or role:NAME"
                            + SpellingHints.hint(rule.who(), List.of("anyone", "authenticated")));
        }
        try {
            rule.where().ifPresent(text -> FilterTemplate.check(graph, node, FilterTemplate.CLAIM, text, true));
        } catch (InvalidValueException wrong) {
            mistake.accept("where", wrong.issue());
        }
        rule.set().members().forEach((name, value) -> {
            Shape field = node.shape().fields().get(name);
            try {
                if (field == null || field.computation() != null) {
                    throw new InvalidValueException("unknown field"
                            + SpellingHints.hint(name, node.shape().fields().keySet()));
                }
                if (FilterTemplate.nameIn(value, FilterTemplate.CLAIM).isEmpty()) {
                    FilterChecker.check(ParseResult.of(Filter.equal(name, value)), graph, node, true);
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
        if (!rule.appliesTo(caller)) {
            return Optional.empty();
        }
        try {
            ObjectValue set = rule.set()
                    .map((name, value) -> FilterTemplate.nameIn(value, FilterTemplate.CLAIM)
                            .map(claim -> FilterTemplate.typed(
                                    FilterTemplate.claim(caller, claim), Forms.elementAt(node.shape(), List.of(name))))
                            .orElse(value));
            Filter hasSet = FilterChecker.check(
                    ParseResult.of(Filter.allOf(set.members().entrySet().stream()
                            .map(field -> Filter.equal(field.getKey(), field.getValue()))
                            .toList())),
                    graph,
                    node,
                    true);
            return where.forCaller(caller).map(filter -> new Bound(filter, set, filter.and(hasSet)));
        } catch (InvalidValueException unfit) {
            return Optional.empty();
        }
    }
}

package dev.lamina.internal.plan;

import dev.lamina.error.Issues;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.RelationStep;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Join;
import dev.lamina.model.ParseResult;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Checks the keys of a sort, and finds those that are fields of referenced items. */
final class SortChecker {
    private static final int MAX_KEYS = 16;
    private static final String NOT_SORTABLE = "not sortable; a sort takes visible fields that are declared sortable";

    private final ResourceGraph graph;
    private final Map<FieldPath, RelatedField> related = new HashMap<>();

    private SortChecker(ResourceGraph graph) {
        this.graph = graph;
    }

    /** Returns the query in the given order. Each invalid key adds an issue. */
    static Query sorted(
            Query query, ParseResult<List<SortKey>> parsed, ResourceGraph graph, ResourceNode node, Issues issues) {
        SortChecker checker = new SortChecker(graph);
        Set<FieldPath> seen = new HashSet<>();
        for (SortKey key : parsed.value()) {
            Optional<String> fault = !seen.add(key.path())
                    ? Optional.of("named twice")
                    : seen.size() > MAX_KEYS
                            ? Optional.of("a sort takes at most " + MAX_KEYS + " keys")
                            : checker.check(key.path(), node, key.path().keys(), List.of());
            fault.ifPresent(issue -> issues.add("sort", parsed.locate(key, key.path() + ": " + issue)));
        }
        Query ordered = query.order(parsed.value());
        // Keys after the id can break no tie, and are dropped from the order.
        checker.related
                .keySet()
                .removeIf(path ->
                        ordered.order().stream().noneMatch(key -> key.path().equals(path)));
        return ordered.relatedKeys(checker.related);
    }

    /**
     * @param keys the part of the path that lies within an item of the node
     * @param steps the references that lead to that item
     */
    private Optional<String> check(FieldPath whole, ResourceNode node, List<String> keys, List<Join> steps) {
        RelationStep step = graph.step(node, keys);
        if (step == null || (step.rest().isEmpty() && !step.isNamed())) {
            FieldPath field = new FieldPath(keys);
            Optional<String> fault = faultOfField(node.shape(), field);
            if (fault.isEmpty() && !steps.isEmpty()) {
                related.put(
                        whole,
                        new RelatedField(
                                steps,
                                node.derived().keys().pathOf(field),
                                node.shape().scalarKind(field).orElseThrow()));
            }
            return fault;
        }
        if (step.isHidden()) {
            return Optional.of(NOT_SORTABLE);
        }
        if (step.isToMany() || !step.arrays().isEmpty()) {
            return Optional.of("leads to many items; a sort can follow only a single reference");
        }
        if (!step.target().allows(Mode.READ)) {
            return Optional.of("cannot be followed: " + step.target() + " does not allow read");
        }
        if (steps.size() >= graph.limits().of(Limit.EMBED_DEPTH)) {
            return Optional.of(
                    "the number of its relations is " + graph.limits().refusal(Limit.EMBED_DEPTH));
        }
        return check(whole, step.target(), step.rest(), Lists.plus(steps, step.join()));
    }

    private static Optional<String> faultOfField(Shape root, FieldPath path) {
        Shape shape = root;
        for (String key : path.keys()) {
            Shape member = shape.member(key);
            if (member == null) {
                return Optional.of(
                        shape.allows(Kind.LIST)
                                ? NOT_SORTABLE
                                : "unknown field" + SpellingHints.hint(key, Forms.visibleFields(shape)));
            }
            if (member.is(Trait.HIDDEN)) {
                return Optional.of(NOT_SORTABLE);
            }
            shape = member;
        }
        return shape.is(Trait.SORTABLE) && root.scalarKind(path).isPresent()
                ? Optional.empty()
                : Optional.of(NOT_SORTABLE);
    }
}

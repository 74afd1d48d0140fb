package dev.lamina.internal.graph;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.internal.Lists;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Connects compiled resources by their references, and checks the names of inverse relations. */
final class RelationLinker {
    private final Map<String, ResourceNode> nodes;
    private final List<Mistake> mistakes;

    RelationLinker(Map<String, ResourceNode> nodes, List<Mistake> mistakes) {
        this.nodes = nodes;
        this.mistakes = mistakes;
    }

    void link() {
        for (ResourceNode node : nodes.values()) {
            node.children()
                    .forEach((name, child) -> child.definition()
                            .parent()
                            .ifPresent(field -> node.addRelation(
                                    new Relation(name, child, FieldPath.of(field), FieldPath.ID, true, false))));
        }
        nodes.values().forEach(this::linkReferences);
    }

    private void linkReferences(ResourceNode source) {
        Map<Reference, List<SchemaPosition>> positions = new LinkedHashMap<>();
        for (SchemaPosition position : SchemaPosition.beneath(source.shape())) {
            Reference reference = position.shape().reference();
            if (reference != null && nodes.containsKey(reference.resource())) {
                reference.inverse().ifPresent(name -> addInverse(name, source, position));
                if (reference.onDelete() != OnDelete.IGNORE) {
                    positions
                            .computeIfAbsent(reference, key -> new ArrayList<>())
                            .add(position);
                }
            }
        }
        positions.forEach((reference, at) ->
                requireNonNull(nodes.get(reference.resource())).addIncoming(new ReferenceLink(source, reference, at)));
    }

    private void addInverse(String name, ResourceNode source, SchemaPosition position) {
        Location location = position.shape().location().at("inverse");
        RelationStep step = position.addressable() && !position.keys().isEmpty()
                ? RelationStep.of(nodes, source.shape(), position.keys())
                : null;
        if (step == null) {
            mistakes.add(
                    new Mistake(
                            location,
                            "only a stored reference in objects and arrays can have an inverse, and not one in a dict, an array of arrays or beside another type"));
            return;
        }
        ResourceNode target = step.target();
        ResourceChecker.nameFault(name)
                .or(() -> holderOf(name, target)
                        .map(holder -> target + " already has " + holder + " named " + Texts.quote(name)
                                + "; choose another name"))
                .ifPresentOrElse(
                        fault -> mistakes.add(new Mistake(location, fault)),
                        () -> target.addRelation(new Relation(
                                name, source, position.path(), step.join().remote(), false, step.isHidden())));
    }

    private static Optional<String> holderOf(String name, ResourceNode target) {
        if (target.shape().fields().containsKey(name)) {
            return Optional.of("a field");
        }
        if (target.operations().containsKey(name)) {
            return Optional.of("an action");
        }
        return Optional.ofNullable(target.relations().get(name))
                .map(other -> other.isSubResource()
                        ? "a sub-resource"
                        : "an inverse of " + other.source() + "." + other.reference());
    }

    /** Indexes the fields of related resources that a rule tests for equality, because every query under the rule has them. */
    void indexRelatedFields(ResourceNode node, Filter rule) {
        indexRelatedFields(node, rule, List.of(), false);
    }

    private void indexRelatedFields(ResourceNode node, Filter rule, List<String> outer, boolean isRelated) {
        rule.clauses().forEach(clause -> {
            List<String> keys = Lists.concat(outer, clause.path().keys());
            RelationStep step = RelationStep.of(nodes, node, keys);
            if (clause.condition() instanceof Condition.AnyObject element) {
                indexRelatedFields(node, element.filter(), keys, isRelated);
            } else if (step != null && !step.rest().isEmpty()) {
                indexRelatedFields(
                        step.target(),
                        new Filter.Where(new FieldPath(step.rest()), clause.condition()),
                        List.of(),
                        true);
            } else if (isRelated && clause.condition() instanceof Condition.In) {
                node.addIndexes(IndexPlanner.forRules(node.definition(), node.shape(), List.of(new FieldPath(keys))));
            }
        });
    }
}

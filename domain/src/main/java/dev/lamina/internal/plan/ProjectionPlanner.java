package dev.lamina.internal.plan;

import dev.lamina.call.Options;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.Relation;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.json.ShapeCopiers;
import dev.lamina.model.FieldPath;
import dev.lamina.model.FieldSelection;
import dev.lamina.model.ParseResult;
import dev.lamina.model.Query;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Total;
import dev.lamina.shape.FieldParameters;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Mode;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Checks the {@code fields} option against the graph, and turns it into a projection. */
final class ProjectionPlanner {
    private static final String COUNT = "count";
    private static final List<String> WINDOW = List.of("filter", "sort", "skip", "page", "limit", COUNT);
    private static final List<String> OF_COUNT = List.of("filter", "q", COUNT);

    private final ResourceGraph graph;
    private final ShapeCopiers copiers;
    private final Issues issues;
    private final Set<ResourceNode> embedded = new LinkedHashSet<>();
    private final IdentityHashMap<CheckedSelection, CopyPlan> copyPlans = new IdentityHashMap<>(2);
    private ParseResult<List<FieldSelection>> parsed = ParseResult.of(List.of());
    private boolean isRepeatable = true;

    ProjectionPlanner(ResourceGraph graph, ShapeCopiers copiers, Issues issues) {
        this.graph = graph;
        this.copiers = copiers;
        this.issues = issues;
    }

    /** May be called once. The result must not be used if an issue was added. */
    Projection plan(ResourceNode node, Optional<String> fields) {
        if (fields.isPresent()) {
            try {
                parsed = graph.language().fields(fields.get(), graph.limits().of(Limit.BODY_DEPTH));
                return new Projection(fields.get(), item(node, parsed.value(), 0), embedded, copyPlans);
            } catch (InvalidValueException wrong) {
                issues.add("fields", wrong.issue());
            }
        }
        return new Projection("", item(node, List.of(), 0), Set.of(), copyPlans);
    }

    /**
     * Tells whether planning the same text again must give an equal projection. The application's code may check the
     * arguments of a field or the operands of a filter, and its result may change.
     */
    boolean isRepeatable() {
        return isRepeatable;
    }

    private CheckedSelection item(ResourceNode node, List<FieldSelection> selections, int depth) {
        boolean whole = selections.isEmpty()
                || (selections.size() == 1
                        && selections.getFirst().name().equals(FieldSelection.EVERY)
                        && isPlain(selections.getFirst()));
        Shape shape = node.widestShape();
        CheckedSelection.Members members = whole
                ? new CheckedSelection.Members(shape, Map.of(), CheckedSelection.Whole::new)
                : members(shape, node, selections, depth);
        CheckedSelection selected = whole ? new CheckedSelection.Whole(shape) : members;
        CopyPlan.of(members, copiers).ifPresent(plan -> copyPlans.put(selected, plan));
        return selected;
    }

    /** @param node the resource whose item the object is; null for an object within one */
    private CheckedSelection.Members members(
            Shape shape, @Nullable ResourceNode node, List<FieldSelection> selections, int depth) {
        Map<String, CheckedSelection.Entry> entries = new LinkedHashMap<>();
        Function<Shape, CheckedSelection> rest = null;
        Set<String> keys = new HashSet<>();
        for (FieldSelection selection : selections) {
            try {
                if (!keys.add(selection.key())) {
                    throw new InvalidValueException(Texts.quote(selection.key()) + " is in the answer twice");
                }
                if (selection.name().equals(FieldSelection.EVERY)) {
                    rest = every(shape, selection, depth);
                } else {
                    entries.put(
                            selection.key(),
                            new CheckedSelection.Entry(selection.name(), named(shape, node, selection, depth)));
                }
            } catch (InvalidValueException wrong) {
                report(selection, wrong.issue());
            }
        }
        return new CheckedSelection.Members(shape, entries, rest);
    }

    private Function<Shape, CheckedSelection> every(Shape shape, FieldSelection selection, int depth) {
        Shape values = shape.values();
        if (isPlain(selection)) {
            return CheckedSelection.Whole::new;
        }
        if (values == null || !shape.fields().isEmpty()) {
            throw new InvalidValueException("takes braces and parameters only in a dict");
        }
        CheckedSelection selected = field(values, selection, depth);
        return member -> selected;
    }

    private CheckedSelection named(Shape shape, @Nullable ResourceNode node, FieldSelection selection, int depth) {
        String tag = FieldPath.TAG.toString();
        if (node != null && selection.name().equals(tag) && isPlain(selection)) {
            return new CheckedSelection.Tag();
        }
        if (node != null && selection.key().equals(tag)) {
            throw new InvalidValueException("the name " + tag + " is reserved");
        }
        Relation relation = node == null ? null : node.visibleRelations().get(selection.name());
        if (relation != null) {
            ResourceNode source = relation.source();
            enter(source, Mode.LIST, depth);
            return Value.of(true).equals(selection.parameters().find(COUNT))
                    ? counted(relation, selection)
                    : new CheckedSelection.Children(
                            relation, window(source, selection), item(source, selection.members(), depth + 1));
        }

        Shape member = shape.member(selection.name());
        if (member == null) {
            List<String> known = new ArrayList<>(Forms.visibleFields(shape));
            known.addAll(node == null ? List.of() : node.visibleRelations().keySet());
            throw new InvalidValueException("unknown field" + SpellingHints.hint(selection.name(), known));
        }
        if (member.is(Trait.HIDDEN)) {
            throw new InvalidValueException("hidden field; leave it out of the selection");
        }
        return field(member, selection, depth);
    }

    private CheckedSelection field(Shape shape, FieldSelection selection, int depth) {
        CheckedSelection selected = selection.members().isEmpty()
                ? new CheckedSelection.Whole(shape)
                : nested(shape, selection.members(), depth);
        if (selection.parameters().members().isEmpty()) {
            return selected;
        }
        FieldParameters parameters = shape.parameters();
        if (parameters == null) {
            throw new InvalidValueException("takes no parameters");
        }
        isRepeatable = false;
        Issues faults = new Issues();
        ObjectValue arguments = parameters.validate().apply(selection.parameters(), faults);
        report(selection, faults);
        return new CheckedSelection.Handled(selected, parameters, arguments);
    }

    private CheckedSelection nested(Shape shape, List<FieldSelection> selections, int depth) {
        if (!takesBraces(shape)) {
            throw new InvalidValueException("has no fields to select");
        }
        CheckedSelection.Referenced referenced = null;
        Reference reference = shape.reference();
        if (reference != null) {
            ResourceNode target = graph.node(reference.resource());
            enter(target, Mode.READ, depth);
            referenced = new CheckedSelection.Referenced(target, reference.key(), item(target, selections, depth + 1));
        }
        Shape items = shape.isOpen() ? null : shape.items();
        return new CheckedSelection.Nested(
                shape,
                shape.allows(Kind.OBJECT) || shape.isOpen() ? members(shape, null, selections, depth) : null,
                items != null && takesBraces(items) ? nested(items, selections, depth) : null,
                referenced);
    }

    private static boolean takesBraces(Shape shape) {
        Shape items = shape.items();
        return shape.serializer() == null
                && (shape.isOpen()
                        || shape.allows(Kind.OBJECT)
                        || shape.reference() != null
                        || (items != null && takesBraces(items)));
    }

    /** Checks that an embed shows nothing that the embedded resource's own routes would refuse. */
    private void enter(ResourceNode target, Mode mode, int depth) {
        if (!target.allows(mode)) {
            throw new InvalidValueException("cannot be embedded: " + target + " does not allow " + mode.key());
        }
        if (depth >= graph.limits().of(Limit.EMBED_DEPTH)) {
            throw new InvalidValueException("embedded " + graph.limits().refusal(Limit.EMBED_DEPTH));
        }
        embedded.add(target);
    }

    private CheckedSelection counted(Relation relation, FieldSelection selection) {
        if (relation.source().definition().total() == Total.DENIED) {
            throw new InvalidValueException("cannot be counted: " + relation.source() + " has total: denied");
        }
        if (!selection.members().isEmpty()) {
            throw new InvalidValueException("a count has no fields to select");
        }
        selection.parameters().members().keySet().stream()
                .filter(name -> WINDOW.contains(name) && !OF_COUNT.contains(name))
                .forEach(name -> report(selection, name + ": does not apply to a count"));
        return new CheckedSelection.Counted(
                relation, window(relation.source(), selection).filter());
    }

    private Query window(ResourceNode child, FieldSelection selection) {
        List<String> known = child.derived().search().isEmpty() ? WINDOW : Lists.plus(WINDOW, "q");
        Issues faults = new Issues();
        Options options = Options.options();
        for (Map.Entry<String, Value> parameter :
                selection.parameters().members().entrySet()) {
            String name = parameter.getKey();
            Value value = parameter.getValue();
            boolean takesText = name.equals("filter") || name.equals("sort") || name.equals("q");
            if (!known.contains(name)) {
                faults.add(name, "unknown parameter" + SpellingHints.hintOrChoices(name, known));
            } else if (name.equals(COUNT)) {
                if (!(value instanceof BooleanValue)) {
                    faults.add(name, "not true or false");
                }
            } else if (takesText ? !(value instanceof StringValue) : !(value instanceof IntegerValue)) {
                faults.add(name, takesText ? "not a string" : "not an integer");
            } else {
                options = switch (name) {
                    case "filter" -> options.filter(value.asString());
                    case "q" -> options.search(value.asString());
                    case "sort" -> options.sort(value.asString());
                    case "skip" -> options.skip(value.asLong());
                    case "page" -> options.page(value.asLong());
                    default -> options.limit(value.asLong());
                };
            }
        }
        isRepeatable &= options.filterTexts().isEmpty() && options.searches().isEmpty();
        Query query = new QueryPlanner(graph, child, options, faults).list();
        report(selection, faults);
        return query;
    }

    private static boolean isPlain(FieldSelection selection) {
        return selection.members().isEmpty() && selection.parameters().members().isEmpty();
    }

    private void report(FieldSelection selection, Issues faults) {
        faults.asMap()
                .forEach((name, messages) -> messages.forEach(message -> report(selection, name + ": " + message)));
    }

    private void report(FieldSelection selection, String issue) {
        issues.add("fields", parsed.locate(selection, selection.name() + ": " + issue));
    }
}

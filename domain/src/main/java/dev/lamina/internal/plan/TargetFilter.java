package dev.lamina.internal.plan;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.ParseResult;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Holds the {@code where} of a reference, and fills the values of a referring item into it. */
public final class TargetFilter {
    private final ResourceGraph graph;
    private final ResourceNode target;
    private final FilterTemplate template;
    private final Set<String> fields;

    public TargetFilter(ResourceGraph graph, ResourceNode target, String text) {
        this.graph = graph;
        this.target = target;
        this.template = FilterTemplate.parse(graph, target, FilterTemplate.ITEM, text);
        this.fields = template.names();
    }

    /** @throws InvalidValueException at the first mistake */
    public static void check(ResourceGraph graph, ResourceNode source, ResourceNode target, String text) {
        if (text.contains(FilterTemplate.CLAIM)) {
            throw new InvalidValueException(
                    "cannot name a claim, because it must hold whoever writes; use an access rule for that");
        }
        FilterTemplate.check(graph, target, FilterTemplate.ITEM, text, true);
        for (String name : new TargetFilter(graph, target, text).fields) {
            Shape field = source.shape();
            for (String key : FieldPath.of(name).keys()) {
                Shape member = field.member(key);
                if (member == null || member.computation() != null || field.allows(Kind.LIST)) {
                    throw new InvalidValueException(FilterTemplate.ITEM + name + ": not a stored field of " + source
                            + " outside arrays"
                            + (member == null
                                    ? SpellingHints.hint(key, field.fields().keySet())
                                    : ""));
                }
                field = member;
            }
        }
    }

    /** Tells whether a write changes a field that the filter names. */
    public boolean isAffectedBy(ObjectValue before, ObjectValue after) {
        return fields.stream().anyMatch(name -> !valueIn(before, name).equals(valueIn(after, name)));
    }

    /** Returns what a target of this item must match. An absent field counts as null, and a value of the wrong type matches nothing. */
    public Filter forItem(ObjectValue document) {
        try {
            return FilterChecker.check(
                    ParseResult.of(template.fill(name -> valueIn(document, name))), graph, target, true);
        } catch (InvalidValueException unfit) {
            return new Filter.Or(List.of());
        }
    }

    private static Value valueIn(ObjectValue document, String name) {
        return Objects.requireNonNullElse(FieldPath.of(name).find(document), NullValue.NULL);
    }
}

package dev.lamina.internal.call;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Represents a resource together with the parent items that a call is limited to, such as the posts of one user.
 *
 * @param outer the scope of the parent, if the call names one
 * @param parentId the parent's id as the caller gave it
 */
public record ResourceScope(ResourceNode node, @Nullable ResourceScope outer, Value parentId) {
    public static ResourceScope whole(ResourceNode node) {
        return new ResourceScope(node, null, NullValue.NULL);
    }

    /**
     * Converts an id to its stored form. An integer may be given as text, as it is in a URL.
     *
     * @throws InvalidValueException when no item can have this id
     */
    public Value parseId(Value given) {
        Value id = given;
        if (given instanceof StringValue text) {
            Optional<String> flaw = Texts.flaw(text.value());
            if (flaw.isPresent()) {
                throw new InvalidValueException(flaw.get());
            }
            if (node.layout().idKind() == Kind.NUMBER) {
                id = Numbers.spelled(given);
            }
        }
        return requireNonNull(node.shape().member("id")).operand(id);
    }

    /** Converts an id as {@link #parseId} does, but reports an impossible id as not found. */
    public Value existingId(Value given) {
        try {
            return parseId(given);
        } catch (InvalidValueException impossible) {
            throw LaminaException.notFound();
        }
    }

    /** Returns the same scope in another caller's view of the graph. */
    public ResourceScope in(ResourceGraph graph) {
        return new ResourceScope(graph.node(node.path()), outer == null ? null : outer.in(graph), parentId);
    }

    /** Returns the parent field that every item in this scope has. */
    public ObjectValue fixed() {
        return outer == null ? ObjectValue.EMPTY : ObjectValue.of(node.parentField(), outer.existingId(parentId));
    }

    public Filter filter() {
        return outer == null ? Filter.all() : Filter.equal(node.parentField(), outer.existingId(parentId));
    }

    public Query item(Value id) {
        return Query.where(Filter.in(FieldPath.ID, List.of(id)).and(filter()));
    }
}

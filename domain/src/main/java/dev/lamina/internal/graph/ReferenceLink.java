package dev.lamina.internal.graph;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Groups the references of one resource that have the same target and the same {@link OnDelete}. */
public final class ReferenceLink {
    private final ResourceNode source;
    private final Reference reference;
    private final List<SchemaPosition> positions;

    ReferenceLink(ResourceNode source, Reference reference, List<SchemaPosition> positions) {
        this.source = source;
        this.reference = reference;
        this.positions = positions;
    }

    public ResourceNode source() {
        return source;
    }

    public Reference reference() {
        return reference;
    }

    /**
     * Returns a filter that matches every document that refers to one of the ids. If a filter cannot reach the
     * reference, it matches other documents too.
     */
    public Filter candidates(Collection<Value> ids) {
        List<Filter> alternatives = new ArrayList<>();
        for (SchemaPosition position : positions) {
            if (position.keys().isEmpty()) {
                return Filter.all();
            }
            alternatives.add(
                    position.addressable()
                            ? Filter.in(position.path(), ids)
                            : new Filter.Where(position.path(), new Condition.Exists(true)));
        }
        return alternatives.size() == 1 ? alternatives.getFirst() : new Filter.Or(alternatives);
    }

    public boolean refersTo(ObjectValue document, Set<Value> ids) {
        return ReferencedId.in(source.shape(), document).stream()
                .anyMatch(mention -> mention.reference().equals(reference) && ids.contains(mention.id()));
    }

    /**
     * Returns the document without its references to the ids. A required field becomes null, and any other reference is
     * removed.
     */
    public ObjectValue unset(ObjectValue document, Set<Value> ids) {
        return requireNonNull(unset(source.shape(), document, ids)).asObject();
    }

    private @Nullable Value unset(@Nullable Shape shape, Value value, Set<Value> ids) {
        if (shape == null || shape.isOpen()) {
            return value;
        }
        if (value instanceof ObjectValue object) {
            return object.map((key, member) -> unset(shape.member(key), member, ids));
        }
        if (value instanceof ListValue list) {
            return new ListValue(list.elements().stream()
                    .<Value>mapMulti((element, kept) -> Optional.ofNullable(unset(shape.items(), element, ids))
                            .ifPresent(kept))
                    .toList());
        }
        if (reference.equals(shape.reference()) && ids.contains(value)) {
            return shape.is(Trait.REQUIRED) ? NullValue.NULL : null;
        }
        return value;
    }
}

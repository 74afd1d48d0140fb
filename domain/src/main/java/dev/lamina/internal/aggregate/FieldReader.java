package dev.lamina.internal.aggregate;

import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.Aggregation;
import dev.lamina.model.RelatedField;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads the values of a group or a measure from the item that holds its field.
 *
 * @param shape the shape of one value
 * @param repeats whether the path goes through or to an array
 */
record FieldReader(RelatedField field, Shape shape, boolean repeats) {

    /** @param node the resource whose items are aggregated */
    static FieldReader of(ResourceGraph graph, ResourceNode node, RelatedField field) {
        Shape holder = (field.steps().isEmpty()
                        ? node
                        : graph.node(field.steps().getLast().resource()))
                .shape();
        return new FieldReader(
                field,
                Forms.elementAt(holder, field.field().keys()),
                holder.scalarKind(field.field()).isEmpty());
    }

    /** Returns at least one value, which is null if the item has none of the field's kind. */
    List<Value> valuesIn(ObjectValue document) {
        if (!repeats) {
            Value value = field.field().find(document);
            return List.of(value != null && value.kind() == field.kind() ? value : NullValue.NULL);
        }
        List<Value> values = new ArrayList<>();
        field.field().forEachScalar(document, values::add);
        values.removeIf(value -> value.kind() != field.kind());
        return values.isEmpty() ? List.of(NullValue.NULL) : values;
    }

    /** Returns the values that an item is grouped by. */
    List<Value> groupsIn(ObjectValue document, Optional<Aggregation.Period> period, ZoneId zone) {
        List<Value> values = valuesIn(document);
        return period.isEmpty()
                ? values
                : values.stream().map(value -> label(value, period.get(), zone)).toList();
    }

    private static Value label(Value value, Aggregation.Period period, ZoneId zone) {
        if (value instanceof TimeValue time) {
            return Value.of(period.label(LocalDateTime.ofInstant(time.value(), zone)));
        }
        try {
            return value instanceof StringValue date
                    ? Value.of(period.label(LocalDate.parse(date.value()).atStartOfDay()))
                    : value;
        } catch (DateTimeParseException fromEarlierDefinition) {
            return NullValue.NULL;
        }
    }
}

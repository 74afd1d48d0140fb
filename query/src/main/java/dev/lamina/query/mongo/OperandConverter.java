package dev.lamina.query.mongo;

import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Converts a filter's operands to every form that an equal stored value can have in MongoDB. */
record OperandConverter(CollectionOrigin origin) {
    static ObjectValue op(String operator, Object operand) {
        return ObjectValue.of(operator, operand);
    }

    private static ObjectValue objectId(Value hex) {
        return op("$oid", hex);
    }

    /** Returns the stored form, with keys escaped and sorted, because MongoDB compares an object's members in order. */
    static Value stored(Shape shape, Value value) {
        return escaped(Forms.stored(shape, value));
    }

    private static Value escaped(Value value) {
        if (value instanceof ListValue list) {
            return list.map(OperandConverter::escaped);
        }
        if (!(value instanceof ObjectValue object)) {
            return value;
        }
        ObjectValue.Builder sorted = ObjectValue.builder();
        object.sortedKeys().forEach(key -> sorted.put(MongoKeys.escape(key), escaped(object.get(key))));
        return sorted.build();
    }

    List<Value> equalTo(Collection<Shape> shapes, List<Value> values) {
        Set<Value> forms = new LinkedHashSet<>();
        for (Value value : values) {
            shapes.forEach(shape -> forms.add(stored(shape, value)));
            twin(value).ifPresent(forms::add);
        }
        return List.copyOf(forms);
    }

    /**
     * Returns the value of another BSON type that we show in the same way. To MongoDB, the double 9.99 differs from the
     * decimal 9.99.
     */
    Optional<Value> twin(Value value) {
        if (MongoKeys.isObjectId(value)) {
            return Optional.of(objectId(value));
        }
        return value instanceof DoubleValue && origin != CollectionOrigin.LAMINA
                ? Optional.of(op("$numberDecimal", value.toString()))
                : Optional.empty();
    }
}

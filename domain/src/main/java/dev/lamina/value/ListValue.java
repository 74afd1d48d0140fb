package dev.lamina.value;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Holds an ordered list of values. */
public record ListValue(List<Value> elements) implements Value {
    public ListValue {
        elements = List.copyOf(elements);
    }

    public ListValue map(UnaryOperator<Value> change) {
        List<Value> changed = new ArrayList<>(elements.size());
        for (Value element : elements) {
            changed.add(change.apply(element));
        }
        return new ListValue(changed);
    }

    @Override
    public Kind kind() {
        return Kind.LIST;
    }

    @Override
    public String toString() {
        return JsonText.PRINTABLE.of(this);
    }
}

package dev.lamina.schema.rule;

import dev.lamina.internal.keys.KeyedFields;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Validates an array and each of its elements. */
public record ArrayValidator(FieldRule items, SizeBounds size, boolean uniqueItems) implements TypeValidator {
    @Override
    public @Nullable Value check(Value sent, @Nullable Value stored, ValidationContext validation) {
        if (!(sent instanceof ListValue list)) {
            validation.issue("not an array");
            return null;
        }
        if (!(validation.keepsUnchanged()
                && stored instanceof ListValue same
                && same.elements().size() == list.elements().size())) {
            size.ofCount(list.elements().size(), "items").ifPresent(validation::issue);
        }
        Map<Integer, Value> predecessors =
                stored instanceof ListValue old ? ElementMatcher.of(list, old, validation) : Map.of();
        List<Value> elements = new ArrayList<>();
        Set<Value> distinct = new TreeSet<>(ValueOrder::compare);
        for (int i = 0; i < list.elements().size(); i++) {
            Value element = items.check(list.elements().get(i), predecessors.get(i), validation.element(i));
            // Hidden fields are ignored here, because a refusal would otherwise reveal them.
            if (uniqueItems
                    && element != null
                    && !distinct.add(KeyedFields.comparable(items.shape(), Forms.visible(items.shape(), element)))) {
                validation.element(i).issue("repeats an earlier item");
            }
            elements.add(Objects.requireNonNullElse(element, NullValue.NULL));
        }
        return new ListValue(elements);
    }

    @Override
    public Shape.Builder shape() {
        return Shape.builder().kinds(Set.of(Kind.LIST)).items(items.shape()).operand(ScalarChecks.only(Kind.LIST));
    }

    @Override
    public FieldSettings effectiveSettings(FieldSettings declared) {
        return declared.guardedAs(items);
    }
}

package dev.lamina.schema.rule;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.InvalidValueException;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Merges the shapes of two alternatives. A stored value does not record which alternative accepted it, so both must
 * agree on everything that reading depends on: what is hidden, computed, serialised or a reference.
 */
final class ShapeUnion {
    private ShapeUnion() {}

    static Shape of(Shape one, Shape other, DefinitionMistakes report) {
        Shape.Builder merged = Shape.builder()
                .kinds(one.kinds())
                .kinds(other.kinds())
                .traits(one.traits())
                .traits(other.traits())
                .location(one.location())
                .operand(sent -> operand(one, other, sent))
                .parameters(one.parameters() != null ? one.parameters() : other.parameters())
                .computation(one.computation())
                .reference(one.reference() != null ? one.reference() : other.reference())
                .serializer(serializer(one, other, report));
        if (hasScalars(one) && hasScalars(other) && !Objects.equals(one.reference(), other.reference())) {
            report.mistake("where one alternative has a reference, no other can have another string or number");
        }
        Stream.concat(one.fields().keySet().stream(), other.fields().keySet().stream())
                .distinct()
                .forEach(name -> merged.field(name, field(name, one, other, report.field(name))));
        if (one.isOpen() && other.isOpen()) {
            return merged.open().build();
        }
        merged.values(either(one.values(), other.values(), report)).items(either(one.items(), other.items(), report));
        return (one.isOpen() || other.isOpen() ? merged.open() : merged).build();
    }

    private static Shape field(String name, Shape one, Shape other, DefinitionMistakes report) {
        Shape left = one.member(name);
        Shape right = other.member(name);
        Shape field = requireNonNull(either(left, right, report));
        if (left != null && right != null && left.is(Trait.HIDDEN) != right.is(Trait.HIDDEN)) {
            report.mistake("it is hidden in one alternative, and not in another");
        }
        boolean bothObjects = one.allows(Kind.OBJECT) && other.allows(Kind.OBJECT);
        if (bothObjects
                && !Objects.equals(
                        left == null ? null : left.computation(), right == null ? null : right.computation())) {
            report.mistake("a computed field must be the same in each alternative; share it through allOf");
        }
        return field;
    }

    private static @Nullable Shape either(@Nullable Shape one, @Nullable Shape other, DefinitionMistakes report) {
        return one == null ? other : other == null ? one : of(one, other, report);
    }

    private static Value operand(Shape one, Shape other, Value sent) {
        try {
            return one.operand(sent);
        } catch (InvalidValueException notThisOne) {
            return other.operand(sent);
        }
    }

    private static @Nullable UnaryOperator<Value> serializer(Shape one, Shape other, DefinitionMistakes report) {
        if (Objects.equals(one.serializer(), other.serializer())) {
            return one.serializer();
        }
        if (one.kinds().stream().anyMatch(kind -> kind.isScalar() && holdsAsJson(other, kind))) {
            report.mistake(
                    "a custom type cannot be distinguished from another alternative that is stored as the same kind");
        }
        return stored -> Forms.visible(one.allows(stored.kind()) ? one : other, stored);
    }

    private static boolean holdsAsJson(Shape shape, Kind kind) {
        return (kind == Kind.STRING || kind == Kind.TIME)
                ? shape.allows(Kind.STRING) || shape.allows(Kind.TIME)
                : shape.allows(kind);
    }

    private static boolean hasScalars(Shape shape) {
        return shape.kinds().stream().anyMatch(Kind::isScalar);
    }
}

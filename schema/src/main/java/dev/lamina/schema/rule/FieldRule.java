package dev.lamina.schema.rule;

import dev.lamina.error.Issues;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Validates a value against a compiled type and its field settings. */
public final class FieldRule {
    private final FieldSettings settings;
    private final TypeValidator body;
    private final Shape shape;

    public FieldRule(FieldSettings declared, TypeValidator body) {
        this.settings = body.effectiveSettings(declared);
        this.body = body;
        Shape.Builder builder = body.shape()
                .traits(settings.traits())
                .traits(settings.requiredIf().isEmpty() ? Set.of() : Set.of(Trait.REQUIRED))
                .kinds(settings.nullable() ? Set.of(Kind.NULL) : Set.of())
                .location(settings.location());
        settings.description().ifPresent(builder::description);
        settings.column().ifPresent(builder::column);
        if (settings.computation() != null) {
            builder.computation(settings.computation());
        }
        this.shape = (settings.parameters() == null ? builder : builder.parameters(settings.parameters())).build();
    }

    public Shape shape() {
        return shape;
    }

    /** Checks a value that is part of no document, such as a default or a field's arguments. */
    public @Nullable Value checkAlone(Value sent, Issues issues) {
        return check(sent, null, ValidationContext.alone(shape, issues));
    }

    FieldSettings settings() {
        return settings;
    }

    TypeValidator body() {
        return body;
    }

    @Nullable
    Value check(Value sent, @Nullable Value stored, ValidationContext validation) {
        if (sent instanceof NullValue && shape.allows(Kind.NULL)) {
            return sent;
        }
        // An unchanged value is accepted, even if the definition has since become stricter.
        if (body instanceof ScalarValidator
                && stored != null
                && validation.keepsUnchanged()
                && validation.shows(stored, sent)) {
            return stored;
        }
        return body.check(sent, stored, validation);
    }
}

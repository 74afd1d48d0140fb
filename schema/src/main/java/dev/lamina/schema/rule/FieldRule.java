package dev.lamina.schema.rule;

import dev.lamina.error.Issues;
import dev.lamina.shape.Forms;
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

    /**
     * Checks a value that the definition gives for this field.
     *
     * @return the value as it would be stored; null or incomplete if it is wrong
     */
    public @Nullable Value verify(Value given, String what, DefinitionMistakes report) {
        Issues issues = new Issues();
        Value stored = checkAlone(given, issues);
        issues.asMap()
                .forEach((path, messages) -> report.mistake(
                        what + (path.isEmpty() ? "" : "'s " + path) + " is wrong: " + String.join("; ", messages)));
        return stored;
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
        if (stored == null || validation.isRoot() || !validation.keepsUnchanged()) {
            return body.check(sent, stored, validation);
        }
        // An unchanged value is accepted, even if the definition has since become stricter or given it another type.
        if (body instanceof ScalarValidator) {
            return validation.shows(stored, sent) ? stored : body.check(sent, stored, validation);
        }
        ValidationContext trial = validation.trial();
        Value value = body.check(sent, stored, trial);
        if (trial.issueCount() > 0
                && validation.shows(stored, sent)
                && issuesOfStored(stored, validation.trial()) > 0) {
            return stored;
        }
        validation.adopt(trial);
        return value;
    }

    /** Counts the issues that a stored value has by itself, as one from an earlier definition may. */
    int issuesOfStored(Value stored, ValidationContext trial) {
        body.check(Forms.visible(trial.shape(), stored).plain(), stored, trial);
        return trial.issueCount();
    }
}

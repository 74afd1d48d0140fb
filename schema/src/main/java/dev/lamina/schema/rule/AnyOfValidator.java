package dev.lamina.schema.rule;

import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Validates a value against alternatives. The first alternative that accepts the value decides how it is stored. */
public final class AnyOfValidator implements TypeValidator {
    private record Attempt(@Nullable Value value, ValidationContext validation) {}

    private final List<FieldRule> alternatives;
    private final Shape merged;

    public AnyOfValidator(List<FieldRule> alternatives, DefinitionMistakes report) {
        this.alternatives = alternatives;
        this.merged = alternatives.stream()
                .map(FieldRule::shape)
                .reduce((one, other) -> ShapeUnion.of(one, other, report))
                .orElseThrow();
    }

    List<FieldRule> alternatives() {
        return alternatives;
    }

    @Override
    public @Nullable Value check(Value sent, @Nullable Value stored, ValidationContext validation) {
        Attempt best = null;
        List<ValidationContext> failed = new ArrayList<>();
        for (FieldRule alternative : alternatives) {
            ValidationContext trial = validation.forAlternative();
            Attempt attempt = new Attempt(alternative.check(sent, stored, trial), trial);
            boolean valid = trial.issueCount() == 0;
            if (valid && keepsGuardedFields(attempt.value(), stored, validation)) {
                best = attempt;
                break;
            }
            if (!valid && isMeantFor(alternative.shape(), sent)) {
                failed.add(trial);
            }
            // Among the alternatives that fail, those with the fewest issues are most likely what the caller meant.
            if ((valid || isMeantFor(alternative.shape(), sent))
                    && (best == null || trial.issueCount() < best.validation().issueCount())) {
                best = attempt;
            }
        }
        if (best != null
                && best.validation().issueCount() > 0
                && stored instanceof ObjectValue
                && validation.keepsUnchanged()) {
            best = keepingOldValues(sent, stored, validation).orElse(best);
        }
        if (best == null) {
            validation.issue("not " + merged.kinds().stream().map(Kind::noun).collect(Collectors.joining(" or ")));
            return null;
        }
        validation.adopt(best.validation());
        int fewest = best.validation().issueCount();
        failed.stream().filter(other -> other.issueCount() == fewest).forEach(validation::adoptIssues);
        return best.value();
    }

    /** A stored object that fits no alternative is checked against the closest one, which then accepts its unchanged values. */
    private Optional<Attempt> keepingOldValues(Value sent, Value stored, ValidationContext validation) {
        ToIntFunction<FieldRule> distance =
                alternative -> alternative.issuesOfStored(stored, validation.forAlternative());
        return alternatives.stream()
                .filter(alternative -> alternative.shape().allows(Kind.OBJECT))
                .min(Comparator.comparingInt(distance))
                .filter(closest -> distance.applyAsInt(closest) > 0)
                .map(closest -> {
                    ValidationContext trial = validation.trial();
                    return new Attempt(closest.body().check(sent, stored, trial), trial);
                })
                .filter(attempt -> attempt.validation().issueCount() == 0
                        && keepsGuardedFields(attempt.value(), stored, validation));
    }

    private static boolean isMeantFor(Shape shape, Value sent) {
        return shape.allows(sent.kind())
                || shape.serializer() != null
                || (shape.allows(Kind.TIME) && sent instanceof StringValue);
    }

    /**
     * A caller who cannot see a field cannot send it. The field must not be lost because an earlier alternative without
     * it accepts the value.
     */
    private static boolean keepsGuardedFields(
            @Nullable Value value, @Nullable Value stored, ValidationContext validation) {
        if (!(value instanceof ObjectValue object && stored instanceof ObjectValue old)) {
            return true;
        }
        return validation.shape().fields().entrySet().stream()
                .filter(field ->
                        field.getValue().is(Trait.HIDDEN) || field.getValue().is(Trait.READ_ONLY))
                .allMatch(field -> object.has(field.getKey()) || !old.has(field.getKey()));
    }

    @Override
    public Shape.Builder shape() {
        return merged.toBuilder();
    }

    @Override
    public FieldSettings effectiveSettings(FieldSettings declared) {
        FieldSettings settings = declared;
        for (FieldRule alternative : alternatives) {
            settings = settings.guardedAs(alternative);
        }
        return settings;
    }

    @Override
    public void checkRemoval(Value stored, ValidationContext validation) {
        if (stored instanceof ObjectValue) {
            owner(stored, validation)
                    .ifPresent(alternative -> alternative.body().checkRemoval(stored, validation));
        }
    }

    @Override
    public Value touch(Value value, ValidationContext validation) {
        return owner(value, validation)
                .map(alternative -> alternative.body().touch(value, validation))
                .orElse(value);
    }

    /** Returns the first alternative that declares all that a stored object has. */
    private Optional<FieldRule> owner(Value value, ValidationContext validation) {
        List<String> keys = value.asObject().members().keySet().stream()
                .filter(key -> validation.shape().member(key) != null)
                .toList();
        return alternatives.stream()
                .filter(alternative ->
                        keys.stream().allMatch(key -> alternative.shape().member(key) != null))
                .findFirst();
    }
}

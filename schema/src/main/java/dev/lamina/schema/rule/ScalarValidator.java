package dev.lamina.schema.rule;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.internal.Lists;
import dev.lamina.schema.scalar.DecimalParser;
import dev.lamina.schema.scalar.TimeParser;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Validates a value that has no nested fields.
 *
 * @param normalise checks the type, and is the only step that a filter's operand goes through
 * @param checks each may return an issue for the normalised value
 * @param conceal turns a valid secret into what is stored
 * @param schema its JSON Schema
 */
public record ScalarValidator(
        Kind kind,
        UnaryOperator<Value> normalise,
        List<Function<Value, Optional<String>>> checks,
        @Nullable Secret conceal,
        @Nullable UnaryOperator<Value> serializer,
        @Nullable Reference reference,
        ObjectValue schema)
        implements TypeValidator {

    /** Represents a value that is stored only as its hash. */
    public interface Secret {
        Value hash(Value valid);

        boolean isHash(Value value);

        boolean matches(String sent, @Nullable Value stored);
    }

    public static ScalarValidator of(Kind kind, UnaryOperator<Value> normalise, ObjectValue schema) {
        return new ScalarValidator(kind, normalise, List.of(), null, null, null, schema);
    }

    public ScalarValidator described(UnaryOperator<ObjectValue> change) {
        return new ScalarValidator(kind, normalise, checks, conceal, serializer, reference, change.apply(schema));
    }

    public ScalarValidator check(Function<Value, Optional<String>> check) {
        return new ScalarValidator(kind, normalise, Lists.plus(checks, check), conceal, serializer, reference, schema);
    }

    public ScalarValidator require(Predicate<Value> test, String issue) {
        return check(value -> test.test(value) ? Optional.empty() : Optional.of(issue));
    }

    public ScalarValidator choices(List<Value> allowed, DefinitionMistakes report) {
        if (allowed.isEmpty()) {
            report.mistake("needs at least one value");
        }
        for (Value choice : allowed) {
            Issues issues = new Issues();
            check(choice, null, ValidationContext.alone(Shape.ANY, issues));
            issues.asMap()
                    .values()
                    .forEach(
                            messages -> report.mistake(choice + " can never be valid: " + String.join("; ", messages)));
        }
        return require(Set.copyOf(allowed)::contains, "not one of " + new ListValue(allowed))
                .described(before ->
                        before.with("enum", allowed.stream().distinct().toList()));
    }

    public ScalarValidator secret(Secret hash) {
        return new ScalarValidator(kind, normalise, checks, hash, serializer, reference, schema);
    }

    public ScalarValidator serializer(UnaryOperator<Value> serialize) {
        return new ScalarValidator(kind, normalise, checks, conceal, serialize, reference, schema);
    }

    public ScalarValidator reference(Reference target) {
        return new ScalarValidator(kind, normalise, checks, conceal, serializer, target, schema);
    }

    @Override
    public @Nullable Value check(Value sent, @Nullable Value stored, ValidationContext validation) {
        Value value;
        try {
            value = operand(sent);
        } catch (InvalidValueException wrong) {
            validation.issue(wrong.issue());
            return null;
        }
        if (conceal != null && validation.change().may(WriteInput.Exemption.RESTORE) && conceal.isHash(value)) {
            return value;
        }
        int before = validation.issueCount();
        for (Function<Value, Optional<String>> check : checks) {
            // A time's checks come from a string type that an allOf combined it with, so they apply to the text that
            // was sent.
            check.apply((kind == Kind.TIME ? sent : value).plain()).ifPresent(validation::issue);
        }
        return validation.issueCount() > before
                ? null
                : (conceal == null || validation.change().dryRun()) ? value : conceal.hash(value);
    }

    @Override
    public Shape.Builder shape() {
        boolean isDate = kind == Kind.STRING && Value.of("date").equals(schema.find("format"));
        return Shape.builder()
                .kinds(Set.of(kind))
                .operand(isDate ? this::dateOperand : this::operand)
                .serializer(serializer)
                .reference(reference)
                .verifier(conceal == null ? null : conceal::matches)
                .traits(conceal == null ? Set.of() : Set.of(Trait.HIDDEN))
                .traits(kind == Kind.NUMBER && !isOfType("integer") ? Set.of(Trait.FRACTIONAL) : Set.of())
                .traits(isDate ? Set.of(Trait.DATE) : Set.of())
                .traits(
                        Value.of(DecimalParser.SPELLING).equals(schema.find("pattern"))
                                ? Set.of(Trait.DECIMAL)
                                : Set.of())
                .traits(isOfType("string") ? Set.of(Trait.WRITTEN_AS_TEXT) : Set.of());
    }

    /** Stores index a field by its declared kind, so a custom type must not return another kind. */
    private Value operand(Value sent) {
        Value value = normalise.apply(sent);
        if (value.kind() != kind || !(kind.isScalar() || kind == Kind.NULL)) {
            throw new IllegalStateException(
                    "a custom type must give the scalar kind it declares, " + kind + ", not " + value.kind());
        }
        return value;
    }

    /** Dates are compared as text, which gives their order only for this spelling. A format of the user's may have another. */
    private Value dateOperand(Value sent) {
        Value value = operand(sent);
        if (!TimeParser.isDateMonthOrYear(value.asString())
                && checks.stream().anyMatch(check -> check.apply(value).isPresent())) {
            throw new InvalidValueException(
                    "not a date, a month or a year, such as \"2020-01-31\", \"2020-01\" or \"2020\"");
        }
        return value;
    }

    private boolean isOfType(String name) {
        return Value.of(name).equals(schema.find("type"));
    }
}

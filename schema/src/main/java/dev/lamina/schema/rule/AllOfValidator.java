package dev.lamina.schema.rule;

import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Validates a value against several types at once. They are merged into one at the start, because each object type
 * alone would refuse the others' fields.
 */
public final class AllOfValidator implements TypeValidator {
    private final FieldRule whole;

    public AllOfValidator(List<FieldRule> parts, DefinitionMistakes report) {
        this.whole =
                parts.stream().reduce((one, other) -> and(one, other, report)).orElseThrow();
    }

    @Override
    public @Nullable Value check(Value sent, @Nullable Value stored, ValidationContext validation) {
        return whole.check(sent, stored, validation);
    }

    @Override
    public Shape.Builder shape() {
        return whole.shape().toBuilder();
    }

    @Override
    public FieldSettings effectiveSettings(FieldSettings declared) {
        return declared.and(whole.settings(), declared.nullable());
    }

    @Override
    public void checkRemoval(Value stored, ValidationContext validation) {
        whole.body().checkRemoval(stored, validation);
    }

    @Override
    public Value touch(Value value, ValidationContext validation) {
        return whole.body().touch(value, validation);
    }

    private static FieldRule and(FieldRule one, FieldRule other, DefinitionMistakes report) {
        boolean takesNull = one.shape().allows(Kind.NULL) && other.shape().allows(Kind.NULL);
        return new FieldRule(one.settings().and(other.settings(), takesNull), body(one, other, report));
    }

    private static TypeValidator body(FieldRule one, FieldRule other, DefinitionMistakes report) {
        TypeValidator left = one.body();
        TypeValidator right = other.body();
        if (left instanceof AllOfValidator all) {
            return body(all.whole, other, report);
        }
        if (right instanceof AllOfValidator all) {
            return body(one, all.whole, report);
        }
        if (left instanceof AnyValidator || right instanceof AnyValidator) {
            return left instanceof AnyValidator ? right : left;
        }
        if (!overlap(one.shape(), other.shape())) {
            report.mistake("no value can be of all of these types");
            return left;
        }
        if (left instanceof AnyOfValidator any) {
            return distribute(any, other, alternative -> and(alternative, other, report), report);
        }
        if (right instanceof AnyOfValidator any) {
            return distribute(any, one, alternative -> and(one, alternative, report), report);
        }
        if (left instanceof ObjectValidator a && right instanceof ObjectValidator b) {
            return objects(a, b, report);
        }
        if (left instanceof ArrayValidator a && right instanceof ArrayValidator b) {
            return new ArrayValidator(
                    and(a.items(), b.items(), report), a.size().and(b.size()), a.uniqueItems() || b.uniqueItems());
        }
        if (left instanceof ScalarValidator a
                && right instanceof ScalarValidator b
                && asJson(a.kind()) == asJson(b.kind())) {
            return scalars(a, b, report);
        }
        return ScalarValidator.of(Kind.NULL, ScalarChecks.only(Kind.NULL), ObjectValue.of("type", "null"));
    }

    private static TypeValidator distribute(
            AnyOfValidator any, FieldRule with, UnaryOperator<FieldRule> and, DefinitionMistakes report) {
        List<FieldRule> possible = any.alternatives().stream()
                .filter(alternative -> overlap(alternative.shape(), with.shape()))
                .map(and)
                .toList();
        return possible.isEmpty()
                ? ScalarValidator.of(Kind.NULL, ScalarChecks.only(Kind.NULL), ObjectValue.of("type", "null"))
                : new AnyOfValidator(possible, report);
    }

    private static TypeValidator objects(ObjectValidator one, ObjectValidator other, DefinitionMistakes report) {
        Map<String, FieldRule> fields = new LinkedHashMap<>(one.fields());
        other.fields()
                .forEach((name, rule) ->
                        fields.merge(name, rule, (first, second) -> and(first, second, report.field(name))));
        ObjectValidator.Entries a = one.entries();
        ObjectValidator.Entries b = other.entries();
        ObjectValidator.Entries entries = a == null
                ? b
                : b == null
                        ? a
                        : new ObjectValidator.Entries(
                                and(a.keys(), b.keys(), report), and(a.values(), b.values(), report));
        return new ObjectValidator(
                fields,
                entries,
                one.size().and(other.size()),
                Stream.concat(one.checks().stream(), other.checks().stream()).toList());
    }

    /** Each type checks the value as it was sent. If one type normalises the value, its result is stored. */
    private static TypeValidator scalars(ScalarValidator one, ScalarValidator other, DefinitionMistakes report) {
        if (one.reference() != null
                && other.reference() != null
                && !one.reference().equals(other.reference())) {
            report.mistake("it cannot be two different references");
        }
        Kind kind = other.kind() == Kind.TIME ? Kind.TIME : one.kind();
        UnaryOperator<Value> normalise = sent -> {
            Value first = one.normalise().apply(sent);
            Value second = other.normalise().apply(sent);
            return first.kind() != kind || (first.equals(sent) && second.kind() == kind) ? second : first;
        };
        return new ScalarValidator(
                kind,
                normalise,
                Stream.concat(one.checks().stream(), other.checks().stream()).toList(),
                one.conceal() != null ? one.conceal() : other.conceal(),
                one.serializer() != null ? one.serializer() : other.serializer(),
                one.reference() != null ? one.reference() : other.reference(),
                SchemaKeywords.both(one.schema(), other.schema()));
    }

    private static boolean overlap(Shape one, Shape other) {
        return one.kinds().stream()
                .map(AllOfValidator::asJson)
                .anyMatch(kind ->
                        other.kinds().stream().map(AllOfValidator::asJson).anyMatch(kind::equals));
    }

    private static Kind asJson(Kind kind) {
        return kind == Kind.TIME ? Kind.STRING : kind;
    }

    FieldRule whole() {
        return whole;
    }
}

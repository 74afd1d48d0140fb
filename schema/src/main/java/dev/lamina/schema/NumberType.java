package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.model.Comparison;
import dev.lamina.schema.rule.DefinitionMistakes;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes an integer or a number. Bounds are compared exactly, and multiples are computed in decimal, so 0.3 is a
 * multiple of 0.1.
 */
public final class NumberType extends Type<NumberType> {
    private final boolean integer;
    private Map<Comparison, Value> bounds = Map.of();
    private @Nullable Value multipleOf;
    private @Nullable List<Value> choices;

    NumberType(boolean integer) {
        this.integer = integer;
    }

    public NumberType minimum(Number bound) {
        return bound(Comparison.AT_LEAST, bound);
    }

    public NumberType maximum(Number bound) {
        return bound(Comparison.AT_MOST, bound);
    }

    public NumberType exclusiveMinimum(Number bound) {
        return bound(Comparison.GREATER, bound);
    }

    public NumberType exclusiveMaximum(Number bound) {
        return bound(Comparison.LESS, bound);
    }

    public NumberType multipleOf(Number step) {
        return edit(copy -> copy.multipleOf = Value.from(step));
    }

    /** Sets the {@code enum} of a definition. */
    public NumberType choices(Number... allowed) {
        return edit(copy -> copy.choices = Stream.of(allowed).map(Value::from).toList());
    }

    private NumberType bound(Comparison comparison, Number bound) {
        Map<Comparison, Value> more = new EnumMap<>(Comparison.class);
        more.putAll(bounds);
        more.put(comparison, Value.from(bound));
        return edit(copy -> copy.bounds = more);
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        ScalarValidator body = ScalarValidator.of(
                Kind.NUMBER,
                integer ? ScalarChecks::integer : ScalarChecks.only(Kind.NUMBER),
                integer ? ObjectValue.of("type", "integer", "format", "int64") : ObjectValue.of("type", "number"));
        for (Map.Entry<Comparison, Value> bound : bounds.entrySet()) {
            String relation = switch (bound.getKey()) {
                case LESS -> "less than ";
                case AT_MOST -> "at most ";
                case GREATER -> "greater than ";
                case AT_LEAST -> "at least ";
            };
            String keyword = switch (bound.getKey()) {
                case LESS -> "exclusiveMaximum";
                case AT_MOST -> "maximum";
                case GREATER -> "exclusiveMinimum";
                case AT_LEAST -> "minimum";
            };
            body = body.described(schema -> schema.with(keyword, bound.getValue()))
                    .require(
                            value -> bound.getKey().holds(ValueOrder.compare(value, bound.getValue())),
                            "must be " + relation + bound.getValue());
        }
        if (excludesAll()) {
            context.report(location, "no number lies between the minimum and the maximum");
        }
        if (multipleOf != null) {
            BigDecimal step = Numbers.decimal(multipleOf);
            if (step.signum() <= 0) {
                context.report(location.at("multipleOf"), "must be above 0");
            } else {
                body = body.described(schema -> schema.with("multipleOf", multipleOf))
                        .require(
                                value -> Numbers.decimal(value).remainder(step).signum() == 0,
                                "not a multiple of " + multipleOf);
            }
        }
        return choices == null ? body : body.choices(choices, DefinitionMistakes.to(context, location.at("enum")));
    }

    /** Tells whether the bounds contradict each other, so that no number is valid. */
    private boolean excludesAll() {
        return bounds.entrySet().stream()
                .anyMatch(one -> bounds.entrySet().stream()
                        .anyMatch(
                                other -> one.getKey().holds(1) != other.getKey().holds(1)
                                        && !one.getKey().holds(ValueOrder.compare(other.getValue(), one.getValue()))));
    }
}

package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.model.Comparison;
import dev.lamina.schema.rule.DefinitionMistakes;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.schema.scalar.DecimalParser;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes an integer, a number or a decimal. Bounds are compared exactly, and multiples are computed in decimal, so 0.3 is a
 * multiple of 0.1.
 */
public final class NumberType extends Type<NumberType> {
    enum Form {
        INTEGER,
        NUMBER,
        DECIMAL
    }

    private final Form form;
    private Map<Comparison, Value> bounds = Map.of();
    private @Nullable Value multipleOf;
    private @Nullable List<Value> choices;

    NumberType(Form form) {
        this.form = form;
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
        return edit(copy -> copy.multipleOf = valueOf(step));
    }

    /** Sets the {@code enum} of a definition. */
    public NumberType choices(Number... allowed) {
        return edit(copy -> copy.choices = Stream.of(allowed).map(this::valueOf).toList());
    }

    private NumberType bound(Comparison comparison, Number bound) {
        Map<Comparison, Value> more = new EnumMap<>(Comparison.class);
        more.putAll(bounds);
        more.put(comparison, valueOf(bound));
        return edit(copy -> copy.bounds = more);
    }

    private Value valueOf(Number number) {
        return form == Form.DECIMAL ? Value.of(new BigDecimal(number.toString()).toPlainString()) : Value.from(number);
    }

    private static BigDecimal exact(Value number) {
        return number instanceof StringValue text ? new BigDecimal(text.value()) : Numbers.decimal(number);
    }

    private static String spelled(Value number) {
        return number instanceof StringValue text ? text.value() : number.toString();
    }

    private int compare(Value one, Value other) {
        return form == Form.DECIMAL ? exact(one).compareTo(exact(other)) : ValueOrder.compare(one, other);
    }

    /** JSON Schema has no bounds for a string, so those of a decimal go under Lamina's own keyword. */
    private ScalarValidator described(ScalarValidator body, String keyword, Value value) {
        return body.described(schema ->
                form == Form.DECIMAL ? SchemaKeywords.own(schema, keyword, value) : schema.with(keyword, value));
    }

    static ScalarValidator unbounded(Form form) {
        return switch (form) {
            case INTEGER ->
                ScalarValidator.of(
                        Kind.NUMBER, ScalarChecks::integer, ObjectValue.of("type", "integer", "format", "int64"));
            case NUMBER ->
                ScalarValidator.of(Kind.NUMBER, ScalarChecks.only(Kind.NUMBER), ObjectValue.of("type", "number"));
            case DECIMAL ->
                ScalarValidator.of(
                        Kind.STRING,
                        DecimalParser::parse,
                        SchemaKeywords.own(
                                ObjectValue.of("type", "string", "pattern", DecimalParser.SPELLING),
                                "type",
                                "decimal"));
        };
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        ScalarValidator body = unbounded(form);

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
            body = described(body, keyword, bound.getValue())
                    .require(
                            value -> bound.getKey().holds(compare(value, bound.getValue())),
                            "must be " + relation + spelled(bound.getValue()));
        }
        if (excludesAll()) {
            context.report(location, "no number lies between the minimum and the maximum");
        }
        if (multipleOf != null) {
            BigDecimal step = exact(multipleOf);
            if (step.signum() <= 0) {
                context.report(location.at("multipleOf"), "must be above 0");
            } else {
                body = described(body, "multipleOf", multipleOf)
                        .require(
                                value -> exact(value).remainder(step).signum() == 0,
                                "not a multiple of " + spelled(multipleOf));
            }
        }
        if (choices != null && form == Form.DECIMAL) {
            List<Value> allowed = choices;
            return described(body, "enum", new ListValue(allowed))
                    .require(
                            value -> allowed.stream().anyMatch(choice -> compare(value, choice) == 0),
                            "not one of " + new ListValue(allowed));
        }
        return choices == null ? body : body.choices(choices, DefinitionMistakes.to(context, location.at("enum")));
    }

    /** Tells whether the bounds contradict each other, so that no number is valid. */
    private boolean excludesAll() {
        return bounds.entrySet().stream()
                .anyMatch(one -> bounds.entrySet().stream()
                        .anyMatch(
                                other -> one.getKey().holds(1) != other.getKey().holds(1)
                                        && !one.getKey().holds(compare(other.getValue(), one.getValue()))));
    }
}

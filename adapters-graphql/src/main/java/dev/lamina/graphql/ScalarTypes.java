package dev.lamina.graphql;

import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import graphql.GraphQLContext;
import graphql.Scalars;
import graphql.execution.CoercedVariables;
import graphql.language.ArrayValue;
import graphql.language.EnumValue;
import graphql.language.FloatValue;
import graphql.language.IntValue;
import graphql.language.VariableReference;
import graphql.schema.Coercing;
import graphql.schema.CoercingParseLiteralException;
import graphql.schema.CoercingParseValueException;
import graphql.schema.CoercingSerializeException;
import graphql.schema.GraphQLScalarType;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/**
 * Defines the GraphQL scalar types. Lamina's own scalars hold {@link Value}s, so no integer is rounded through a
 * double.
 */
final class ScalarTypes {
    static final GraphQLScalarType JSON = scalar("JSON", "Any JSON value.", Optional::of);
    private static final GraphQLScalarType LONG = scalar(
            "Long",
            "An integer of 64 bits. It may also be sent as a string.",
            value -> Optional.of(Numbers.spelled(value)).filter(IntegerValue.class::isInstance));
    private static final GraphQLScalarType NUMBER = scalar(
            "Number",
            "An integer of 64 bits, or a double.",
            value -> Optional.of(value).filter(any -> value.kind() == Kind.NUMBER));
    private static final GraphQLScalarType TIME = scalar(
            "DateTime",
            "An instant in RFC 3339.",
            value -> Optional.of(value.plain()).filter(StringValue.class::isInstance));

    private ScalarTypes() {}

    /** Returns the JSON scalar for any shape that does not have exactly one scalar kind. */
    static GraphQLScalarType of(Shape shape) {
        if (shape.serializer() != null) {
            return shape.is(Trait.WRITTEN_AS_TEXT) && shape.scalarKind().isPresent() ? Scalars.GraphQLString : JSON;
        }
        return switch (shape.scalarKind().orElse(Kind.OBJECT)) {
            case STRING -> Scalars.GraphQLString;
            case BOOLEAN -> Scalars.GraphQLBoolean;
            case NUMBER -> shape.is(Trait.FRACTIONAL) ? NUMBER : LONG;
            case TIME -> TIME;
            case NULL, LIST, OBJECT -> JSON;
        };
    }

    static GraphQLScalarType count() {
        return LONG;
    }

    static String[] names() {
        return new String[] {
            "JSON", "Long", "Number", "DateTime", "String", "Boolean", "Int", "Float", "ID", "Query", "Mutation"
        };
    }

    private static GraphQLScalarType scalar(String name, String description, Function<Value, Optional<Value>> fit) {
        String refusal = "not a " + name;
        return GraphQLScalarType.newScalar()
                .name(name)
                .description(description)
                .coercing(new Coercing<Value, Value>() {
                    @Override
                    public Value serialize(Object result, GraphQLContext context, Locale locale) {
                        return fit.apply(Value.from(result)).orElseThrow(() -> new CoercingSerializeException(refusal));
                    }

                    @Override
                    public Value parseValue(Object input, GraphQLContext context, Locale locale) {
                        return fit.apply(Value.from(input)).orElseThrow(() -> new CoercingParseValueException(refusal));
                    }

                    @Override
                    public Value parseLiteral(
                            graphql.language.Value<?> input,
                            CoercedVariables variables,
                            GraphQLContext context,
                            Locale locale) {
                        return fit.apply(literal(input, variables))
                                .orElseThrow(() -> new CoercingParseLiteralException(refusal));
                    }

                    @Override
                    public graphql.language.Value<?> valueToLiteral(
                            Object input, GraphQLContext context, Locale locale) {
                        return new graphql.language.StringValue(
                                Value.from(input).toString());
                    }
                })
                .build();
    }

    private static Value literal(Object node, CoercedVariables variables) {
        return switch (node) {
            case IntValue integer -> number(integer.getValue());
            case FloatValue fraction -> number(fraction.getValue());
            case graphql.language.StringValue text -> Value.from(text.getValue());
            case graphql.language.BooleanValue flag -> Value.of(flag.isValue());
            case EnumValue word -> Value.of(word.getName());
            case VariableReference variable -> Value.from(variables.get(variable.getName()));
            case ArrayValue array ->
                new ListValue(array.getChildren().stream()
                        .map(element -> literal(element, variables))
                        .toList());
            case graphql.language.ObjectValue object -> {
                ObjectValue.Builder members = ObjectValue.builder();
                object.getObjectFields()
                        .forEach(field -> members.put(field.getName(), literal(field.getValue(), variables)));
                yield members.build();
            }
            default -> NullValue.NULL;
        };
    }

    private static Value number(Number written) {
        return Numbers.parse(written.toString())
                .orElseThrow(() -> new CoercingParseLiteralException("the number is out of range"));
    }
}

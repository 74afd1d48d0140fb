package dev.lamina.graphql;

import dev.lamina.query.text.IdentifierAllocator;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import graphql.schema.GraphQLInputObjectField;
import graphql.schema.GraphQLInputObjectType;
import graphql.schema.GraphQLInputType;
import graphql.schema.GraphQLList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Builds GraphQL input types from shapes. No input field is required, so that validation can report missing fields
 * together with all other issues.
 */
record InputTypes(IdentifierAllocator typeNames) {
    /**
     * @param read renames the fields of a coerced argument to their names in the resource, and keeps null only where
     *     the field allows it
     */
    record Input(GraphQLInputType type, Function<Object, Value> read, Map<String, Field> fields) {}

    record Field(String name, Shape shape, Input input) {
        /** Returns null when the value is to be treated as absent. */
        @Nullable
        Value read(@Nullable Object argument) {
            return argument != null ? input.read().apply(argument) : shape.allows(Kind.NULL) ? NullValue.NULL : null;
        }
    }

    Input of(Shape shape, String name) {
        Shape items = shape.items();
        if (shape.isOnly(Kind.LIST) && items != null) {
            Input element = of(items, name);
            return new Input(
                    GraphQLList.list(element.type()),
                    list -> new ListValue(((List<?>) list)
                            .stream()
                                    .map(each -> each == null
                                            ? NullValue.NULL
                                            : element.read().apply(each))
                                    .toList()),
                    Map.of());
        }
        Map<String, Field> fields = shape.isOnly(Kind.OBJECT) ? fields(shape, name) : Map.of();
        if (fields.isEmpty()) {
            return new Input(ScalarTypes.of(shape), Value::from, fields);
        }
        GraphQLInputObjectType.Builder type =
                GraphQLInputObjectType.newInputObject().name(typeNames.claim(name + "Input"));
        fields.forEach((key, field) -> type.field(GraphQLInputObjectField.newInputObjectField()
                .name(key)
                .description(field.shape().description().orElse(null))
                .type(field.input().type())));
        return new Input(type.build(), object -> read(fields, (Map<?, ?>) object), fields);
    }

    /** Returns the fields that callers may write, by their GraphQL names. */
    Map<String, Field> fields(Shape shape, String name) {
        FieldNames names = new FieldNames(shape.fields().keySet());
        Map<String, Field> fields = new LinkedHashMap<>();
        shape.fields().forEach((key, field) -> {
            if (!field.is(Trait.READ_ONLY) && field.computation() == null) {
                fields.put(
                        names.of(key),
                        new Field(key, field, of(field, name + IdentifierAllocator.capital(names.of(key)))));
            }
        });
        return fields;
    }

    static ObjectValue read(Map<String, Field> fields, Map<?, ?> given) {
        ObjectValue.Builder members = ObjectValue.builder();
        fields.forEach(
                (key, field) -> members.put(field.name(), given.containsKey(key) ? field.read(given.get(key)) : null));
        return members.build();
    }
}

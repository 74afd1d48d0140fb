package dev.lamina.graphql;

import static java.util.Objects.requireNonNull;

import dev.lamina.ApiOutline;
import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.query.text.IdentifierAllocator;
import dev.lamina.resource.Total;
import dev.lamina.shape.FieldParameters;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Mode;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import graphql.Scalars;
import graphql.schema.DataFetcher;
import graphql.schema.FieldCoordinates;
import graphql.schema.GraphQLArgument;
import graphql.schema.GraphQLCodeRegistry;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLList;
import graphql.schema.GraphQLNonNull;
import graphql.schema.GraphQLObjectType;
import graphql.schema.GraphQLOutputType;
import graphql.schema.GraphQLScalarType;
import graphql.schema.GraphQLType;
import graphql.schema.GraphQLTypeReference;
import graphql.schema.GraphQLTypeUtil;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the GraphQL object types of an API. Their fields only read from an answer that a root field has already
 * loaded.
 */
final class OutputTypes {
    private static final List<String> WINDOW = List.of("filter", "sort", "skip", "page", "limit");
    private static final Set<String> INTEGERS = Set.of("skip", "page", "limit");

    private record Output(GraphQLOutputType type, @Nullable ObjectMapping form) {}

    final List<GraphQLObjectType> types = new ArrayList<>();
    private final ApiOutline outline;
    private final InputTypes inputs;
    private final GraphQLCodeRegistry.Builder code;
    private final Map<String, ObjectMapping> items = new HashMap<>();

    OutputTypes(ApiOutline outline, InputTypes inputs, GraphQLCodeRegistry.Builder code) {
        this.outline = outline;
        this.inputs = inputs;
        this.code = code;
        List<ApiOutline.Part> parts = outline.parts().toList();
        parts.forEach(part -> items.put(
                part.path(),
                new ObjectMapping(
                        inputs.typeNames().claim(IdentifierAllocator.capital(IdentifierAllocator.camel(part.path()))),
                        true)));
        parts.forEach(part -> define(of(part.path()), part.shape(), part));
    }

    /** Returns these options of a list as arguments, and {@code q} if the resource can be searched. */
    private static Map<String, InputTypes.Field> options(ApiOutline.Part part, List<String> names) {
        Map<String, InputTypes.Field> options = new LinkedHashMap<>();
        Shape plain = Shape.builder().build();
        for (String name : part.isSearchable() ? Lists.plus(names, "q") : names) {
            options.put(
                    name,
                    new InputTypes.Field(
                            name,
                            plain,
                            new InputTypes.Input(
                                    INTEGERS.contains(name) ? Scalars.GraphQLInt : Scalars.GraphQLString,
                                    Value::from,
                                    Map.of())));
        }
        return options;
    }

    static List<GraphQLArgument> windowArguments(ApiOutline.Part part) {
        return arguments(options(part, WINDOW));
    }

    static List<GraphQLArgument> optionArguments(ApiOutline.Part part, String... names) {
        return arguments(options(part, List.of(names)));
    }

    private static List<GraphQLArgument> arguments(Map<String, InputTypes.Field> fields) {
        return fields.entrySet().stream()
                .map(field -> GraphQLArgument.newArgument()
                        .name(field.getKey())
                        .description(field.getValue().shape().description().orElse(null))
                        .type(field.getValue().input().type())
                        .build())
                .toList();
    }

    ObjectMapping of(String path) {
        return requireNonNull(items.get(path));
    }

    static GraphQLOutputType one(ObjectMapping form) {
        return GraphQLTypeReference.typeRef(form.typeName);
    }

    static GraphQLOutputType many(ObjectMapping form) {
        return GraphQLList.list(GraphQLNonNull.nonNull(one(form)));
    }

    /** @param part null for an object within an item */
    private void define(ObjectMapping form, Shape shape, ApiOutline.@Nullable Part part) {
        GraphQLObjectType.Builder type = GraphQLObjectType.newObject()
                .name(form.typeName)
                .description(shape.description().orElse(null));
        Map<String, ApiOutline.Part> related = part == null ? Map.of() : relatedTo(part);

        String tag = FieldPath.TAG.toString();
        FieldNames names = new FieldNames(Stream.of(
                        part == null ? Stream.<String>empty() : Stream.of(tag),
                        shape.fields().keySet().stream(),
                        related.keySet().stream())
                .<String>flatMap(all -> all)
                .toList());
        for (String key : Forms.visibleFields(shape)) {
            Shape field = requireNonNull(shape.fields().get(key));
            String name = names.of(key);
            String inner = form.typeName + IdentifierAllocator.capital(name);
            FieldParameters parameters = field.parameters();
            // A field handler may return a value of any type.
            Output output = parameters == null ? output(field, inner, true) : new Output(ScalarTypes.JSON, null);
            add(
                    type,
                    form,
                    name,
                    new ObjectMapping.Member(
                            key,
                            parameters == null ? Map.of() : inputs.fields(parameters.accepted(), inner),
                            output.form()),
                    part != null && key.equals("id") && parameters == null
                            ? GraphQLNonNull.nonNull(output.type())
                            : output.type(),
                    field.description());
            if (output.form() != null && items.containsValue(output.form())) {
                add(
                        type,
                        form,
                        names.extra(name + (field.allows(Kind.LIST) ? "Ids" : "Id")),
                        new ObjectMapping.Member(key, Map.of(), null),
                        output(field, inner, false).type(),
                        Optional.empty());
            }
        }
        related.forEach((key, source) -> add(
                type,
                form,
                names.of(key),
                new ObjectMapping.Member(key, options(source, WINDOW), of(source.path())),
                many(of(source.path())),
                source.shape().description()));
        // These get their names last, so that a field of the resource keeps its own.
        related.forEach((key, source) -> {
            if (source.definition().total() != Total.DENIED) {
                add(
                        type,
                        form,
                        names.extra(names.of(key) + "Count"),
                        new ObjectMapping.Member(key, options(source, List.of("filter")), null, true),
                        ScalarTypes.count(),
                        Optional.of("The number of " + key + "."));
            }
        });

        if (part != null) {
            add(
                    type,
                    form,
                    tag,
                    new ObjectMapping.Member(tag, Map.of(), null),
                    GraphQLNonNull.nonNull(Scalars.GraphQLString),
                    Optional.of("The item's version. Pass it as a mutation's tag to make the write conditional."));
        }
        types.add(type.build());
    }

    /** Returns the resources that an item has lists of, by the name of the sub-resource or the inverse relation. */
    private Map<String, ApiOutline.Part> relatedTo(ApiOutline.Part part) {
        Map<String, ApiOutline.Part> related = new LinkedHashMap<>();
        part.resources().stream()
                .filter(child -> child.definition().modes().contains(Mode.LIST))
                .forEach(child -> related.put(child.definition().name(), child));
        part.inverses().forEach(inverse -> related.put(inverse.name(), outline.resource(inverse.source())));
        return related;
    }

    private Output output(Shape shape, String name, boolean embeds) {
        Shape items = shape.items();
        Reference reference = shape.reference();
        if (shape.isOnly(Kind.LIST) && items != null) {
            Output element = output(items, name, embeds);
            return new Output(GraphQLList.list(element.type()), element.form());
        }
        if (embeds
                && reference != null
                && shape.scalarKind().isPresent()
                && outline.resource(reference.resource()).definition().modes().contains(Mode.READ)) {
            return new Output(one(of(reference.resource())), of(reference.resource()));
        }
        if (shape.isOnly(Kind.OBJECT) && !Forms.visibleFields(shape).isEmpty()) {
            ObjectMapping form = new ObjectMapping(inputs.typeNames().claim(name), false);
            define(form, shape, null);
            return new Output(one(form), form);
        }
        return new Output(ScalarTypes.of(shape), null);
    }

    private void add(
            GraphQLObjectType.Builder type,
            ObjectMapping form,
            String name,
            ObjectMapping.Member member,
            GraphQLOutputType output,
            Optional<String> description) {
        form.members.put(name, member);
        type.field(GraphQLFieldDefinition.newFieldDefinition()
                .name(name)
                .description(description.orElse(null))
                .arguments(arguments(member.arguments()))
                .type(output));
        DataFetcher<@Nullable Object> pick = field -> unwrapped(
                field.getSource() instanceof ObjectValue holder
                        ? holder.find(ObjectMapping.key(field.getField().getResultKey()))
                        : null,
                field.getFieldType());
        code.dataFetcher(FieldCoordinates.coordinates(form.typeName, name), pick);
    }

    private static @Nullable Object unwrapped(@Nullable Value value, GraphQLType declared) {
        GraphQLType type = GraphQLTypeUtil.unwrapNonNull(declared);
        if (value == null || value instanceof NullValue) {
            return null;
        }
        if (type instanceof GraphQLList list && value instanceof ListValue elements) {
            return elements.elements().stream()
                    .<@Nullable Object>map(element -> unwrapped(element, list.getWrappedType()))
                    .toList();
        }
        return value instanceof BooleanValue flag
                ? flag.value()
                : type instanceof GraphQLScalarType && value.plain() instanceof StringValue text ? text.value() : value;
    }
}

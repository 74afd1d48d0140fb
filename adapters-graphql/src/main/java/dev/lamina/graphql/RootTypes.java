package dev.lamina.graphql;

import dev.lamina.ApiOutline;
import dev.lamina.query.text.IdentifierAllocator;
import dev.lamina.resource.Resource;
import dev.lamina.resource.Total;
import dev.lamina.storage.Mode;
import graphql.GraphQL;
import graphql.Scalars;
import graphql.schema.DataFetcher;
import graphql.schema.FieldCoordinates;
import graphql.schema.GraphQLArgument;
import graphql.schema.GraphQLCodeRegistry;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLInputType;
import graphql.schema.GraphQLList;
import graphql.schema.GraphQLNonNull;
import graphql.schema.GraphQLObjectType;
import graphql.schema.GraphQLOutputType;
import graphql.schema.GraphQLSchema;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the fields of Query and Mutation, one for each use case that a resource's modes allow. */
final class RootTypes {
    private static final GraphQLArgument ID = required("id", Scalars.GraphQLID);
    private static final GraphQLArgument TAG = GraphQLArgument.newArgument()
            .name("tag")
            .description("Only if the item still has this _etag.")
            .type(Scalars.GraphQLString)
            .build();

    private final GraphQLCodeRegistry.Builder code = GraphQLCodeRegistry.newCodeRegistry();
    private final InputTypes inputs = new InputTypes(new IdentifierAllocator(ScalarTypes.names()));
    private final Root query = new Root("Query");
    private final Root mutation = new Root("Mutation");
    private final List<Address> addresses = new ArrayList<>();
    private final OutputTypes outputs;

    private final class Root {
        private final String name;
        private final IdentifierAllocator names = new IdentifierAllocator();
        private final List<GraphQLFieldDefinition> fields = new ArrayList<>();

        Root(String name) {
            this.name = name;
        }

        void add(
                String wanted,
                GraphQLOutputType type,
                Address address,
                List<GraphQLArgument> own,
                Function<RootFieldCall, @Nullable Object> run) {
            String field = names.claim(wanted);
            List<GraphQLArgument> arguments = new ArrayList<>();
            address.ancestors().forEach(ancestor -> arguments.add(required(ancestor, Scalars.GraphQLID)));
            arguments.addAll(own);
            fields.add(GraphQLFieldDefinition.newFieldDefinition()
                    .name(field)
                    .type(type)
                    .arguments(arguments)
                    .build());
            DataFetcher<@Nullable Object> fetcher =
                    environment -> run.apply(new RootFieldCall(environment, address, outputs.of(address.path())));
            code.dataFetcher(FieldCoordinates.coordinates(name, field), fetcher);
        }

        GraphQLObjectType type() {
            return GraphQLObjectType.newObject().name(name).fields(fields).build();
        }
    }

    /** @param ancestors the arguments that hold the ancestors' ids, outermost first */
    record Address(String path, List<String> ancestors) {}

    private RootTypes(ApiOutline outline) {
        this.outputs = new OutputTypes(outline, inputs, code);
    }

    static GraphQL engine(ApiOutline outline) {
        RootTypes roots = new RootTypes(outline);
        outline.resources().forEach(part -> roots.add(part, List.of()));
        // Aggregates get their names last, so that turning them on renames no other field.
        roots.addresses.forEach(address -> roots.aggregate(outline.resource(address.path()), address));
        if (roots.query.fields.isEmpty()) {
            // GraphQL requires a query type with at least one field, even if every resource is write-only.
            roots.query.add(
                    "title",
                    Scalars.GraphQLString,
                    new Address(outline.resources().getFirst().path(), List.of()),
                    List.of(),
                    call -> outline.heading().title());
        }
        GraphQLSchema.Builder schema = GraphQLSchema.newSchema()
                .query(roots.query.type())
                .description(outline.heading().description().orElse(null));
        roots.outputs.types.forEach(schema::additionalType);
        if (!roots.mutation.fields.isEmpty()) {
            schema.mutation(roots.mutation.type());
        }
        return GraphQL.newGraphQL(schema.codeRegistry(roots.code.build()).build())
                .instrumentation(new OperationLimits())
                .defaultDataFetcherExceptionHandler(new GraphQlErrors())
                .build();
    }

    private void add(ApiOutline.Part part, List<String> ancestors) {
        Address address = new Address(part.path(), ancestors);
        String name = IdentifierAllocator.camel(part.path());
        addresses.add(address);
        queries(part, address, name);
        mutations(part, address, IdentifierAllocator.capital(name));
        List<String> deeper = Stream.concat(ancestors.stream(), Stream.of(new IdentifierAllocator().claim(name + "Id")))
                .toList();
        part.resources().forEach(child -> add(child, deeper));
    }

    private void queries(ApiOutline.Part part, Address address, String name) {
        Resource resource = part.definition();
        ObjectMapping form = outputs.of(part.path());
        if (resource.modes().contains(Mode.READ)) {
            query.add(name, OutputTypes.one(form), address, List.of(ID), RootFieldCall::read);
        }
        if (!resource.modes().contains(Mode.LIST)) {
            return;
        }
        query.add(
                name + "List",
                OutputTypes.many(form),
                address,
                OutputTypes.windowArguments(part),
                call -> call.list(Optional.empty()));
        resource.aliases()
                .keySet()
                .forEach(alias -> query.add(
                        name + IdentifierAllocator.capital(IdentifierAllocator.camel(alias)),
                        OutputTypes.many(form),
                        address,
                        OutputTypes.windowArguments(part),
                        call -> call.list(Optional.of(alias))));
        if (resource.total() != Total.DENIED) {
            query.add(
                    name + "Total",
                    ScalarTypes.count(),
                    address,
                    OutputTypes.optionArguments(part, "filter"),
                    RootFieldCall::total);
        }
    }

    private void aggregate(ApiOutline.Part part, Address address) {
        if (part.definition().hasAggregates() && part.definition().modes().contains(Mode.LIST)) {
            query.add(
                    IdentifierAllocator.camel(part.path()) + "Aggregate",
                    GraphQLList.list(GraphQLNonNull.nonNull(ScalarTypes.JSON)),
                    address,
                    OutputTypes.optionArguments(part, "by", "values", "zone", "filter", "sort", "limit"),
                    RootFieldCall::aggregate);
        }
    }

    private void mutations(ApiOutline.Part part, Address address, String name) {
        Set<Mode> modes = part.definition().modes();
        GraphQLOutputType item = OutputTypes.one(outputs.of(part.path()));
        InputTypes.Input input = inputs.of(part.shape(), outputs.of(part.path()).typeName);
        GraphQLArgument document = required("input", input.type());
        if (modes.contains(Mode.CREATE)) {
            mutation.add("create" + name, item, address, List.of(document), call -> call.create(input));
        }
        if (modes.contains(Mode.UPDATE)) {
            mutation.add("update" + name, item, address, List.of(ID, document, TAG), call -> call.update(input));
        }
        if (modes.contains(Mode.REPLACE)) {
            mutation.add("replace" + name, item, address, List.of(ID, document, TAG), call -> call.replace(input));
        }
        if (modes.contains(Mode.DELETE)) {
            mutation.add("delete" + name, Scalars.GraphQLBoolean, address, List.of(ID, TAG), RootFieldCall::delete);
        }
    }

    private static GraphQLArgument required(String name, GraphQLInputType type) {
        return GraphQLArgument.newArgument()
                .name(name)
                .type(GraphQLNonNull.nonNull(type))
                .build();
    }
}

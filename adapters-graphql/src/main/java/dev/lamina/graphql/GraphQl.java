package dev.lamina.graphql;

import dev.lamina.Api;
import dev.lamina.ApiOutline;
import dev.lamina.Internal;
import dev.lamina.call.GraphQlRequest;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import graphql.ExecutionInput;
import graphql.ExecutionResult;
import graphql.GraphQL;
import graphql.introspection.Introspection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs GraphQL operations on an API. It is thread-safe. Callers with different field roles get different schemas. */
public final class GraphQl implements Function<GraphQlRequest, ObjectValue> {
    private final Api api;
    private final Map<ApiOutline, GraphQL> engines = new ConcurrentHashMap<>();

    private GraphQl(Api api) {
        this.api = api;
    }

    public static GraphQl of(Api api) {
        return new GraphQl(api);
    }

    /** @return the answer, with {@code data}, {@code errors} or both */
    @Override
    @Internal
    public ObjectValue apply(GraphQlRequest request) {
        try {
            return run(request);
        } catch (StackOverflowError | CompletionException deep) {
            if (deep.getCause() instanceof OutOfMemoryError full) {
                throw full;
            }
            if (deep instanceof CompletionException other && !(other.getCause() instanceof StackOverflowError)) {
                throw other;
            }
            return ObjectValue.of("errors", List.of(Map.of("message", "The operation is nested too deeply")));
        }
    }

    private ObjectValue run(GraphQlRequest request) {
        Map<String, @Nullable Object> variables = new LinkedHashMap<>();
        request.variables().members().forEach((name, value) -> variables.put(name, plain(value)));
        ExecutionResult result = engines.computeIfAbsent(api.outline(request.caller()), RootTypes::engine)
                .execute(ExecutionInput.newExecutionInput(request.query())
                        .operationName(request.operationName().orElse(null))
                        .variables(variables)
                        .root(new RequestState(api, request))
                        .locale(Locale.ENGLISH)
                        .graphQLContext(Map.of(Introspection.INTROSPECTION_DISABLED, !request.mayIntrospect()))
                        .build());
        return Value.from(result.toSpecification()).asObject();
    }

    private static @Nullable Object plain(Value value) {
        return switch (value) {
            case NullValue ignored -> null;
            case BooleanValue flag -> flag.value();
            case IntegerValue integer -> integer.value();
            case DoubleValue number -> number.value();
            case StringValue text -> text.value();
            case TimeValue time -> time.text();
            case ListValue list ->
                list.elements().stream().<@Nullable Object>map(GraphQl::plain).toList();
            case ObjectValue object -> {
                Map<String, @Nullable Object> members = new LinkedHashMap<>();
                object.members().forEach((key, member) -> members.put(key, plain(member)));
                yield members;
            }
        };
    }
}

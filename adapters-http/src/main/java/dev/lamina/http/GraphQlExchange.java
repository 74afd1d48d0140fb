package dev.lamina.http;

import dev.lamina.call.GraphQlRequest;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Objects;
import java.util.Optional;

/** Reads a GraphQL request from a POST's JSON or a GET's parameters, and answers with JSON. */
final class GraphQlExchange {
    private GraphQlExchange() {}

    static Reply answer(Request request, HttpFeatures features, Limits limits) {
        if (request.headers().find(Idempotency.HEADER).isPresent()) {
            throw new LaminaException(Failure.MALFORMED_REQUEST, Idempotency.HEADER + " does not apply to GraphQL");
        }
        ObjectValue asked = request.isRead()
                ? fromUrl(request.target(), limits)
                : request.body().object();
        Value variables = Objects.requireNonNullElse(asked.find("variables"), NullValue.NULL);
        Value operation = Objects.requireNonNullElse(asked.find("operationName"), NullValue.NULL);
        if (!(asked.find("query") instanceof StringValue query)
                || !(variables instanceof ObjectValue || variables instanceof NullValue)
                || !(operation instanceof StringValue || operation instanceof NullValue)) {
            throw new LaminaException(
                    Failure.MALFORMED_REQUEST,
                    "GraphQL needs \"query\" as text, and takes \"variables\" as an object and \"operationName\" as text");
        }
        ObjectValue result = features.graphql
                .orElseThrow()
                .apply(new GraphQlRequest(
                        request.caller(),
                        query.value(),
                        operation instanceof StringValue name && !name.value().isEmpty()
                                ? Optional.of(name.value())
                                : Optional.empty(),
                        variables instanceof ObjectValue given ? given : ObjectValue.EMPTY,
                        !request.isRead(),
                        features.describesTo(request.caller())));
        return Reply.bytes(200, MediaType.JSON, out -> Json.write(result, out, false))
                .with("Cache-Control", "no-store");
    }

    private static ObjectValue fromUrl(Target target, Limits limits) {
        return ObjectValue.builder()
                .put("query", target.find("query").map(Value::of).orElse(null))
                .put(
                        "operationName",
                        target.find("operationName").map(Value::of).orElse(null))
                .put(
                        "variables",
                        target.find("variables")
                                .filter(text -> !text.isEmpty())
                                .map(text -> Json.read(text, limits.of(Limit.BODY_DEPTH)))
                                .orElse(null))
                .build();
    }
}

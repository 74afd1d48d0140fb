package dev.lamina.http.internal.handler;

import dev.lamina.call.GraphQlRequest;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.internal.message.ContentNegotiation;
import dev.lamina.http.internal.message.MediaType;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.model.FieldPath;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Objects;
import java.util.Optional;

/** Reads a GraphQL request from a POST's JSON or a GET's parameters, and answers with JSON. */
final class GraphQlHandler {
    private static final String RESPONSE = "application/graphql-response+json";

    private GraphQlHandler() {}

    static Reply answer(Request request, HttpFeatures features, Limits limits) {
        if (request.headers().find(IdempotencyKeys.HEADER).isPresent()) {
            throw new LaminaException(Failure.MALFORMED_REQUEST, IdempotencyKeys.HEADER + " does not apply to GraphQL");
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
        ObjectValue result = features.graphql()
                .orElseThrow()
                .apply(new GraphQlRequest(
                        request.caller(),
                        query.value(),
                        operation instanceof StringValue name && !name.value().isEmpty()
                                ? Optional.of(name.value())
                                : Optional.empty(),
                        variables instanceof ObjectValue given ? given : ObjectValue.EMPTY,
                        !request.isRead(),
                        features.describesTo(request.caller()),
                        request.permit()::reserveForAnswer));
        return reply(result, request.headers())
                .with("Cache-Control", "no-store")
                .varying("Accept");
    }

    /** Under the older media type, an operation that could not be run still gets 200. */
    private static Reply reply(ObjectValue result, RequestHeaders headers) {
        boolean isNewer = ContentNegotiation.prefers(headers, RESPONSE);
        String type = isNewer ? RESPONSE : MediaType.JSON;
        Reply.Source body = out -> Json.write(result, out, false);
        if (result.has("data")) {
            return Reply.bytes(200, type, body);
        }
        return needsPost(result)
                ? Reply.bytes(405, type, body).with("Allow", "POST")
                : Reply.bytes(isNewer ? 400 : 200, type, body);
    }

    private static boolean needsPost(ObjectValue result) {
        return result.find("errors") instanceof ListValue errors
                && errors.elements().stream()
                        .anyMatch(error -> error instanceof ObjectValue object
                                && Value.of(Failure.METHOD_NOT_ALLOWED.status())
                                        .equals(FieldPath.of("extensions.code").find(object)));
    }

    private static ObjectValue fromUrl(RequestTarget target, Limits limits) {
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

package dev.lamina.graphql;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.FailureLog;
import graphql.GraphQLError;
import graphql.execution.DataFetcherExceptionHandler;
import graphql.execution.DataFetcherExceptionHandlerParameters;
import graphql.execution.DataFetcherExceptionHandlerResult;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Turns what a use case throws into a GraphQL error, with REST's {@code code}, {@code error} and {@code issues} as extensions. */
final class GraphQlErrors implements DataFetcherExceptionHandler {

    @Override
    public CompletableFuture<DataFetcherExceptionHandlerResult> handleException(
            DataFetcherExceptionHandlerParameters thrown) {
        LaminaException failure = thrown.getException() instanceof LaminaException known
                ? known
                : new LaminaException(Failure.INTERNAL, "Internal Server Error", thrown.getException());
        Failure kind = failure.failure();
        FailureLog.ofCall("A GraphQL field", failure);
        Map<String, Object> extensions = extensions(kind);
        if (!failure.issues().isEmpty()) {
            extensions.put(
                    "issues",
                    kind == Failure.INVALID_PARAMETERS ? withoutPositions(failure.issues()) : failure.issues());
        }
        GraphQLError error = GraphQLError.newError()
                .message("%s", kind == Failure.INVALID_PARAMETERS ? "Arguments contain error(s)" : failure.getMessage())
                .location(thrown.getSourceLocation())
                .path(thrown.getPath())
                .extensions(extensions)
                .build();
        return CompletableFuture.completedFuture(
                DataFetcherExceptionHandlerResult.newResult(error).build());
    }

    static Map<String, Object> extensions(Failure kind) {
        Map<String, Object> extensions = new LinkedHashMap<>();
        extensions.put("code", kind.status());
        extensions.put("error", kind.slug());
        return extensions;
    }

    /**
     * Removes text positions from the issues under {@code fields}, because the caller never saw that generated text.
     */
    private static Map<String, List<String>> withoutPositions(Map<String, List<String>> issues) {
        Map<String, List<String>> plain = new LinkedHashMap<>(issues);
        plain.computeIfPresent(
                "fields",
                (key, messages) -> messages.stream()
                        .map(message -> message.replaceFirst("^position \\d+: ", ""))
                        .toList());
        return plain;
    }
}

package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.storage.AnswerMemory;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.util.Optional;

/**
 * Carries a GraphQL request from the HTTP adapter to the GraphQL adapter.
 *
 * @param mayWrite false for a GET, which must not run a mutation
 */
public record GraphQlRequest(
        @Internal Caller caller,
        @Internal String query,
        @Internal Optional<String> operationName,
        @Internal ObjectValue variables,
        @Internal boolean mayWrite,
        @Internal boolean mayIntrospect,
        @Internal AnswerMemory memory) {}

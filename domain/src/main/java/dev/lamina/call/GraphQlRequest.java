package dev.lamina.call;

import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.util.Optional;

/**
 * What the HTTP adapter hands to the GraphQL one.
 *
 * @param mayWrite false for a GET, which must not run a mutation
 */
public record GraphQlRequest(
        Caller caller,
        String query,
        Optional<String> operationName,
        ObjectValue variables,
        boolean mayWrite,
        boolean mayIntrospect) {}

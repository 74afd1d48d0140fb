package dev.lamina.http.internal.message;

import dev.lamina.Endpoint;
import dev.lamina.http.internal.limit.LoadShedder;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import java.util.Optional;

/**
 * Represents an HTTP request as it passes through the stages, or one step of a batch.
 *
 * @param context the context of the transaction that it is part of, if any
 */
public record Request(
        String method,
        RequestTarget target,
        RequestHeaders headers,
        RequestBody body,
        RemoteClient remoteClient,
        LoadShedder.Permit permit,
        Caller caller,
        Optional<Context> context) {
    public Request method(String other) {
        return new Request(other, target, headers, body, remoteClient, permit, caller, context);
    }

    /** Returns the request without a query parameter that a stage has handled. */
    public Request without(String parameter) {
        return new Request(method, target.without(parameter), headers, body, remoteClient, permit, caller, context);
    }

    public Request by(Caller who) {
        return new Request(method, target, headers, body, remoteClient, permit, who, context);
    }

    public Request within(Context transaction) {
        return new Request(method, target, headers, body, remoteClient, permit, caller, Optional.of(transaction));
    }

    public Endpoint bind(Endpoint endpoint) {
        return context.map(endpoint::within)
                .orElseGet(() -> endpoint.as(caller))
                .reserving(permit::reserveForAnswer);
    }

    public boolean isRead() {
        return method.equals("GET") || method.equals("HEAD");
    }
}

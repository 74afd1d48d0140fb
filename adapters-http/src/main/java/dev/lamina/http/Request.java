package dev.lamina.http;

import dev.lamina.Endpoint;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import java.util.Optional;

/**
 * A request on its way through the stages, or a step of a batch.
 *
 * @param context that of the transaction which it is part of, if any
 */
record Request(
        String method,
        Target target,
        RequestHeaders headers,
        Content body,
        Peer peer,
        Shedding.Place place,
        Caller caller,
        Optional<Context> context) {
    Request method(String other) {
        return new Request(other, target, headers, body, peer, place, caller, context);
    }

    /** Without a parameter that a stage has dealt with. */
    Request without(String parameter) {
        return new Request(method, target.without(parameter), headers, body, peer, place, caller, context);
    }

    Request by(Caller who) {
        return new Request(method, target, headers, body, peer, place, who, context);
    }

    Request within(Context transaction) {
        return new Request(method, target, headers, body, peer, place, caller, Optional.of(transaction));
    }

    Endpoint bind(Endpoint endpoint) {
        return context.map(endpoint::within).orElseGet(() -> endpoint.as(caller));
    }

    boolean isRead() {
        return method.equals("GET") || method.equals("HEAD");
    }
}

package dev.lamina.graphql;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.GraphQlRequest;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Mode;

/**
 * Holds the state of one GraphQL request. Its root fields run one after another, and share one deadline and one limit
 * on items.
 */
final class RequestState {
    private static final int FEWEST_FIELDS = 100_000;

    private final Api api;
    private final GraphQlRequest request;
    private final Context context;
    private long items;
    private long fields;

    RequestState(Api api, GraphQlRequest request) {
        this.api = api;
        this.request = request;
        this.context = Context.of(
                request.caller(), Mode.READ, Deadline.after(api.limits().timeout()));
    }

    boolean mayWrite() {
        return request.mayWrite();
    }

    Limits limits() {
        return api.limits();
    }

    Endpoint resource(String name) {
        return api.resource(name).within(context).reserving(request.memory());
    }

    void count(long shown) {
        items += shown;
    }

    /** Checks the limit on items. It is not called after a write, because a write's answer must always be returned. */
    void requireRoom() {
        if (items > limits().of(Limit.ANSWER_ITEMS)) {
            throw limits().tooManyItems();
        }
    }

    void countField() {
        context.deadline().check();
        // Introspection needs several thousand fields, however low the limit is set.
        if (++fields > Math.max(FEWEST_FIELDS, limits().selectedFields())) {
            throw limits().tooManyFields();
        }
    }
}

package dev.lamina.examples;

import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.middleware.Hooks;
import dev.lamina.resource.Action;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.storage.Context;
import dev.lamina.value.ObjectValue;
import java.time.Clock;
import java.util.function.BiFunction;

/** Hooks and actions. */
final class Orders {
    private Orders() {}

    /**
     * Defines reservations that expire. The caller gives a lifetime in seconds, and the server computes the expiry
     * time.
     */
    static Resource holds(Clock clock) {
        ObjectType hold = object().field("id", id())
                .field("ttl", integer().required().minimum(1).maximum(86_400))
                .field("expiresAt", time().readOnly());
        BiFunction<Context, ObjectValue, ObjectValue> renew = (context, it) ->
                it.with("expiresAt", clock.instant().plusSeconds(it.get("ttl").asLong()));
        return Resource.of("holds", hold)
                .expires("expiresAt")
                .use(Hooks.beforeInsert(renew))
                .use(Hooks.beforeUpdate(renew));
    }

    static Resource orders() {
        ObjectType order = object().field("id", id())
                .field("state", string().readOnly().defaultValue("open"))
                .field("reason", string().readOnly());
        Action cancel = Action.onItem("cancel", call -> {
                    if (!call.item().get("state").asString().equals("open")) {
                        throw LaminaException.invalidDocument(Issues.of("state", "is not open"));
                    }
                    call.change(call.input().with("state", "cancelled"));
                    return ObjectValue.of("refunded", true);
                })
                .input(object().field("reason", string().required()))
                .output(object().field("refunded", bool()));
        return Resource.of("orders", order).action(cancel);
    }
}

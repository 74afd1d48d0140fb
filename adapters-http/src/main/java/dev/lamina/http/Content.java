package dev.lamina.http;

import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;

/** A request's JSON. It may be asked for more than once. */
@FunctionalInterface
interface Content {
    /** Empty when there is no body. */
    Optional<Value> find();

    default Value json() {
        return find().orElseThrow(() -> Body.malformed("it is empty"));
    }

    default ObjectValue object() {
        if (json() instanceof ObjectValue object) {
            return object;
        }
        throw Body.malformed("not a JSON object");
    }

    default List<Value> array() {
        if (json() instanceof ListValue list) {
            return list.elements();
        }
        throw Body.malformed("not a JSON array");
    }
}

package dev.lamina.http.internal.message;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.codec.Payload;
import dev.lamina.shape.Shape;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Gives access to a request's body, which may be asked for more than once. */
@FunctionalInterface
public interface RequestBody {
    /** Returns the decoded body, or nothing when there is no body. */
    Optional<Value> find();

    /** Declares what the route expects. Call it before the body is first read. */
    default void expect(Supplier<Shape> shape, boolean patch) {}

    /** Streams the raw bytes, with no size limit. */
    default InputStream stream() {
        throw new LaminaException(Failure.UNSUPPORTED, "This body has no bytes");
    }

    default Value value() {
        return find().orElseThrow(() -> Payload.malformed("it is empty"));
    }

    default ObjectValue object() {
        if (value() instanceof ObjectValue object) {
            return object;
        }
        throw Payload.malformed("not an object");
    }

    default List<Value> array() {
        if (value() instanceof ListValue list) {
            return list.elements();
        }
        throw Payload.malformed("not an array");
    }
}

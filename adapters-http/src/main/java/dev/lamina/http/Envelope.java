package dev.lamina.http;

import dev.lamina.call.Page;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Optional;

/**
 * The shape of lists and of errors. NDJSON and {@code application/problem+json} keep theirs, so clients that ask for
 * those work with any. Must be thread-safe.
 */
public interface Envelope {
    Envelope NONE = new Envelope() {};

    /** @param next the path and query of the next page, if more follow */
    default Value list(ListValue items, Page page, Optional<String> next) {
        return items;
    }

    /** The JSON Schema of what {@link #list} makes, given that of the array. */
    default ObjectValue listSchema(ObjectValue items) {
        return items;
    }

    /** @param error with {@code code}, {@code error}, {@code message} and perhaps {@code issues} */
    default Value error(ObjectValue error) {
        return error;
    }

    /** The JSON Schema of what {@link #error} makes, given that of its argument. */
    default ObjectValue errorSchema(ObjectValue error) {
        return error;
    }
}

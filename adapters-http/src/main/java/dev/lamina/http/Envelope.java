package dev.lamina.http;

import dev.lamina.call.Page;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Optional;

/**
 * Wraps list and error bodies in a structure of your choice. NDJSON and {@code application/problem+json} are never
 * wrapped, so clients that ask for them work with any envelope. An implementation must be thread-safe.
 */
public interface Envelope {
    Envelope NONE = new Envelope() {};

    /** @param next the path and query of the next page, if more follow */
    default Value list(ListValue items, Page page, Optional<String> next) {
        return items;
    }

    /** Returns the JSON Schema of what {@link #list} returns, given the schema of the array. */
    default ObjectValue listSchema(ObjectValue items) {
        return items;
    }

    /** @param error with {@code code}, {@code error}, {@code message} and perhaps {@code issues} */
    default Value error(ObjectValue error) {
        return error;
    }

    /** Returns the JSON Schema of what {@link #error} returns, given the schema of its argument. */
    default ObjectValue errorSchema(ObjectValue error) {
        return error;
    }
}

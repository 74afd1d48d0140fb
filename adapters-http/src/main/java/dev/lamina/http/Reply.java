package dev.lamina.http;

import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Optional;

/**
 * An answer that is decided but not yet written.
 *
 * @param id that of the one item which it is about, if it is
 */
record Reply(int status, ObjectValue headers, Optional<Value> body, Optional<Value> id, Style style) {
    /** How the body is written. */
    record Style(boolean pretty, Optional<String> callback, Optional<String> coding) {
        static final Style PLAIN = new Style(false, Optional.empty(), Optional.empty());

        Style indented() {
            return new Style(true, callback, coding);
        }

        Style callback(String function) {
            return new Style(pretty, Optional.of(function), coding);
        }

        Style coding(String name) {
            return new Style(pretty, callback, Optional.of(name));
        }
    }

    static Reply empty(int status) {
        return new Reply(status, ObjectValue.EMPTY, Optional.empty(), Optional.empty(), Style.PLAIN);
    }

    static Reply of(int status, Value body) {
        return new Reply(status, ObjectValue.EMPTY, Optional.of(body), Optional.empty(), Style.PLAIN);
    }

    /** The inverse of {@link #toValue}. */
    static Reply from(ObjectValue value) {

        return new Reply(
                (int) value.get("status").asLong(),
                value.get("headers").asObject(),
                Optional.ofNullable(value.find("body")),
                Optional.empty(),
                Style.PLAIN);
    }

    ObjectValue toValue() {
        return ObjectValue.builder()
                .putAll(ObjectValue.of("status", status, "headers", headers).members())
                .put("body", body.orElse(null))
                .build();
    }

    Reply with(String header, Object value) {
        return new Reply(status, headers.with(header, Value.of(value.toString())), body, id, style);
    }

    Reply varying(String header) {
        return with("Vary", headers.has("Vary") ? headers.get("Vary").asString() + ", " + header : header);
    }

    Reply withoutBody(int otherStatus) {
        return new Reply(otherStatus, headers, Optional.empty(), id, style);
    }

    Reply about(Value item) {
        return new Reply(status, headers, body, Optional.of(item), style);
    }

    Reply written(Style other) {
        return new Reply(status, headers, body, id, other);
    }
}

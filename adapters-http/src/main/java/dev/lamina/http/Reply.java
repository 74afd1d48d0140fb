package dev.lamina.http;

import dev.lamina.value.Value;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** An answer that is decided but not yet written. */
record Reply(int status, Map<String, String> headers, Optional<Value> body) {
    static Reply empty(int status) {
        return new Reply(status, Map.of(), Optional.empty());
    }

    static Reply of(int status, Value body) {
        return new Reply(status, Map.of(), Optional.of(body));
    }

    Reply with(String header, Object value) {
        Map<String, String> more = new LinkedHashMap<>(headers);
        more.put(header, value.toString());
        return new Reply(status, more, body);
    }

    Reply withoutBody(int otherStatus) {
        return new Reply(otherStatus, headers, Optional.empty());
    }
}

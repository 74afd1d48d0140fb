package dev.lamina.http.auth;

import dev.lamina.error.LaminaException;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.util.Optional;

/** One way to tell who a caller is. Must be thread-safe. */
@FunctionalInterface
public interface Authenticator {
    /**
     * @return empty when the request has no credentials of this kind
     * @throws LaminaException {@link Credentials#rejected} when it has some, and they are wrong
     */
    Optional<Caller> authenticate(Credentials credentials);

    /** Its part of the WWW-Authenticate header. */
    default String challenge() {
        return "Bearer";
    }

    /** Its security scheme in OpenAPI. */
    default ObjectValue describe() {
        return ObjectValue.of("type", "http", "scheme", "bearer");
    }
}

package dev.lamina.http.auth;

import dev.lamina.error.LaminaException;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.util.Optional;

/** Identifies a caller from one kind of credentials. An implementation must be thread-safe. */
@FunctionalInterface
public interface Authenticator {
    /**
     * @return empty when the request has no credentials of this kind
     * @throws LaminaException {@link Credentials#rejected} when it has some, and they are wrong
     */
    Optional<Caller> authenticate(Credentials credentials);

    /** Returns its challenge for the WWW-Authenticate header. */
    default String challenge() {
        return "Bearer";
    }

    /** Returns its security scheme for OpenAPI. */
    default ObjectValue describe() {
        return ObjectValue.of("type", "http", "scheme", "bearer");
    }
}

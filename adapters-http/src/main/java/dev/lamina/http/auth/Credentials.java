package dev.lamina.http.auth;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.util.Optional;
import java.util.function.Function;

/**
 * Gives an authenticator the parts of a request that can identify the caller.
 *
 * @param headers returns a header's value by its case-insensitive name
 * @param address the client's address, taking trusted proxies into account
 */
public record Credentials(Function<String, Optional<String>> headers, String address) {
    public Optional<String> header(String name) {
        return headers.apply(name);
    }

    /** Returns the text after the scheme in the Authorization header, if the header has that scheme. */
    public Optional<String> authorization(String scheme) {
        return header("Authorization")
                .filter(value -> value.regionMatches(true, 0, scheme + " ", 0, scheme.length() + 1))
                .map(value -> value.substring(scheme.length()).strip());
    }

    /** Returns the exception to throw for wrong credentials. */
    public static LaminaException rejected(String why) {
        return new LaminaException(Failure.UNAUTHENTICATED, why);
    }
}

package dev.lamina.http.auth;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a request shows of who sent it.
 *
 * @param headers gives a header's value by its name, in any case
 * @param address the client's, as far as trusted proxies tell
 */
public record Credentials(Function<String, Optional<String>> headers, String address) {
    public Optional<String> header(String name) {
        return headers.apply(name);
    }

    /** What follows the scheme in the Authorization header, if it has that scheme. */
    public Optional<String> authorization(String scheme) {
        return header("Authorization")
                .filter(value -> value.regionMatches(true, 0, scheme + " ", 0, scheme.length() + 1))
                .map(value -> value.substring(scheme.length()).strip());
    }

    /** What to throw for credentials that are wrong. */
    public static LaminaException rejected(String why) {
        return new LaminaException(Failure.UNAUTHENTICATED, why);
    }
}

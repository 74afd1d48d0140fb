package dev.lamina.http.auth;

import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Authenticates callers by fixed keys in the header {@code X-API-Key}. It is immutable. */
public final class ApiKeys implements Authenticator {
    public static final String HEADER = "X-API-Key";

    private static final int MIN_BYTES = 16;

    /** Keys are looked up by their digest, so that the time of a lookup reveals nothing about a key. */
    private final Map<String, Caller> callers;

    private ApiKeys(Map<String, Caller> callers) {
        this.callers = callers;
    }

    public static ApiKeys none() {
        return new ApiKeys(Map.of());
    }

    /** @throws IllegalArgumentException when the key is weak, or taken */
    public ApiKeys with(String key, Caller caller) {
        Map<String, Caller> more = new HashMap<>(callers);
        if (more.put(Texts.digest(SecretStrength.requireStrong(key, MIN_BYTES)), caller) != null) {
            throw new IllegalArgumentException("this key is given twice");
        }
        return new ApiKeys(more);
    }

    @Override
    public Optional<Caller> authenticate(Credentials credentials) {
        return credentials
                .header(HEADER)
                .map(key -> Optional.ofNullable(callers.get(Texts.digest(key)))
                        .orElseThrow(() -> Credentials.rejected("The API key is not known")));
    }

    @Override
    public String challenge() {
        return "ApiKey header=\"" + HEADER + "\"";
    }

    @Override
    public ObjectValue describe() {
        return ObjectValue.of("type", "apiKey", "in", "header", "name", HEADER);
    }
}

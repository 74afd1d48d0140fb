package dev.lamina.http;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A media type or range, in lower case. Parsing never fails: nonsense is a type that nothing matches. */
record MediaType(String name, Map<String, String> parameters) {
    static final String JSON = "application/json";
    static final String MERGE_PATCH = "application/merge-patch+json";
    static final String JSON_PATCH = "application/json-patch+json";
    static final List<String> PATCHES = List.of(JSON, MERGE_PATCH, JSON_PATCH);

    static MediaType parse(String text) {
        String[] parts = text.toLowerCase(Locale.ROOT).split(";", -1);
        Map<String, String> parameters = new HashMap<>();
        for (int i = 1; i < parts.length; i++) {
            String[] pair = parts[i].split("=", 2);
            parameters.put(
                    pair[0].strip(), pair.length == 1 ? "" : pair[1].strip().replace("\"", ""));
        }
        return new MediaType(parts[0].strip(), parameters);
    }

    /** @throws LaminaException unless it is one of these, in UTF-8 */
    String requireOneOf(List<String> accepted) {
        if (!accepted.contains(name)
                || !List.of("utf-8", "utf8", "us-ascii").contains(parameters.getOrDefault("charset", "utf-8"))) {
            throw new LaminaException(
                    Failure.UNSUPPORTED_MEDIA_TYPE,
                    "Content-Type must be " + String.join(" or ", accepted) + ", in UTF-8");
        }
        return name;
    }
}

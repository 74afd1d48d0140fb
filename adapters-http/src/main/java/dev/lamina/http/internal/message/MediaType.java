package dev.lamina.http.internal.message;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Represents a media type or range, in lower case except for parameter values. Parsing never fails: malformed text
 * becomes a type that matches nothing.
 */
public record MediaType(String name, Map<String, String> parameters) {
    public static final String JSON = "application/json";
    public static final String MERGE_PATCH = "application/merge-patch+json";
    public static final String JSON_PATCH = "application/json-patch+json";
    static final String PROBLEM = "application/problem+json";
    static final String SCHEMA = "application/schema+json";
    public static final List<String> PATCHES = List.of(JSON, MERGE_PATCH, JSON_PATCH);

    private static final Pattern QUALITY = Pattern.compile("[01](\\.[0-9]*)?|\\.[0-9]+");

    public static MediaType parse(String text) {
        String[] parts = text.split(";", -1);
        Map<String, String> parameters = new HashMap<>();
        for (int i = 1; i < parts.length; i++) {
            String[] pair = parts[i].split("=", 2);
            parameters.put(
                    pair[0].strip().toLowerCase(Locale.ROOT),
                    pair.length == 1 ? "" : pair[1].strip().replace("\"", ""));
        }
        return new MediaType(parts[0].strip().toLowerCase(Locale.ROOT), parameters);
    }

    boolean isUtf8() {
        return List.of("utf-8", "utf8", "us-ascii")
                .contains(parameters.getOrDefault("charset", "utf-8").toLowerCase(Locale.ROOT));
    }

    /** Returns the parameter {@code q}, or 0 if it is malformed. */
    double quality() {
        String q = parameters.get("q");
        return q == null ? 1 : QUALITY.matcher(q).matches() ? Double.parseDouble(q) : 0;
    }
}

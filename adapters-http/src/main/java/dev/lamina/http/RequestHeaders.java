package dev.lamina.http;

import dev.lamina.call.Preconditions;
import io.helidon.http.DateTime;
import io.helidon.http.HeaderName;
import io.helidon.http.HeaderNames;
import io.helidon.http.Headers;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the request headers that the protocol gives a meaning. */
record RequestHeaders(Headers headers) {
    private static final HeaderName PREFER = HeaderNames.create("Prefer");
    private static final Pattern TAG = Pattern.compile("(?:W/)?(?:\"([^\"]*)\"|([^,\\s]+))");
    private static final List<String> JSON_RANGES = List.of("*/*", "application/*", "application/json");

    Preconditions preconditions() {
        return new Preconditions(
                tags(HeaderNames.IF_MATCH), tags(HeaderNames.IF_NONE_MATCH),
                date(HeaderNames.IF_MODIFIED_SINCE), date(HeaderNames.IF_UNMODIFIED_SINCE));
    }

    boolean prefersNoBody() {
        return text(PREFER).stream()
                .flatMap(all -> Stream.of(all.split(",", -1)))
                .anyMatch(preference ->
                        preference.strip().matches("(?i)return\\s*=\\s*\"?(minimal|no-content)\"?\\s*(;.*)?"));
    }

    /** The most specific range that covers JSON decides. */
    boolean acceptsJson() {
        Optional<String> accept = text(HeaderNames.ACCEPT).filter(all -> !all.isBlank());
        return accept.isEmpty()
                || Stream.of(accept.get().split(",", -1))
                        .map(MediaType::parse)
                        .filter(range -> JSON_RANGES.contains(range.name()))
                        .max(Comparator.comparingInt(range -> JSON_RANGES.indexOf(range.name())))
                        .filter(range ->
                                !range.parameters().getOrDefault("q", "1").matches("0(\\.0*)?"))
                        .isPresent();
    }

    /** JSON unless it says otherwise. */
    MediaType contentType() {
        return MediaType.parse(text(HeaderNames.CONTENT_TYPE).orElse(MediaType.JSON));
    }

    /** A header that holds no tag still is a condition, and one that nothing meets. */
    private Optional<List<String>> tags(HeaderName name) {
        return text(name)
                .map(all -> TAG.matcher(all)
                        .results()
                        .filter(tag -> !Preconditions.ANY.equals(tag.group(1)))
                        .map(tag -> Objects.requireNonNullElse(tag.group(1), tag.group(2)))
                        .toList());
    }

    /** RFC 9110 has a date that is not valid ignored. */
    private Optional<Instant> date(HeaderName name) {
        try {
            return text(name).map(date -> DateTime.parse(date.strip()).toInstant());
        } catch (DateTimeException notADate) {
            return Optional.empty();
        }
    }

    private Optional<String> text(HeaderName name) {
        return headers.contains(name)
                ? Optional.of(String.join(",", headers.get(name).allValues()))
                : Optional.empty();
    }
}

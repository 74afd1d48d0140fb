package dev.lamina.http.internal.message;

import dev.lamina.call.Preconditions;
import io.helidon.http.DateTime;
import io.helidon.http.HeaderName;
import io.helidon.http.HeaderNames;
import io.helidon.http.Headers;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads and parses the request headers that the API uses. */
public record RequestHeaders(Function<String, Optional<String>> byName) {
    public static final String REQUEST_ID = "X-Request-Id";
    public static final String METHOD_OVERRIDE = "X-HTTP-Method-Override";

    private static final Pattern TAG = Pattern.compile("(?:W/)?(?:\"([^\"]*)\"|([^,\\s]+))");

    /** Caches the header names that our code asks for. A client cannot add to it. */
    private static final Map<String, HeaderName> NAMES = new ConcurrentHashMap<>();

    public static RequestHeaders of(Headers headers) {
        return new RequestHeaders(name -> headers.find(name(name))
                .map(header -> header.valueCount() == 1 ? header.get() : String.join(",", header.allValues())));
    }

    public static RequestHeaders of(Map<String, String> headers) {
        Map<String, String> inAnyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        inAnyCase.putAll(headers);
        return new RequestHeaders(name -> Optional.ofNullable(inAnyCase.get(name)));
    }

    /** Returns the supported compression that the client prefers. */
    public Optional<String> coding() {
        Map<String, Double> liking = new HashMap<>();
        for (String entry : find("Accept-Encoding").orElse("").split(",", -1)) {
            MediaType coding = MediaType.parse(entry);
            liking.put(coding.name(), coding.quality());
        }
        ToDoubleFunction<String> of = name -> liking.getOrDefault(name, liking.getOrDefault("*", 0.0));
        return Stream.of("gzip", "deflate")
                .filter(name -> of.applyAsDouble(name) > 0)
                .max(Comparator.comparingDouble(of));
    }

    public Preconditions preconditions() {
        return new Preconditions(
                tags("If-Match"), tags("If-None-Match"),
                date("If-Modified-Since"), date("If-Unmodified-Since"));
    }

    public boolean prefersNoBody() {
        return find("Prefer").stream()
                .flatMap(all -> Stream.of(all.split(",", -1)))
                .anyMatch(preference ->
                        preference.strip().matches("(?i)return\\s*=\\s*\"?(minimal|no-content)\"?\\s*(;.*)?"));
    }

    /** Returns the media ranges of Accept. The list is empty when the client accepts anything or asks only for JSON. */
    List<MediaType> accepted() {
        String accept = find("Accept").orElse("");
        return accept.isBlank() || accept.equals("*/*") || accept.equals(MediaType.JSON)
                ? List.of()
                : Stream.of(accept.split(",", -1)).map(MediaType::parse).toList();
    }

    /** A browser sends a form, or a body without a type, to another site without a CORS preflight. */
    public boolean mayBeAnotherSitesForm() {
        return find("Sec-Fetch-Site").filter(site -> site.endsWith("-site")).isPresent()
                && (find("Content-Type").isEmpty() || contentType().name().contains("form"));
    }

    /** Returns a header's value if it is present and is a number. */
    public OptionalLong count(String name) {
        return find(name).filter(text -> text.matches("[0-9]{1,18}")).stream()
                .mapToLong(Long::parseLong)
                .findFirst();
    }

    /** Returns the Content-Type, which defaults to JSON. */
    public MediaType contentType() {
        return MediaType.parse(find("Content-Type").orElse(MediaType.JSON));
    }

    /** A header without any valid tag is still a condition, which no item meets. */
    private Optional<List<String>> tags(String name) {
        return find(name)
                .map(all -> TAG.matcher(all)
                        .results()
                        .filter(tag -> !Preconditions.ANY.equals(tag.group(1)))
                        .map(tag -> Objects.requireNonNullElse(tag.group(1), tag.group(2)))
                        .toList());
    }

    /** RFC 9110 requires an invalid date to be ignored. */
    private Optional<Instant> date(String name) {
        try {
            return find(name).map(date -> DateTime.parse(date.strip()).toInstant());
        } catch (DateTimeException notADate) {
            return Optional.empty();
        }
    }

    public Optional<String> find(String name) {
        return byName.apply(name);
    }

    public static HeaderName name(String ours) {
        HeaderName known = NAMES.get(ours);
        return known != null ? known : NAMES.computeIfAbsent(ours, HeaderNames::create);
    }
}

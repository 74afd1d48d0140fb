package dev.lamina.http;

import dev.lamina.Internal;
import dev.lamina.http.internal.message.IpRange;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Chooses the HTTP filters that run around each request. It is immutable. Only security headers and request ids are on
 * by default.
 */
public final class HttpFilters {
    /** Names a filter that is only on or off. */
    public enum Switch {
        /** gzip or deflate for answers of a kibibyte or more. */
        COMPRESSION,
        /** {@code X-HTTP-Method-Override} on a POST. */
        METHOD_OVERRIDE,
        SECURITY_HEADERS,
        /**
         * Returns {@code X-Request-Id}, with the client's id if it has only safe characters, and otherwise with a new
         * one.
         */
        REQUEST_IDS,
        /** The parameter {@code pretty}. */
        PRETTY,
        /** The parameter {@code callback}. */
        JSONP
    }

    @Internal
    public record Cors(Set<String> origins, boolean credentials) {}

    @Internal
    public record Rate(int requests, Duration period) {}

    public static final HttpFilters DEFAULT = new HttpFilters(
            Set.of(Switch.SECURITY_HEADERS, Switch.REQUEST_IDS), Optional.empty(), Optional.empty(), List.of());

    private final Set<Switch> on;
    private final Optional<Cors> cors;
    private final Optional<Rate> rate;
    private final List<IpRange> proxies;

    private HttpFilters(Set<Switch> on, Optional<Cors> cors, Optional<Rate> rate, List<IpRange> proxies) {
        this.on = on;
        this.cors = cors;
        this.rate = rate;
        this.proxies = proxies;
    }

    public HttpFilters with(Switch filter, boolean wanted) {
        return new HttpFilters(
                Stream.of(Switch.values())
                        .filter(each -> each == filter ? wanted : on.contains(each))
                        .collect(Collectors.toSet()),
                cors,
                rate,
                proxies);
    }

    @Internal
    public Optional<Cors> cors() {
        return cors;
    }

    @Internal
    public Optional<Rate> rate() {
        return rate;
    }

    @Internal
    public List<IpRange> proxies() {
        return proxies;
    }

    @Internal
    public boolean has(Switch filter) {
        return on.contains(filter);
    }

    /**
     * @param origins each as {@code https://app.example}, or {@code *} alone
     * @param credentials browsers may send cookies and remembered logins
     */
    public HttpFilters cors(List<String> origins, boolean credentials) {
        boolean any = origins.equals(List.of("*"));
        if (any
                ? credentials
                : (origins.isEmpty()
                        || !origins.stream()
                                .allMatch(origin -> origin.matches("[a-z][a-z0-9+.-]*://[a-z0-9.:\\[\\]-]+")))) {
            throw new IllegalArgumentException(
                    "origins must be like https://app.example, in lower case and with no path; or * alone, without credentials");
        }
        return new HttpFilters(on, Optional.of(new Cors(Set.copyOf(origins), credentials)), rate, proxies);
    }

    /** Limits the rate of requests for each caller. Anonymous callers are counted by their address. */
    public HttpFilters rateLimit(int requests, Duration period) {
        if (requests < 1 || period.toNanos() < requests) {
            throw new IllegalArgumentException("a rate needs at least one request, and a period");
        }
        return new HttpFilters(on, cors, Optional.of(new Rate(requests, period)), proxies);
    }

    /** Sets the addresses or networks, such as {@code 10.0.0.0/8}, whose {@code X-Forwarded-} headers are trusted. */
    public HttpFilters trustedProxies(List<String> networks) {
        return new HttpFilters(
                on, cors, rate, networks.stream().map(IpRange::parse).toList());
    }
}

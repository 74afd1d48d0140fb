package dev.lamina.client;

import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Calls a Lamina server. Immutable and thread-safe. It follows no redirect, and repeats no request by itself. */
public final class LaminaClient {
    /** We ask for lists as NDJSON and errors as problem details, because a server's envelope never wraps those. */
    private static final String PROBLEM = ", application/problem+json";

    private final String base;
    private final HttpClient http;
    private final Map<String, Supplier<String>> headers;
    private final Duration timeout;

    private LaminaClient(String base, HttpClient http, Map<String, Supplier<String>> headers, Duration timeout) {
        this.base = base;
        this.http = http;
        this.headers = headers;
        this.timeout = timeout;
    }

    /** @param base where the API is, such as {@code https://shop.example/api} */
    public static LaminaClient at(URI base) {
        return at(
                base,
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build());
    }

    /** Creates a client that uses your own HTTP client, for a proxy or for TLS settings. */
    public static LaminaClient at(URI base, HttpClient http) {
        return new LaminaClient(base.toString().replaceFirst("/$", ""), http, Map.of(), Duration.ofMinutes(1));
    }

    /** @param token is asked for each request, so it may renew itself */
    public LaminaClient bearer(Supplier<String> token) {
        return header("Authorization", () -> "Bearer " + token.get());
    }

    public LaminaClient apiKey(String key) {
        return header("X-API-Key", () -> key);
    }

    /** Sends a header with each request. */
    public LaminaClient header(String name, Supplier<String> value) {
        Map<String, Supplier<String>> more = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        more.putAll(headers);
        more.put(name, value);
        return new LaminaClient(base, http, more, timeout);
    }

    /** Sets how long to wait for an answer. By default a minute. */
    public LaminaClient timeout(Duration longest) {
        return new LaminaClient(base, http, headers, longest);
    }

    /** Returns a top-level resource, as documents. */
    public RemoteResource<ObjectValue> resource(String name) {
        return new RemoteResource<>(this, "/" + UrlBuilder.encode(name), document -> document, document -> document);
    }

    /** @param path with any query, encoded */
    HttpResponse<String> send(
            String method, String path, String accepted, Map<String, String> own, Optional<Value> body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path))
                .timeout(timeout)
                .method(
                        method,
                        body.map(value -> HttpRequest.BodyPublishers.ofString(value.toString()))
                                .orElseGet(HttpRequest.BodyPublishers::noBody));
        headers.forEach((name, value) -> request.setHeader(name, value.get()));
        body.ifPresent(any -> request.setHeader("Content-Type", "application/json"));
        own.forEach(request::setHeader);
        try {
            HttpResponse<String> response = http.send(
                    request.setHeader("Accept", accepted + PROBLEM).build(), HttpResponse.BodyHandlers.ofString());
            if (response.statusCode() / 100 != 2) {
                throw RemoteException.of(response);
            }
            return response;
        } catch (IOException failure) {
            throw RemoteException.unanswered(failure);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw RemoteException.unanswered(interrupted);
        }
    }
}

package dev.lamina.testkit.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.Api;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.HttpFilters;
import dev.lamina.http.RestService;
import dev.lamina.http.auth.Authentication;
import dev.lamina.storage.Caller;
import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Sends requests straight into a service. Immutable. A target is a path and a query, in which JSON needs no encoding. */
public final class TestClient {
    private final RestService service;
    private final Map<String, String> headers;

    private TestClient(RestService service, Map<String, String> headers) {
        this.service = service;
        this.headers = headers;
    }

    /** Creates a client that calls as an anonymous caller. */
    public static TestClient of(Api api) {
        return of(RestService.of(api));
    }

    /** Creates a client that calls as this caller, without a token. Each resource must have access rules. */
    public static TestClient of(Api api, Caller caller) {
        return of(RestService.of(
                api, Authentication.of(credentials -> Optional.of(caller)), HttpFilters.DEFAULT, HttpFeatures.DEFAULT));
    }

    /** Creates a client that goes through the service's own authentication, filters and features. */
    public static TestClient of(RestService service) {
        return new TestClient(service, Map.of());
    }

    /** Returns a client that sends this header with each request. */
    public TestClient with(String header, String value) {
        Map<String, String> more = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        more.putAll(headers);
        more.put(header, value);
        return new TestClient(service, more);
    }

    public TestAnswer get(String target) {
        return send("GET", target, new byte[0]);
    }

    public TestAnswer post(String target, String body) {
        return send("POST", target, body.getBytes(UTF_8));
    }

    public TestAnswer put(String target, String body) {
        return send("PUT", target, body.getBytes(UTF_8));
    }

    public TestAnswer patch(String target, String body) {
        return send("PATCH", target, body.getBytes(UTF_8));
    }

    public TestAnswer delete(String target) {
        return send("DELETE", target, new byte[0]);
    }

    public TestAnswer send(String method, String target, byte[] body) {
        if (!target.startsWith("/")) {
            throw new IllegalArgumentException("a target starts with /, and this does not: " + target);
        }
        String ascii = Pattern.compile("[^\\x00-\\x7f]+")
                .matcher(target)
                .replaceAll(text -> URLEncoder.encode(text.group(), UTF_8));
        Map<String, String> answered = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int status = service.answer(method, ascii, headers, body, answered::put, bytes);
        return new TestAnswer(method + " " + target, status, answered, bytes.toByteArray());
    }
}

package dev.lamina.http.internal.message;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import io.helidon.webserver.http.ServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Parses a request's path and query from the raw text. Helidon's own parser turns {@code %2F} into a separator and
 * drops what follows {@code ;}, but ids may contain both.
 *
 * @param mount the path that the service is registered at, without a trailing slash
 * @param segments the path segments after the mount, still encoded
 */
public record RequestTarget(String mount, List<String> segments, boolean trailingSlash, List<Parameter> parameters) {
    record Parameter(String name, String value) {}

    /** @param prefix the path prefix that a proxy removed */
    public static RequestTarget of(ServerRequest request, String prefix, Limits limits) {
        if (request.prologue().fragment().hasValue()) {
            throw new LaminaException(Failure.MALFORMED_REQUEST, "A # in the URL must be written %23");
        }
        List<String> mount = mount(request);
        String[] path = rawPath(request).split("/", mount.size() + 2);
        return parse(
                prefix
                        + mount.stream()
                                .map(segment -> "/" + PercentCoding.encode(segment))
                                .collect(Collectors.joining()),
                (path.length > mount.size() + 1 ? "/" + path[path.length - 1] : "") + "?"
                        + request.prologue().query().rawValue(),
                limits);
    }

    /** Returns the path without the scheme and host that a request line may have, so that it contains no password. */
    public static String rawPath(ServerRequest request) {
        String raw = request.prologue().uriPath().absolute().rawPath();
        return raw.startsWith("/") ? raw : raw.replaceFirst("^[^/]*//[^/]*", "");
    }

    /** @param text the path beneath the mount, and any query */
    public static RequestTarget parse(String mount, String text, Limits limits) {
        if (text.length() > limits.of(Limit.REQUEST_LINE_BYTES)) {
            throw ErrorReplies.uriTooLong(limits);
        }
        String[] halves = text.split("\\?", 2);
        List<String> path = List.of(halves[0].split("/", -1));
        List<String> segments = path.subList(1, path.size());
        boolean trailingSlash = !segments.isEmpty() && segments.getLast().isEmpty();
        List<Parameter> parameters = new ArrayList<>();
        for (String pair : (halves.length > 1 ? halves[1] : "").split("&", -1)) {
            String[] parts = pair.replace('+', ' ').split("=", 2);
            if (!pair.isEmpty()) {
                parameters.add(new Parameter(
                        PercentCoding.decode(parts[0]), parts.length == 1 ? "" : PercentCoding.decode(parts[1])));
            }
        }
        return new RequestTarget(
                mount, trailingSlash ? segments.subList(0, segments.size() - 1) : segments, trailingSlash, parameters);
    }

    public Optional<String> find(String name) {
        return parameters.stream()
                .filter(parameter -> parameter.name().equals(name))
                .map(Parameter::value)
                .findFirst();
    }

    RequestTarget without(String name) {
        return new RequestTarget(
                mount,
                segments,
                trailingSlash,
                parameters.stream()
                        .filter(parameter -> !parameter.name().equals(name))
                        .toList());
    }

    /** Returns the path segments that Helidon's routing consumed. */
    private static List<String> mount(ServerRequest request) {
        if (request.path().absolute().path().equals(request.path().path())) {
            return List.of();
        }
        List<String> whole = names(request.path().absolute().path());
        return whole.subList(
                0, Math.max(0, whole.size() - names(request.path().path()).size()));
    }

    private static List<String> names(String path) {
        return Stream.of(path.split("/", -1)).filter(name -> !name.isEmpty()).toList();
    }

    public static boolean isBasePath(String path) {
        return path.matches("(/[\\w~-][\\w.~-]*)*/?");
    }
}

package dev.lamina.http;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import io.helidon.webserver.http.ServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A request's path and query, parsed from the raw text. Helidon's own reading turns {@code %2F} into a separator and
 * drops what follows {@code ;}, and ids may hold both.
 *
 * @param mount the path that the service is registered at, with no slash at the end
 * @param segments those beneath the mount, still encoded
 */
record Target(String mount, List<String> segments, boolean trailingSlash, List<Parameter> parameters) {
    record Parameter(String name, String value) {}

    static Target of(ServerRequest request, Limits limits) {
        String path = request.prologue().uriPath().absolute().rawPath();
        String query = request.prologue().query().rawValue();
        if (path.length() + query.length() > limits.of(Limit.REQUEST_LINE_BYTES)) {
            throw Errors.uriTooLong(limits);
        }
        if (request.prologue().fragment().hasValue()) {
            throw new LaminaException(Failure.MALFORMED_REQUEST, "A # in the URL must be written %23");
        }
        List<String> mount = mount(request);
        List<String> all = Stream.of(path.replaceFirst("^https?://[^/]*", "").split("/", -1))
                .skip(1)
                .toList();
        List<String> segments = all.subList(Math.min(mount.size(), all.size()), all.size());
        boolean trailingSlash = !segments.isEmpty() && segments.getLast().isEmpty();
        List<Parameter> parameters = new ArrayList<>();
        for (String pair : query.split("&", -1)) {
            String[] parts = pair.replace('+', ' ').split("=", 2);
            if (!pair.isEmpty()) {
                parameters.add(new Parameter(
                        PercentCoding.decode(parts[0]), parts.length == 1 ? "" : PercentCoding.decode(parts[1])));
            }
        }
        return new Target(
                mount.stream()
                        .map(segment -> "/" + PercentCoding.encode(segment))
                        .collect(Collectors.joining()),
                trailingSlash ? segments.subList(0, segments.size() - 1) : segments,
                trailingSlash,
                parameters);
    }

    /** What routing took from the front of the path. */
    private static List<String> mount(ServerRequest request) {
        List<String> whole = names(request.path().absolute().path());
        return whole.subList(
                0, Math.max(0, whole.size() - names(request.path().path()).size()));
    }

    private static List<String> names(String path) {
        return Stream.of(path.split("/", -1)).filter(name -> !name.isEmpty()).toList();
    }
}

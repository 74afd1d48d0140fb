package dev.lamina.http.internal.stage;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.http.internal.blob.TusHandler;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.route.ServerRoute;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Implements the small HTTP stages, such as request ids, security headers and compression. */
public final class Stages {

    private static final Pattern PLAIN_ID = Pattern.compile("[\\w.:-]{1,100}");
    private static final List<String> OVERRIDES = List.of("PUT", "PATCH", "DELETE");

    private Stages() {}

    public static Reply requestIds(Request request, Function<Request, Reply> rest) {
        String id = request.headers()
                .find(RequestHeaders.REQUEST_ID)
                .filter(given -> PLAIN_ID.matcher(given).matches())
                .orElseGet(() ->
                        HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()));
        return rest.apply(request).with(RequestHeaders.REQUEST_ID, id);
    }

    public static Reply securityHeaders(Request request, Function<Request, Reply> rest) {
        Reply reply =
                rest.apply(request).with("X-Content-Type-Options", "nosniff").with("Referrer-Policy", "no-referrer");
        if (!reply.headers().has("Content-Security-Policy")) {
            reply = reply.with("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
        }
        return request.remoteClient().secure() ? reply.with("Strict-Transport-Security", "max-age=31536000") : reply;
    }

    public static Reply compression(Request request, Function<Request, Reply> rest) {
        Reply reply = rest.apply(request).varying("Accept-Encoding");
        return request.headers()
                .coding()
                .map(coding -> reply.withStyle(reply.style().coding(coding)))
                .orElse(reply);
    }

    public static Reply pretty(Request request, Function<Request, Reply> rest) {
        Reply reply = rest.apply(request.without("pretty"));
        return request.target()
                        .find("pretty")
                        .filter(value -> !value.matches("0|false"))
                        .isPresent()
                ? reply.withStyle(reply.style().indented())
                : reply;
    }

    public static Reply jsonp(Request request, Function<Request, Reply> rest) {
        Optional<String> callback = request.target().find("callback").filter(name -> request.isRead());
        if (callback.isEmpty()) {
            return rest.apply(request);
        }
        if (callback.get().length() > 100 || !callback.get().matches("[A-Za-z_$][\\w$]*(\\.[A-Za-z_$][\\w$]*)*")) {
            return ErrorReplies.reply(
                    LaminaException.invalidParameters(Issues.of("callback", "not the name of a JavaScript function")));
        }
        // Any site can include a script, and the browser would send along a login that it remembers.
        if (request.headers().find("Authorization").isPresent()
                || request.headers().find("Cookie").isPresent()) {
            return ErrorReplies.reply(new LaminaException(
                    Failure.FORBIDDEN, "JSONP requests may not have cookies or an Authorization header"));
        }
        Reply reply = rest.apply(request.without("callback"));
        return reply.withStyle(reply.style().callback(callback.get()));
    }

    public static Reply methodOverride(Request request, Function<Request, Reply> rest) {
        Optional<String> method = request.headers()
                .find(RequestHeaders.METHOD_OVERRIDE)
                .filter(any -> request.method().equals("POST"))
                // Tus may name other methods too, and its routes read the header themselves.
                .filter(named -> OVERRIDES.contains(named) || !TusHandler.isTusRequest(request));
        if (method.isPresent() && !OVERRIDES.contains(method.get())) {
            throw new LaminaException(
                    Failure.MALFORMED_REQUEST, "X-HTTP-Method-Override must be one of " + String.join(", ", OVERRIDES));
        }
        return rest.apply(method.map(request::method).orElse(request));
    }

    /** Health checks and monitors do not count as ordinary requests, so a busy server still shows that it is alive and busy. */
    public static Reply loadShedding(Request request, Function<Request, Reply> rest) {
        if (!ServerRoute.isForMonitors(request.target())) {
            request.permit().take();
        } else if (!ServerRoute.isHealthCheck(request.target())) {
            request.permit().takeForMonitor();
        }
        return rest.apply(request);
    }

    /** Turns an exception into an error reply, so that the outer stages add their headers to it. */
    public static Reply errors(Request request, Function<Request, Reply> rest) {
        return ErrorReplies.caught(() -> rest.apply(request));
    }
}

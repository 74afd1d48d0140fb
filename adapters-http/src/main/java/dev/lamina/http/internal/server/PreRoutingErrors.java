package dev.lamina.http.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.Envelope;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.http.internal.message.MediaType;
import dev.lamina.resource.Limits;
import io.helidon.http.DirectHandler;
import io.helidon.http.HeaderNames;
import io.helidon.http.ServerResponseHeaders;
import io.helidon.http.Status;
import io.helidon.webserver.http.DirectHandlers;
import org.jspecify.annotations.Nullable;

/** Formats the errors that Helidon answers before routing in the same way as Lamina's own. */
record PreRoutingErrors(Limits limits, Envelope envelope) implements DirectHandler {
    static DirectHandlers handlers(Limits limits, Envelope envelope) {
        DirectHandlers.Builder handlers = DirectHandlers.builder();
        for (EventType event : EventType.values()) {
            handlers.addHandler(event, new PreRoutingErrors(limits, envelope));
        }
        return handlers.build();
    }

    @Override
    public TransportResponse handle(
            TransportRequest request,
            EventType event,
            Status status,
            ServerResponseHeaders headers,
            @Nullable String message) {
        LaminaException failure = switch (status.code()) {
            case 413 -> ErrorReplies.bodyTooLarge(limits);
            case 414 -> ErrorReplies.uriTooLong(limits);
            case 501 -> new LaminaException(Failure.UNSUPPORTED, "The transfer coding is not supported");
            case 503 -> new LaminaException(Failure.UNAVAILABLE, "The server is busy");
            case 505 -> new LaminaException(Failure.UNSUPPORTED, "HTTP/1.0 cannot follow HTTP/1.1 on one connection");
            // Before routing, Helidon only reads the request, so any failure there is the client's.
            default ->
                new LaminaException(
                        Failure.MALFORMED_REQUEST,
                        "The request line or a header is malformed, or the headers are over 16 KiB");
        };
        Status answered = status.code() == 500 ? Status.BAD_REQUEST_400 : status;
        return TransportResponse.builder()
                .status(answered)
                .headers(headers)
                .header(DateHeader.now())
                .header(HeaderNames.CONTENT_TYPE, MediaType.JSON)
                .keepAlive(false)
                .entity(envelope.error(ErrorReplies.body(answered.code(), failure))
                        .toString()
                        .getBytes(UTF_8))
                .build();
    }
}

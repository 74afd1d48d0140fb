package dev.lamina.error;

import java.util.Locale;

/** Lists every way in which a call can fail. The error codes and the HTTP statuses never change. */
public enum Failure {
    MALFORMED_REQUEST(400),
    MALFORMED_BODY(400),
    UNAUTHENTICATED(401),
    FORBIDDEN(403),
    NOT_FOUND(404),
    METHOD_NOT_ALLOWED(405),
    NOT_ACCEPTABLE(406),
    DUPLICATE(409),
    REFERENCED(409),
    OFFSET_MISMATCH(409),
    PRECONDITION_FAILED(412),
    TOO_LARGE(413),
    URI_TOO_LONG(414),
    UNSUPPORTED_MEDIA_TYPE(415),
    RANGE_NOT_SATISFIABLE(416),
    INVALID_DOCUMENT(422),
    INVALID_PARAMETERS(422),
    INVALID_PATCH(422),
    IDEMPOTENCY_KEY_REUSED(422),
    TOO_MANY_REQUESTS(429),
    INTERNAL(500),
    UNSUPPORTED(501),
    UNAVAILABLE(503),
    DEADLINE_EXCEEDED(504);

    private final int status;

    Failure(int status) {
        this.status = status;
    }

    /** Returns the HTTP status. */
    public int status() {
        return status;
    }

    /** Returns the {@code error} of an error's body. */
    public String slug() {
        return name().toLowerCase(Locale.ROOT);
    }
}

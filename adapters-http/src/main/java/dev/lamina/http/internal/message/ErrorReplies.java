package dev.lamina.http.internal.message;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.internal.FailureLog;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.value.ObjectValue;
import io.helidon.http.Status;
import java.util.function.Supplier;

/** Builds error replies, which all have the same JSON structure. */
public final class ErrorReplies {

    private ErrorReplies() {}

    public static Reply caught(Supplier<Reply> work) {
        try {
            return work.get();
        } catch (LaminaException failure) {
            return reply(failure);
        } catch (OutOfMemoryError full) {
            return reply(new LaminaException(
                    Failure.UNAVAILABLE, "The server is out of memory; try again later, or ask for fewer items", full));
        } catch (RuntimeException | StackOverflowError bug) {
            return reply(new LaminaException(Failure.INTERNAL, "Internal Server Error", bug));
        }
    }

    public static Reply reply(LaminaException failure) {
        Failure kind = failure.failure();
        FailureLog.ofCall("A request", failure);
        Reply reply = Reply.of(kind.status(), body(kind.status(), failure))
                .withSubject(new Reply.Subject.Failed())
                .with("Cache-Control", "no-store");
        if (failure instanceof RetryLaterException later) {
            return reply.with(
                    "Retry-After", Math.max(1, Math.ceilDiv(later.after().toMillis(), 1000)));
        }
        return kind == Failure.UNAVAILABLE ? reply.with("Retry-After", 1) : reply;
    }

    public static ObjectValue body(int status, LaminaException failure) {
        ObjectValue body =
                ObjectValue.of("code", status, "error", failure.failure().slug(), "message", failure.getMessage());
        return failure.issues().isEmpty() ? body : body.with("issues", failure.issues());
    }

    /** Converts an error to the problem details format of RFC 9457. */
    static ObjectValue problem(ObjectValue error) {
        int status = (int) error.get("code").asLong();
        return ObjectValue.builder()
                .putAll(ObjectValue.of(
                                "type",
                                "about:blank",
                                "title",
                                Status.create(status).reasonPhrase(),
                                "status",
                                status,
                                "detail",
                                error.get("message"),
                                "error",
                                error.get("error"))
                        .members())
                .put("issues", error.find("issues"))
                .build();
    }

    public static LaminaException bodyTooLarge(Limits limits) {
        return new LaminaException(Failure.TOO_LARGE, "The body is " + limits.refusal(Limit.BODY_BYTES));
    }

    public static LaminaException uriTooLong(Limits limits) {
        return new LaminaException(
                Failure.URI_TOO_LONG, "The request line is " + limits.refusal(Limit.REQUEST_LINE_BYTES));
    }
}

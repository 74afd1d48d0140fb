package dev.lamina.client;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.query.json.Json;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Reports a call that the server refused or did not answer. For a failure without its own subclass, see {@link
 * #failure()}.
 */
public sealed class RemoteException extends LaminaException {
    /** 404. */
    public static final class NotFound extends RemoteException {
        private NotFound(Refusal refusal) {
            super(refusal);
        }
    }

    /** 401 or 403. */
    public static final class Denied extends RemoteException {
        private Denied(Refusal refusal) {
            super(refusal);
        }
    }

    /** 409: a value is taken, or the item is referred to. */
    public static final class Conflict extends RemoteException {
        private Conflict(Refusal refusal) {
            super(refusal);
        }
    }

    /** 412: the item no longer has the tag. */
    public static final class Stale extends RemoteException {
        private Stale(Refusal refusal) {
            super(refusal);
        }
    }

    /** 422. Its issues say what is wrong, and where. */
    public static final class Invalid extends RemoteException {
        private Invalid(Refusal refusal) {
            super(refusal);
        }
    }

    /** 429, 502, 503, 504, or no answer at all. A write may or may not have happened. */
    public static final class Unavailable extends RemoteException {
        private final Duration retryAfter;

        private Unavailable(Refusal refusal, Duration retryAfter) {
            super(refusal);
            this.retryAfter = retryAfter;
        }

        /** Returns the delay that the server asked for, or one second by default. */
        public Duration retryAfter() {
            return retryAfter;
        }
    }

    private record Refusal(Failure failure, String message, Issues issues) {}

    private RemoteException(Refusal refusal) {
        super(refusal.failure(), refusal.message(), refusal.issues());
    }

    static RemoteException unanswered(Exception cause) {
        RemoteException failure = new Unavailable(
                new Refusal(Failure.UNAVAILABLE, "No answer: " + cause, new Issues()), Duration.ofSeconds(1));
        failure.initCause(cause);
        return failure;
    }

    static RemoteException of(HttpResponse<String> response) {
        Refusal refusal = refusal(response.statusCode(), response.body());
        return switch (response.statusCode()) {
            case 401, 403 -> new Denied(refusal);
            case 404 -> new NotFound(refusal);
            case 409 -> new Conflict(refusal);
            case 412 -> new Stale(refusal);
            case 422 -> new Invalid(refusal);
            case 429, 502, 503, 504 ->
                new Unavailable(
                        refusal,
                        Duration.ofSeconds(response.headers()
                                .firstValue("Retry-After")
                                .filter(text -> text.matches("[0-9]{1,9}"))
                                .map(Long::parseLong)
                                .orElse(1L)));
            default -> new RemoteException(refusal);
        };
    }

    /** A proxy's error body has another structure, and a newer server may send error codes that we do not know. */
    private static Refusal refusal(int status, String body) {
        ObjectValue problem;
        try {
            problem = Json.read(body) instanceof ObjectValue object ? object : ObjectValue.EMPTY;
        } catch (LaminaException notJson) {
            problem = ObjectValue.EMPTY;
        }
        Value slug = problem.find("error");
        Failure failure = Stream.of(Failure.values())
                .filter(known -> Value.of(known.slug()).equals(slug))
                .findFirst()
                .or(() -> Stream.of(Failure.values())
                        .filter(known -> known.status() == (status == 502 ? 503 : status))
                        .findFirst())
                .orElse(Failure.INTERNAL);
        Issues issues = new Issues();
        if (problem.find("issues") instanceof ObjectValue named) {
            named.members()
                    .forEach((path, messages) -> (messages instanceof ListValue list
                                    ? list.elements()
                                    : List.of(messages))
                            .forEach(message -> issues.add(
                                    path, message instanceof StringValue text ? text.value() : message.toString())));
        }
        Value message = problem.has("detail") ? problem.get("detail") : problem.find("message");
        return new Refusal(
                failure, message instanceof StringValue text ? text.value() : "The server answered " + status, issues);
    }
}

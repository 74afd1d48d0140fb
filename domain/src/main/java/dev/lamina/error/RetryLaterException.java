package dev.lamina.error;

import java.time.Duration;

/** A refusal that knows when it is worth trying again. */
public final class RetryLaterException extends LaminaException {
    private final Duration after;

    public RetryLaterException(Failure failure, String message, Duration after) {
        super(failure, message);
        this.after = after;
    }

    public Duration after() {
        return after;
    }
}

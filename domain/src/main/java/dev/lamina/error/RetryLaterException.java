package dev.lamina.error;

import java.time.Duration;

/** Reports a refused call, together with the time to wait before trying again. */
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

package dev.lamina.error;

import java.util.List;
import java.util.Map;

/** Reports a failed call. The client receives its message and issues, but never its cause. */
public class LaminaException extends RuntimeException {
    private final Failure failure;
    private final Map<String, List<String>> issues;

    public LaminaException(Failure failure, String message) {
        this(failure, message, new Issues());
    }

    public LaminaException(Failure failure, String message, Issues issues) {
        super(message);
        this.failure = failure;
        this.issues = issues.asMap();
    }

    public LaminaException(Failure failure, String message, Throwable cause) {
        super(message, cause);
        this.failure = failure;
        this.issues = Map.of();
    }

    public static LaminaException invalidDocument(Issues issues) {
        return new LaminaException(Failure.INVALID_DOCUMENT, "Document contains error(s)", issues);
    }

    public static LaminaException invalidParameters(Issues issues) {
        return new LaminaException(Failure.INVALID_PARAMETERS, "URL parameters contain error(s)", issues);
    }

    public static LaminaException notFound() {
        return new LaminaException(Failure.NOT_FOUND, "Not Found");
    }

    public Failure failure() {
        return failure;
    }

    /** Returns the messages by dotted path or by parameter name. */
    public Map<String, List<String>> issues() {
        return issues;
    }

    @Override
    public String getLocalizedMessage() {
        return issues.isEmpty() ? String.valueOf(getMessage()) : getMessage() + ": " + issues;
    }
}

package dev.lamina.error;

/**
 * Reports that Lamina cannot start, for example because a database is unreachable. The message can be shown to a
 * person, and contains no password.
 */
public final class StartException extends RuntimeException {
    public StartException(String message) {
        super(message);
    }

    public StartException(String message, Throwable cause) {
        super(message, cause);
    }
}

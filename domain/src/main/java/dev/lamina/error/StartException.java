package dev.lamina.error;

/** The surroundings keep Lamina from starting. The message is complete, fit for a person, and holds no password. */
public final class StartException extends RuntimeException {
    public StartException(String message) {
        super(message);
    }

    public StartException(String message, Throwable cause) {
        super(message, cause);
    }
}

package dev.lamina.app.definition;

/** Reports wrong command-line arguments or a wrong definition. The user sees only the message. */
public final class UsageException extends IllegalArgumentException {
    public UsageException(String message) {
        super(message);
    }
}

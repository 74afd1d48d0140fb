package dev.lamina.app.definition;

/** A wrong call or definition. The message is all that the user is shown. */
public final class UsageException extends IllegalArgumentException {
    public UsageException(String message) {
        super(message);
    }
}

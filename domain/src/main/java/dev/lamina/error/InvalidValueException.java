package dev.lamina.error;

/** Refuses a value of the wrong type. The message becomes the issue, such as {@code not an integer}. */
public final class InvalidValueException extends RuntimeException {
    public InvalidValueException(String issue) {
        super(issue, null, false, false);
    }

    public String issue() {
        return String.valueOf(getMessage());
    }
}

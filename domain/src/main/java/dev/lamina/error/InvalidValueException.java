package dev.lamina.error;

/** Thrown by a type to refuse a value. The message becomes the issue, such as {@code not an integer}. */
public final class InvalidValueException extends RuntimeException {
    public InvalidValueException(String issue) {
        super(issue, null, false, false);
    }

    public String issue() {
        return String.valueOf(getMessage());
    }
}

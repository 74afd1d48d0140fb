package dev.lamina.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Replaces a driver's exception in the logged chain of causes, because a database's own message may quote a stored
 * value.
 */
public final class DatabaseException extends RuntimeException {
    private final String code;
    private final Throwable original;
    private boolean isConflict;

    /** @param words text that is safe to log beside the code; may be empty */
    public DatabaseException(String code, String words, Throwable original) {
        super(words.isEmpty() ? code + "; the database's own log has its message" : code + ": " + words);
        this.code = code;
        this.original = original;
    }

    /**
     * @param conflict whether the statement only lost to another transaction, which does not mean that the store is
     *     unhealthy
     */
    public DatabaseException ofConflict(boolean conflict) {
        isConflict = conflict;
        return this;
    }

    public static boolean isConflict(Throwable failure) {
        return causes(failure).anyMatch(cause -> cause instanceof DatabaseException own && own.isConflict);
    }

    String code() {
        return code;
    }

    /** Returns a failure and its causes, including the driver's exceptions that are kept out of logs. */
    public static Stream<Throwable> causes(Throwable failure) {
        List<Throwable> causes = new ArrayList<>();
        for (Throwable cause = failure;
                cause != null && !causes.contains(cause);
                cause = cause instanceof DatabaseException withholding ? withholding.original : cause.getCause()) {
            causes.add(cause);
        }
        return causes.stream();
    }
}

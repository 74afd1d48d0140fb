package dev.lamina.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Stands for a driver's failure among the causes that are logged, since a database's own message may quote a stored value. */
public final class DatabaseException extends RuntimeException {
    private final String code;
    private final Throwable original;
    private boolean isConflict;

    /** @param words what may be told beside the code; empty for nothing */
    public DatabaseException(String code, String words, Throwable original) {
        super(words.isEmpty() ? code + "; the database's own log has its message" : code + ": " + words);
        this.code = code;
        this.original = original;
    }

    /** @param conflict whether it only lost to another transaction, which tells nothing bad of the store */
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

    /** A failure and its causes, with those that are withheld. */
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

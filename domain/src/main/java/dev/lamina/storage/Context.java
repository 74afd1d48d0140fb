package dev.lamina.storage;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** What goes with each call to a store. Immutable. */
public final class Context {
    private final Caller caller;
    private final Mode mode;
    private final Deadline deadline;
    private final Map<Storage, Object> transactions;

    private Context(Caller caller, Mode mode, Deadline deadline, Map<Storage, Object> transactions) {
        this.caller = caller;
        this.mode = mode;
        this.deadline = deadline;
        this.transactions = transactions;
    }

    public static Context of(Caller caller, Mode mode, Deadline deadline) {
        return new Context(caller, mode, deadline, Map.of());
    }

    public Caller caller() {
        return caller;
    }

    /**
     * What the call does to the resource that it reaches. The find before a patch is an update; the finds for an embed,
     * an ancestor or a reference check are reads or lists; all that a cascade does is a delete.
     */
    public Mode mode() {
        return mode;
    }

    public Context mode(Mode other) {
        return other == mode ? this : new Context(caller, other, deadline, transactions);
    }

    public Deadline deadline() {
        return deadline;
    }

    /** For a {@link Storage}: the transaction that it put here. */
    public <T> Optional<T> transaction(Storage storage, Class<T> type) {
        return Optional.ofNullable(type.cast(transactions.get(storage)));
    }

    /** For a {@link Storage}: this context inside its transaction. */
    public Context inTransaction(Storage storage, Object transaction) {
        Map<Storage, Object> joined = new HashMap<>(transactions);
        joined.put(storage, transaction);
        return new Context(caller, mode, deadline, Map.copyOf(joined));
    }

    public boolean isInTransaction() {
        return !transactions.isEmpty();
    }

    /** This context, inside no transaction. */
    public Context outsideTransactions() {
        return of(caller, mode, deadline);
    }

    /** What a store throws for its driver's failure. The driver's words stay in the cause, which no client sees. */
    public LaminaException failure(Failure kind, Throwable cause) {
        if (kind == Failure.DEADLINE_EXCEEDED || (kind == Failure.INTERNAL && deadline.hasPassed())) {
            return new LaminaException(
                    Failure.DEADLINE_EXCEEDED,
                    String.valueOf(deadline.exceeded().getMessage()),
                    cause);
        }
        return new LaminaException(
                kind,
                switch (kind) {
                    case UNAVAILABLE -> "The store is not available";
                    case UNSUPPORTED -> "The store cannot do this";
                    case TOO_LARGE -> "This is too large for the store";
                    default -> "The store failed";
                },
                cause);
    }
}

package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** What goes with each call to a store. Immutable. */
public final class Context {
    private final Caller caller;
    private Deadline deadline;
    private Mode mode;
    private boolean related;
    private Map<Storage, Object> transactions = Map.of();
    private Map<Storage, Object> left = Map.of();
    private @Nullable Storage sole;
    private @Nullable ObjLongConsumer<Omission> omissionCounter;
    private Consumer<Runnable> afterCommit = Runnable::run;

    private Context(Caller caller, Mode mode, Deadline deadline) {
        this.caller = caller;
        this.mode = mode;
        this.deadline = deadline;
    }

    public static Context of(Caller caller, Mode mode, Deadline deadline) {
        return new Context(caller, mode, deadline);
    }

    public Caller caller() {
        return caller;
    }

    /** This context, with its deadline and transactions, for someone else. */
    public Context caller(Caller other) {
        return edit(other, copy -> {});
    }

    /** What the call does to the resource that it reaches. The find before a patch is an update. */
    public Mode mode() {
        return mode;
    }

    /** This context for a call that addresses the resource itself. */
    public Context mode(Mode other) {
        return mode(other, false);
    }

    private Context mode(Mode other, boolean throughAnother) {
        return edit(caller, copy -> {
            copy.mode = other;
            copy.related = throughAnother;
        });
    }

    /** Whether the resource is reached through another: for an embed, an ancestor, a reference check or a cascade. */
    public boolean isRelated() {
        return related;
    }

    @Internal
    public Context related(Mode other) {
        return mode(other, true);
    }

    public Deadline deadline() {
        return deadline;
    }

    public Context deadline(Deadline other) {
        return edit(caller, copy -> copy.deadline = other);
    }

    /** Runs the action once the transactions under way have committed, never if they do not; outside one, at once. */
    public void afterCommit(Runnable action) {
        afterCommit.accept(action);
    }

    /** Runs work in a transaction of each storage, taken in this order. */
    @Internal
    public <T> T atomically(List<Storage> storages, Function<Context, T> work) {
        if (storages.isEmpty()) {
            return work.apply(this);
        }
        List<Runnable> actions = new ArrayList<>();
        T result = storages.getFirst().transaction(this, inside -> {
            actions.clear();
            boolean begins = !isInTransaction() && inside.isInTransaction();
            return (begins ? inside.edit(caller, copy -> copy.afterCommit = actions::add) : inside)
                    .atomically(storages.subList(1, storages.size()), work);
        });
        actions.forEach(Runnable::run);
        return result;
    }

    /** This context, in which a write to any other storage is refused. */
    @Internal
    public Context confinedTo(Storage storage) {
        return edit(caller, copy -> copy.sole = storage);
    }

    @Internal
    public boolean mayWrite(Storage storage) {
        return sole == null || sole.equals(storage);
    }

    /** This context for a read of a whole resource, which wants to know how many rows are not served as they are. */
    @Internal
    public Context countingOmissions(ObjLongConsumer<Omission> counter) {
        return edit(caller, copy -> copy.omissionCounter = counter);
    }

    @Internal
    public Optional<ObjLongConsumer<Omission>> omissionCounter() {
        return Optional.ofNullable(omissionCounter);
    }

    /** For a {@link Storage}: the transaction that it put here. */
    public <T> Optional<T> transaction(Storage storage, Class<T> type) {
        return Optional.ofNullable(type.cast(transactions.get(storage)));
    }

    /** For a {@link Storage}: this context inside its transaction. */
    public Context inTransaction(Storage storage, Object transaction) {
        Map<Storage, Object> joined = new HashMap<>(transactions);
        joined.put(storage, transaction);
        return edit(caller, copy -> copy.transactions = Map.copyOf(joined));
    }

    public boolean isInTransaction() {
        return !transactions.isEmpty();
    }

    /** This context, inside no transaction. */
    @Internal
    public Context outsideTransactions() {
        Context outside = of(caller, mode, deadline);
        outside.left = transactions;
        return outside;
    }

    /** For a {@link Storage}: its transaction that {@link #outsideTransactions} left, whose connection is still taken. */
    @Internal
    public <T> Optional<T> leftTransaction(Storage storage, Class<T> type) {
        return Optional.ofNullable(type.cast(left.get(storage)));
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
                    case INVALID_DOCUMENT -> "This breaks a rule of the database";
                    case TOO_LARGE -> "This is too large for the store";
                    default -> "The store failed";
                },
                cause);
    }

    private Context edit(Caller who, Consumer<Context> change) {
        Context copy = new Context(who, mode, deadline);
        copy.related = related;
        copy.transactions = transactions;
        copy.left = left;
        copy.sole = sole;
        copy.omissionCounter = omissionCounter;
        copy.afterCommit = afterCommit;
        change.accept(copy);
        return copy;
    }
}

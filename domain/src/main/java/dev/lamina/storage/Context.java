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

/** Carries the caller, the mode, the deadline and the transactions of a call to a store. It is immutable. */
public final class Context {
    private final Caller caller;
    private Deadline deadline;
    private Mode mode;
    private boolean related;
    private Map<Storage, Object> transactions = Map.of();
    private Map<Storage, Object> left = Map.of();
    private @Nullable Storage sole;
    private @Nullable ObjLongConsumer<UnservableData> omissionCounter;
    private AnswerMemory answerMemory = AnswerMemory.UNLIMITED;
    private @Nullable EmbedReceiver embedReceiver;
    private boolean ignoresInserted;
    private boolean usesStoredTypes;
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

    /** Returns this context for another caller, with the same deadline and transactions. */
    public Context caller(Caller other) {
        return edit(other, copy -> {});
    }

    /** Returns what the call does to the resource. For example, the lookup before a patch has the update mode. */
    public Mode mode() {
        return mode;
    }

    /** Returns this context in another mode, for a call that addresses the resource directly. */
    public Context mode(Mode other) {
        return mode(other, false);
    }

    private Context mode(Mode other, boolean throughAnother) {
        return edit(caller, copy -> {
            copy.mode = other;
            copy.related = throughAnother;
        });
    }

    /** Tells whether the resource is reached through another: for an embed, an ancestor, a reference check or a cascade. */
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

    /**
     * Runs the action after the current transactions commit, and never if they roll back. Outside a transaction it runs
     * at once.
     */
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

    /** Returns a context in which a write to any other storage is refused. */
    @Internal
    public Context confinedTo(Storage storage) {
        return edit(caller, copy -> copy.sole = storage);
    }

    @Internal
    public boolean mayWrite(Storage storage) {
        return sole == null || sole.equals(storage);
    }

    /**
     * Returns this context with a counter that an export uses. A store calls it for each row of an existing table that
     * it must leave out or serve with a value missing.
     */
    @Internal
    public Context countingOmissions(ObjLongConsumer<UnservableData> counter) {
        return edit(caller, copy -> copy.omissionCounter = counter);
    }

    @Internal
    public Optional<ObjLongConsumer<UnservableData>> omissionCounter() {
        return Optional.ofNullable(omissionCounter);
    }

    @Internal
    public AnswerMemory answerMemory() {
        return answerMemory;
    }

    @Internal
    public Context answerMemory(AnswerMemory memory) {
        return edit(caller, copy -> copy.answerMemory = memory);
    }

    /** Returns where the items for a query's {@code Embeds} go. */
    @Internal
    public Optional<EmbedReceiver> embedReceiver() {
        return Optional.ofNullable(embedReceiver);
    }

    @Internal
    public Context embedReceiver(EmbedReceiver receiver) {
        return edit(caller, copy -> copy.embedReceiver = receiver);
    }

    /** Tells whether nobody looks at the result of an insert, so that a store need not read the stored items back. */
    @Internal
    public boolean ignoresInserted() {
        return ignoresInserted;
    }

    @Internal
    public Context ignoringInserted() {
        return edit(caller, copy -> copy.ignoresInserted = true);
    }

    /** Tells whether a store with its own type for instants reads and writes them as they are, and not as the layout has them. */
    @Internal
    public boolean usesStoredTypes() {
        return usesStoredTypes;
    }

    @Internal
    public Context usingStoredTypes() {
        return edit(caller, copy -> copy.usesStoredTypes = true);
    }

    /** Returns the transaction that a {@link Storage} put into this context. */
    public <T> Optional<T> transaction(Storage storage, Class<T> type) {
        return Optional.ofNullable(type.cast(transactions.get(storage)));
    }

    /** Returns this context inside a transaction of a {@link Storage}. */
    public Context inTransaction(Storage storage, Object transaction) {
        Map<Storage, Object> joined = new HashMap<>(transactions);
        joined.put(storage, transaction);
        return edit(caller, copy -> copy.transactions = Map.copyOf(joined));
    }

    public boolean isInTransaction() {
        return !transactions.isEmpty();
    }

    /** Returns this context without its transactions. */
    @Internal
    public Context outsideTransactions() {
        Context outside = of(caller, mode, deadline);
        outside.left = transactions;
        return outside;
    }

    /** Returns the storage's transaction that {@link #outsideTransactions} left, whose connection is still in use. */
    @Internal
    public <T> Optional<T> leftTransaction(Storage storage, Class<T> type) {
        return Optional.ofNullable(type.cast(left.get(storage)));
    }

    /**
     * Returns the exception that a store throws for a driver's failure. The driver's message stays in the cause, which
     * no client sees.
     */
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
        copy.answerMemory = answerMemory;
        copy.embedReceiver = embedReceiver;
        copy.ignoresInserted = ignoresInserted;
        copy.usesStoredTypes = usesStoredTypes;
        copy.afterCommit = afterCommit;
        change.accept(copy);
        return copy;
    }
}

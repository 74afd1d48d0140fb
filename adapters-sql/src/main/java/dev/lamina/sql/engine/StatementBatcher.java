package dev.lamina.sql.engine;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Combines concurrent calls into one SQL statement when the database is busy. A fixed number of statements, called
 * lanes, may run at once. A call that finds a free lane runs alone at once. Other calls queue, and the next free lane
 * runs them together. A call never joins a statement that has already been sent.
 */
public final class StatementBatcher<J, R> {
    private static final int MAX_BATCH_SIZE = 64;

    /**
     * Runs the jobs in one statement, all or none, and returns a result for each. In a batch, a null result means that
     * the job must be retried alone.
     */
    public interface Work<J, R> {
        List<? extends @Nullable R> run(Context context, List<J> jobs);
    }

    private final class Waiter {
        final Context context;
        final J job;
        final CountDownLatch done = new CountDownLatch(1);

        /** Only the first call of each future batch sets a timer, because timers cost a busy server a tenth of its time. */
        boolean watchesTime;

        /** A call that stopped queuing keeps its place, so that each batch still starts with a call that watches the time. */
        boolean hasLeft;

        @Nullable
        R result;

        @Nullable
        LaminaException failure;

        Waiter(Context context, J job) {
            this.context = context;
            this.job = job;
        }
    }

    private final Work<J, R> work;
    private final Deque<Waiter> queue = new ArrayDeque<>();
    private final long maxWaitNanos;
    private int freeLanes;

    /** @param timeout when a call has queued for this long, the queued calls assume a slow statement and run alone */
    StatementBatcher(int lanes, Duration timeout, Work<J, R> work) {
        this.maxWaitNanos = timeout.toNanos();
        this.freeLanes = lanes;
        this.work = work;
    }

    public R run(Context context, J job) {
        context.deadline().check();
        Waiter waiter = new Waiter(context, job);
        if (enter(waiter)) {
            try {
                return alone(waiter);
            } finally {
                List<Waiter> group = nextGroup();
                if (!group.isEmpty()) {
                    Thread.startVirtualThread(() -> serve(group));
                }
            }
        }
        await(waiter);
        if (waiter.failure != null) {
            throw waiter.failure;
        }
        return waiter.result != null ? waiter.result : alone(waiter);
    }

    synchronized int queued() {
        return queue.size();
    }

    private R alone(Waiter waiter) {
        return requireNonNull(work.run(waiter.context, List.of(waiter.job)).getFirst());
    }

    /** @return whether it got a lane; if not, it is in the queue */
    private synchronized boolean enter(Waiter waiter) {
        if (freeLanes == 0) {
            waiter.watchesTime = queue.size() % MAX_BATCH_SIZE == 0;
            queue.add(waiter);
            return false;
        }
        freeLanes--;
        return true;
    }

    /** Lets a queued call run alone. If it watched the time for others, all queued calls do, because they are behind the same slow statements. */
    private synchronized void stopQueuing(Waiter overdue) {
        if (!queue.contains(overdue)) {
            return;
        }
        if (overdue.watchesTime) {
            queue.forEach(waiter -> waiter.done.countDown());
            queue.clear();
        } else {
            overdue.hasLeft = true;
            overdue.done.countDown();
        }
    }

    /** Takes the queued calls as the next batch, or frees the lane if there are none. */
    private synchronized List<Waiter> nextGroup() {
        List<Waiter> group = new ArrayList<>();
        while (!queue.isEmpty() && group.size() < MAX_BATCH_SIZE) {
            group.add(queue.remove());
        }
        group.removeIf(waiter -> waiter.hasLeft);
        freeLanes += group.isEmpty() ? 1 : 0;
        return group;
    }

    /**
     * Once its job is in a batch, a caller must wait for the outcome even if it is interrupted. The batch has its own
     * deadline.
     */
    private void await(Waiter waiter) {
        boolean interrupted = false;
        long timeout =
                Math.min(maxWaitNanos, waiter.context.deadline().remaining().toNanos());
        boolean isTimed = waiter.watchesTime || timeout < maxWaitNanos;
        while (true) {
            try {
                if (isTimed && !waiter.done.await(timeout, TimeUnit.NANOSECONDS)) {
                    stopQueuing(waiter);
                }
                waiter.done.await();
                break;

            } catch (InterruptedException noted) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void serve(List<Waiter> first) {
        for (List<Waiter> group = first; !group.isEmpty(); group = nextGroup()) {
            try {
                together(group);
            } catch (RuntimeException | Error failure) {
                // A refused statement changed nothing, so each job is retried alone and only the faulty one fails.
                // After any other failure, such as a lost connection, the statement may have committed and must not be
                // repeated.
                if (!(failure instanceof LaminaException known) || known.failure() == Failure.UNAVAILABLE) {
                    Failure kind = failure instanceof LaminaException || failure instanceof OutOfMemoryError
                            ? Failure.UNAVAILABLE
                            : Failure.INTERNAL;
                    group.forEach(waiter -> waiter.failure = waiter.context.failure(kind, failure));
                }
            } finally {
                group.forEach(waiter -> waiter.done.countDown());
            }
        }
    }

    /** A batch gets half of the shortest remaining time among its calls, so that each can still be retried alone. */
    private void together(List<Waiter> group) {
        Context first = group.getFirst().context;
        Duration least = first.deadline().remaining();
        List<J> jobs = new ArrayList<>(group.size());
        for (Waiter waiter : group) {
            Duration remaining = waiter.context.deadline().remaining();
            least = remaining.compareTo(least) < 0 ? remaining : least;
            jobs.add(waiter.job);
        }
        List<? extends @Nullable R> results = work.run(
                Context.of(Caller.ANONYMOUS, first.mode(), Deadline.after(Duration.ofNanos(least.toNanos() / 2))),
                jobs);
        for (int i = 0; i < group.size(); i++) {
            group.get(i).result = results.get(i);
        }
    }
}

package dev.lamina.sql.engine;

import dev.lamina.storage.Deadline;
import java.time.Duration;

/**
 * Keeps one deadlock from causing a chain of further ones. PostgreSQL takes a second to detect a deadlock, and the
 * transactions that queue meanwhile form the next one. So for a while after a deadlock, a transaction waits only
 * briefly for a lock, and those that failed are retried one at a time.
 */
final class DeadlockLimiter {
    private static final Duration REMEMBERED = Duration.ofMinutes(1);
    private static final Duration FIRST_WAIT = Duration.ofMillis(10);
    /** A retried transaction waits this long for a lock, while the other retried ones wait behind it. */
    private static final Duration LOSERS_WAIT = Duration.ofSeconds(2);
    /** Work with a longer deadline, such as an import or a start, would lose too much by being retried. */
    private static final Duration LONGEST_REDONE = Duration.ofHours(1);

    private volatile Deadline over = Deadline.after(Duration.ZERO);

    void recordConflict() {
        over = Deadline.after(REMEMBERED);
    }

    /** Prepares a transaction that has just begun, and tells whether its lock waits are now limited. */
    boolean limit(Session session, Deadline deadline, boolean hasLost) {
        if (over.hasPassed() || deadline.remaining().compareTo(LONGEST_REDONE) > 0) {
            return false;
        }
        if (hasLost) {
            session.queue();
        }
        session.limitWaits(hasLost ? LOSERS_WAIT : FIRST_WAIT);
        return true;
    }
}

package dev.lamina.sql.engine;

import dev.lamina.storage.Deadline;
import java.time.Duration;

/**
 * PostgreSQL takes a second to find a deadlock, and those who have queued meanwhile then form the next. So for a while
 * after one, a transaction that meets a lock soon gives way, and those that have lost run one at a time.
 */
final class DeadlockLimiter {
    private static final Duration REMEMBERED = Duration.ofMinutes(1);
    private static final Duration FIRST_WAIT = Duration.ofMillis(10);
    /** The other losers wait as long. */
    private static final Duration LOSERS_WAIT = Duration.ofSeconds(2);
    /** Work that is given longer, such as an import or a start, would lose too much by beginning again. */
    private static final Duration LONGEST_REDONE = Duration.ofHours(1);

    private volatile Deadline over = Deadline.after(Duration.ZERO);

    void recordDeadlock() {
        over = Deadline.after(REMEMBERED);
    }

    /** Readies a transaction that has just begun, and tells whether its waits are now limited. */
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

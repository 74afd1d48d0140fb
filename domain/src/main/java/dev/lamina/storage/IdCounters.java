package dev.lamina.storage;

import dev.lamina.Internal;
import java.util.List;

/**
 * Counts the serial ids of a storage's resources, for all servers and later starts. A counter only goes up, and outlives its items.
 * It exists once it has been advanced.
 */
@Internal
public interface IdCounters {
    /** Returns the greatest number that a layout's counter has given or passed. It creates nothing, and is 0 without a counter. */
    long last(Layout layout);

    /** Makes all later numbers greater than this one. */
    void advance(Context context, Layout layout, long passed);

    /**
     * Returns new numbers in ascending order. Callers in a transaction do not keep each other waiting, unless the store has only one
     * writer at a time. If that transaction rolls back, the numbers may be given again.
     */
    List<Long> take(Context context, Layout layout, int count);
}

package dev.lamina.storage;

import dev.lamina.Internal;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjLongConsumer;

/**
 * Reports the values and rows that a store cannot serve. They go to the call's counter if it has one, as an export
 * does, and otherwise once to the log.
 */
@Internal
public final class UnservableDataLog {
    private static final System.Logger LOG = System.getLogger(UnservableDataLog.class.getName());

    private final Set<UnservableData> logged = ConcurrentHashMap.newKeySet();

    public void report(Context context, UnservableData omission, long rows) {
        Optional<ObjLongConsumer<UnservableData>> counter = context.omissionCounter();
        if (counter.isPresent()) {
            counter.get().accept(omission, rows);
        } else if (logged.add(omission)) {
            LOG.log(System.Logger.Level.WARNING, omission.describe("some rows"));
        }
    }
}

package dev.lamina.storage;

import dev.lamina.Internal;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjLongConsumer;

/** Reports what one store cannot serve: to the call that counts it, as an export does, or else once to the log. */
@Internal
public final class OmissionLog {
    private static final System.Logger LOG = System.getLogger(OmissionLog.class.getName());

    private final Set<Omission> logged = ConcurrentHashMap.newKeySet();

    public void report(Context context, Omission omission, long rows) {
        Optional<ObjLongConsumer<Omission>> counter = context.omissionCounter();
        if (counter.isPresent()) {
            counter.get().accept(omission, rows);
        } else if (logged.add(omission)) {
            LOG.log(System.Logger.Level.WARNING, omission.describe("some rows"));
        }
    }
}

package dev.lamina.http.internal.limit;

import dev.lamina.internal.PeriodicTask;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** How long one connection's thread may still wait for its client. Helidon's sockets have no timeouts, but an interrupt closes them. */
public final class ClientTimeout {
    private static final Duration TICK = Duration.ofMillis(250);
    private static final int BYTES_PER_WAIT = 1 << 16;
    private static final Set<ClientTimeout> ALL = ConcurrentHashMap.newKeySet();
    private static final ThreadLocal<ClientTimeout> OWN = ThreadLocal.withInitial(() -> {
        ClientTimeout made = new ClientTimeout();
        ALL.add(made);
        return made;
    });

    static {
        PeriodicTask.start("lamina-clients", TICK, () -> {
            ALL.removeIf(each -> !each.thread.isAlive());
            ALL.forEach(ClientTimeout::enforce);
        });
    }

    private final Thread thread = Thread.currentThread();
    /** Whether it is told of each request on the connection, which may be for another service. */
    private boolean listens;

    private boolean waiting;
    private boolean interrupted;
    private long due;

    private ClientTimeout() {}

    public static ClientTimeout ofThread() {
        return OWN.get();
    }

    /** After a request's line. */
    public void awaitHeaders(Duration allowed) {
        listens = true;
        begin(allowed);
    }

    /** After an answer. */
    public void awaitRequest(Duration allowed) {
        if (listens) {
            begin(allowed);
        } else {
            end();
        }
    }

    public synchronized void begin(Duration allowed) {
        waiting = true;
        due = System.nanoTime() + allowed.toNanos();
    }

    /** The interrupt must not reach what the thread does next, such as a call to a store. */
    public synchronized void end() {
        waiting = false;
        if (interrupted) {
            interrupted = false;
            Thread.interrupted();
        }
    }

    private synchronized void enforce() {
        if (waiting && System.nanoTime() - due > 0) {
            waiting = false;
            interrupted = true;
            thread.interrupt();
        }
    }

    /** Each part of a long answer has the whole time. */
    public static OutputStream renewing(OutputStream out, Duration allowed) {
        return new FilterOutputStream(out) {
            @Override
            public void write(byte[] bytes, int from, int count) throws IOException {
                for (int done = 0; done < count; done += BYTES_PER_WAIT) {
                    ofThread().begin(allowed);
                    out.write(bytes, from + done, Math.min(BYTES_PER_WAIT, count - done));
                }
            }
        };
    }
}

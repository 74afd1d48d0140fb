package dev.lamina.http.internal.limit;

import dev.lamina.internal.PeriodicTask;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Closes a connection whose client is too slow. Helidon's sockets have no timeouts, so this interrupts the connection's
 * thread, which closes the socket.
 */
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
    /** Tells whether the listener reports each request on this connection, including requests for other services. */
    private boolean hasListener;

    private boolean waiting;
    private boolean interrupted;
    private long due;

    private ClientTimeout() {}

    public static ClientTimeout ofThread() {
        return OWN.get();
    }

    /** Starts the timeout for the headers, after the request line has arrived. */
    public void awaitHeaders(Duration allowed) {
        hasListener = true;
        begin(allowed);
    }

    /** Starts the timeout for the next request, after an answer has been sent. */
    public void awaitRequest(Duration allowed) {
        if (hasListener) {
            begin(allowed);
        } else {
            end();
        }
    }

    public synchronized void begin(Duration allowed) {
        waiting = true;
        due = System.nanoTime() + allowed.toNanos();
    }

    /** Stops the timeout. An interrupt must not reach the thread's next work, such as a call to a store. */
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

    /** Restarts the timeout for each part of a long answer. */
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

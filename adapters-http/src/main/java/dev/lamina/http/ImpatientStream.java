package dev.lamina.http;

import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Ends a write that the client does not take in time. Sockets have no timeout for that, but an interrupt closes them. */
final class ImpatientStream extends OutputStream {
    private static final ScheduledThreadPoolExecutor TIMER = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().daemon().name("lamina-clients").factory());
    private static final int BYTES_PER_WAIT = 1 << 16;

    static {
        TIMER.setRemoveOnCancelPolicy(true);
    }

    private interface Write {
        void run() throws IOException;
    }

    private final OutputStream out;
    private final Duration patience;

    ImpatientStream(OutputStream out, Duration patience) {
        this.out = out;
        this.patience = patience;
    }

    @Override
    public void write(int octet) throws IOException {
        inTime(() -> out.write(octet));
    }

    @Override
    public void write(byte[] bytes, int from, int count) throws IOException {
        for (int done = 0; done < count; done += BYTES_PER_WAIT) {
            int start = done;
            inTime(() -> out.write(bytes, from + start, Math.min(BYTES_PER_WAIT, count - start)));
        }
    }

    @Override
    public void close() throws IOException {
        inTime(out::close);
    }

    private void inTime(Write write) throws IOException {
        Future<?> alarm = TIMER.schedule(Thread.currentThread()::interrupt, patience.toMillis(), TimeUnit.MILLISECONDS);
        try {
            write.run();
        } finally {
            alarm.cancel(false);
        }
    }
}

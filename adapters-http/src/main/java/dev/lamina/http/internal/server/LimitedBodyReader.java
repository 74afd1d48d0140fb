package dev.lamina.http.internal.server;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.codec.Payload;
import dev.lamina.http.internal.limit.ClientTimeout;
import dev.lamina.http.internal.limit.LoadShedder;
import dev.lamina.http.internal.message.DecodedBody;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.internal.BulkInputStream;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.storage.Deadline;
import io.helidon.http.HeaderNames;
import io.helidon.http.RequestException;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.webserver.http.ServerRequest;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the bytes of a request's body, and enforces the limits on its size, time and memory. */
public final class LimitedBodyReader implements DecodedBody.Source {

    private static final int MIN_BYTES_PER_SECOND = 32 * 1024;

    private final ServerRequest request;
    private final Limits limits;
    private final LoadShedder.Permit permit;
    private boolean brokenOff;
    private boolean touched;

    public LimitedBodyReader(ServerRequest request, Limits limits, LoadShedder.Permit permit) {
        this.permit = permit;
        this.request = request;
        this.limits = limits;
    }

    /**
     * Tells whether reading stopped partway, or the unread rest is too large to skip. The connection must then be
     * closed.
     */
    public boolean isBrokenOff() {
        return brokenOff
                || (!touched
                        && request.content().hasEntity()
                        && request.headers().contentLength().orElse(Long.MAX_VALUE) > maxBytesToDrain(limits));
    }

    /** Reads a body that nobody has read. Closing a socket with unread bytes resets it, and the client may lose the answer. */
    public void discard() {
        if (!touched && request.content().hasEntity() && !request.headers().contains(HeaderNames.EXPECT)) {
            ClientTimeout.ofThread().begin(limits.clientTimeout());
            try {
                request.content().consume();
            } catch (RuntimeException gone) {
                throw new CloseConnectionException("the client did not send the whole body", gone);
            } finally {
                ClientTimeout.ofThread().end();
            }
        }
    }

    /** A slightly oversized body is read to its end, so that a client which is still sending receives the error. */
    static long maxBytesToDrain(Limits limits) {
        return 4L * limits.of(Limit.BODY_BYTES);
    }

    /**
     * The stream reads nothing until its own first read, so a client that waits for 100 Continue is not asked early.
     */
    @Override
    public InputStream stream() {
        return new BulkInputStream() {
            private @Nullable InputStream open;
            private long left = request.headers().contains(HeaderNames.CONTENT_ENCODING)
                    ? -1
                    : request.headers().contentLength().orElse(-1);

            @Override
            public int read(byte[] into, int from, int most) throws IOException {
                ClientTimeout.ofThread().begin(limits.clientTimeout());
                try {
                    touched = true;
                    InputStream stream = open != null
                            ? open
                            : request.content().hasEntity() ? request.content().inputStream() : nullInputStream();
                    open = stream;
                    brokenOff = true;
                    int read = requireNonNull(stream).read(into, from, most);
                    left -= Math.max(0, read);
                    brokenOff = read >= 0 && left != 0;
                    return read;
                } catch (LaminaException refusal) {
                    throw refusal;
                } catch (RuntimeException failure) {
                    throw new IOException(failure);
                } finally {
                    ClientTimeout.ofThread().end();
                }
            }
        };
    }

    @Override
    public byte[] bytes() {
        int most = limits.of(Limit.BODY_BYTES);
        if (request.headers().contentLength().orElse(0) > most) {
            throw ErrorReplies.bodyTooLarge(limits);
        }
        if (!request.content().hasEntity()) {
            return new byte[0];
        }
        touched = true;
        brokenOff = true;
        byte[] bytes;
        try {
            ClientTimeout.ofThread().begin(limits.clientTimeout());
            InputStream stream = request.content().inputStream();
            bytes = read(stream, most + 1);
            if (bytes.length <= most) {
                stream.close();
                brokenOff = false;
            }
        } catch (LaminaException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException failure) {
            boolean tooLarge =
                    failure instanceof RequestException early && early.status().code() == Failure.TOO_LARGE.status();
            throw tooLarge
                    ? ErrorReplies.bodyTooLarge(limits)
                    : Payload.malformed("it is cut short, or wrongly chunked or compressed");
        } finally {
            ClientTimeout.ofThread().end();
        }
        if (brokenOff) {
            throw ErrorReplies.bodyTooLarge(limits);
        }
        return bytes;
    }

    /** If the body is refused, its rest is skipped so that the client receives the error. */
    private byte[] read(InputStream stream, int most) throws IOException {
        Metered metered = new Metered(stream);
        try {
            return metered.readNBytes(most);
        } catch (LaminaException refusal) {
            metered.charges = false;
            byte[] ignored = new byte[1 << 13];
            while (metered.received < most && metered.read(ignored) >= 0) {}
            throw refusal;
        }
    }

    /** Reserves memory for each byte of a buffered body as it arrives, and refuses a body that arrives too slowly. */
    private final class Metered extends BulkInputStream {
        private final InputStream stream;
        private final Deadline first = Deadline.after(limits.clientTimeout());
        private long received;
        private boolean charges = true;

        Metered(InputStream stream) {
            this.stream = stream;
        }

        @Override
        public int read(byte[] into, int from, int count) throws IOException {
            Duration earned = first.remaining().plusMillis(received * 1000 / MIN_BYTES_PER_SECOND);
            if (earned.isNegative()) {
                throw new IOException("the body comes too slowly");
            }
            ClientTimeout.ofThread().begin(Collections.min(List.of(earned, limits.clientTimeout())));
            int read = stream.read(into, from, count);
            received += Math.max(0, read);
            // Each byte counts twice, because joining the pieces copies them.
            permit.reserveMemory(charges ? 2L * Math.max(0, read) : 0);
            return read;
        }
    }
}

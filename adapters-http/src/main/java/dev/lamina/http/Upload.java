package dev.lamina.http;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.codec.Payload;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import io.helidon.http.HeaderNames;
import io.helidon.http.RequestException;
import io.helidon.webserver.http.ServerRequest;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** The bytes of a request's body, read within the limits. */
final class Upload {

    private static final int LEAST_BYTES_PER_SECOND = 32 * 1024;

    private final ServerRequest request;
    private final Limits limits;
    private boolean brokenOff;
    private boolean touched;

    Upload(ServerRequest request, Limits limits) {
        this.request = request;
        this.limits = limits;
    }

    /** Whether reading stopped part of the way, or the rest is too much to pass over. The connection is then of no further use. */
    boolean isBrokenOff() {
        return brokenOff
                || (!touched
                        && request.content().hasEntity()
                        && request.headers().contentLength().orElse(Long.MAX_VALUE) > drained(limits));
    }

    /** A body that is somewhat too large is read to its end, so that a client still sending can hear the refusal. */
    static long drained(Limits limits) {
        return 4L * limits.of(Limit.BODY_BYTES);
    }

    /** It begins to read, and so to ask for a body that waits for that, only at its own first read. */
    InputStream stream() {
        return new InputStream() {
            private @Nullable InputStream open;
            private long left = request.headers().contains(HeaderNames.CONTENT_ENCODING)
                    ? -1
                    : request.headers().contentLength().orElse(-1);

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] into, int from, int most) throws IOException {
                Patience.ofThread().begin(limits.clientTimeout());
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
                    Patience.ofThread().end();
                }
            }
        };
    }

    byte[] bytes() {
        int most = limits.of(Limit.BODY_BYTES);
        if (request.headers().contentLength().orElse(0) > most) {
            throw Errors.bodyTooLarge(limits);
        }
        if (!request.content().hasEntity()) {
            return new byte[0];
        }
        touched = true;
        brokenOff = true;
        byte[] bytes;
        // A body that is held in memory must not keep its place among the requests by trickling.
        long expected = request.headers().contentLength().orElse(most);
        Patience.ofThread().begin(limits.clientTimeout().plusSeconds(expected / LEAST_BYTES_PER_SECOND));
        try {
            InputStream stream = request.content().inputStream();
            bytes = stream.readNBytes(most + 1);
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
                    ? Errors.bodyTooLarge(limits)
                    : Payload.malformed("it is cut short, or wrongly chunked or compressed");
        } finally {
            Patience.ofThread().end();
        }
        if (brokenOff) {
            throw Errors.bodyTooLarge(limits);
        }
        return bytes;
    }
}

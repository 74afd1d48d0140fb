package dev.lamina.http.internal.server;

import dev.lamina.http.internal.limit.ClientTimeout;
import dev.lamina.http.internal.message.EncodedReply;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.internal.FailureLog;
import io.helidon.http.Method;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.webserver.ServerConnectionException;
import io.helidon.webserver.http.RoutingResponse;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Writes a reply: a small one in one piece, and a large one in chunks as it is encoded. */
public final class ReplyWriter extends OutputStream {
    private static final int LARGEST_IN_ONE_PIECE = 256 * 1024;

    private final ServerResponse response;
    private final boolean headOnly;
    private final Duration timeout;
    private final Runnable encoded;
    private HeldBytes held = new HeldBytes();

    private @Nullable OutputStream stream;
    private long length;

    /** Whether a large body is only counted for now, to be encoded again once its length is known. */
    private boolean measuring;
    /** Holds the Content-Length that was sent, or -1. */
    private long promised = -1;

    /**
     * @param timeout the time allowed for each part of the answer, and then for the next request
     * @param encoded runs at least once before the answer's last bytes are sent, because the client may then send its
     *     next request at once
     */
    public ReplyWriter(ServerRequest request, ServerResponse response, Duration timeout, Runnable encoded) {
        this.response = response;
        this.headOnly = request.prologue().method().equals(Method.HEAD);
        this.timeout = timeout;
        this.encoded = encoded;
    }

    public void send(Reply reply) {
        ClientTimeout.ofThread().begin(timeout);
        try {
            response.status(reply.status());
            response.headers().setIfAbsent(DateHeader.now());
            EncodedReply encoding = new EncodedReply(reply);
            // A filter of the server's may have set Vary already.
            encoding.forEachHeader((name, value) -> response.headers().add(RequestHeaders.name(name), value));
            if (encoding.hasBody() && !(headOnly && encoding.hasLength())) {
                promised = encoding.hasLength() ? encoding.length() : -1;
                measuring = !headOnly && promised < 0 && Http10Translator.isInUse();
                encoding.writeTo(this);
                if (isOnlyMeasured(length)) {
                    writeWithLength(encoding);
                }
            } else {
                encoded.run();
                response.send();
            }
        } catch (UncheckedIOException | ServerConnectionException gone) {
            throw new CloseConnectionException("the client did not read the answer in time", gone);
        } catch (RuntimeException | OutOfMemoryError halfway) {
            // The status may have been sent already, so closing the connection is the only safe way to tell the client.
            FailureLog.log("An answer could not be completed", halfway);
            throw new CloseConnectionException("the answer could not be completed", halfway);
        } finally {
            ClientTimeout.ofThread().awaitRequest(timeout);
        }
    }

    /** HTTP/1.0 has no chunks, and without a length its client could not tell a whole answer from one that was cut off. */
    private void writeWithLength(EncodedReply encoding) {
        response.contentLength(length);
        promised = length;
        length = 0;
        measuring = false;
        held.reset();
        encoding.writeTo(this);
    }

    public long bodyBytes() {
        return headOnly ? 0 : length;
    }

    @Override
    public void write(int octet) throws IOException {
        write(new byte[] {(byte) octet}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int count) throws IOException {
        if (!headOnly && !isOnlyMeasured(length + count)) {
            if (stream == null && Math.max(promised, length + count) > LARGEST_IN_ONE_PIECE) {
                stream = ClientTimeout.renewing(response.outputStream(), timeout);
                held.writeTo(stream);
                held = new HeldBytes();
            }
            if (length + count == promised) {
                encoded.run();
            }
            (stream == null ? held : stream).write(bytes, from, count);
        }
        length += count;
    }

    @Override
    public void close() throws IOException {
        if (isOnlyMeasured(length)) {
            return;
        }
        encoded.run();
        if (stream != null) {
            stream.close();
            // Helidon sends the last chunk only if the handler returns, and ours throws to close a connection.
            if (response instanceof RoutingResponse routed) {
                routed.commit();
            }
        } else {
            response.contentLength(length);
            held.send(response);
        }
    }

    private boolean isOnlyMeasured(long bytes) {
        return measuring && bytes > LARGEST_IN_ONE_PIECE;
    }

    /** Collects a small body, and sends it without another copy. */
    private static final class HeldBytes extends ByteArrayOutputStream {
        HeldBytes() {
            super(0);
        }

        void send(ServerResponse response) {
            response.send(buf, 0, count);
        }
    }
}

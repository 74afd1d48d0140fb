package dev.lamina.http;

import io.helidon.http.Method;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Writes a reply: a small one in one piece, and a large one in chunks as it is encoded. */
final class ReplyWriter extends OutputStream {
    private static final int LARGEST_IN_ONE_PIECE = 256 * 1024;

    private final ServerResponse response;
    private final boolean headOnly;
    private final Duration patience;
    private final ByteArrayOutputStream held = new ByteArrayOutputStream(0);
    private @Nullable OutputStream stream;
    private long length;

    private ReplyWriter(ServerResponse response, boolean headOnly, Duration patience) {
        this.patience = patience;
        this.response = response;
        this.headOnly = headOnly;
    }

    /** @param patience for each part of it, and then for the next request */
    static void write(Reply reply, ServerRequest request, ServerResponse response, Duration patience) {
        Patience.ofThread().begin(patience);
        response.status(reply.status());
        Encoding encoding = new Encoding(reply);
        // A filter of the server's may have set Vary already.
        encoding.forEachHeader((name, value) -> response.headers().add(RequestHeaders.name(name), value));
        boolean headOnly = request.prologue().method().equals(Method.HEAD);
        if (encoding.hasBody() && !(headOnly && encoding.hasLength())) {
            encoding.writeTo(
                    encoding.hasLength()
                            ? Patience.renewing(response.outputStream(), patience)
                            : new ReplyWriter(response, headOnly, patience));
        } else {
            response.send();
        }
    }

    @Override
    public void write(int octet) throws IOException {
        write(new byte[] {(byte) octet}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int count) throws IOException {
        length += count;
        if (headOnly || count == 0) {
            return;
        }
        if (stream == null && length > LARGEST_IN_ONE_PIECE) {
            stream = Patience.renewing(response.outputStream(), patience);
            held.writeTo(stream);
        }
        (stream == null ? held : stream).write(bytes, from, count);
    }

    @Override
    public void close() throws IOException {
        if (stream != null) {
            stream.close();
        } else {
            response.contentLength(length);
            response.send(held.toByteArray());
        }
    }
}

package dev.lamina.http;

import dev.lamina.query.json.Json;
import io.helidon.http.HeaderNames;
import io.helidon.http.Method;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Writes a reply: a small one in one piece, and a large one in chunks as it is encoded. */
final class ReplyWriter extends OutputStream {
    private static final int LARGEST_IN_ONE_PIECE = 256 * 1024;

    private final ServerResponse response;
    private final boolean headOnly;
    private final ByteArrayOutputStream held = new ByteArrayOutputStream(1024);
    private @Nullable OutputStream stream;
    private long length;

    private ReplyWriter(ServerResponse response, boolean headOnly) {
        this.response = response;
        this.headOnly = headOnly;
    }

    static void write(Reply reply, ServerRequest request, ServerResponse response) {
        response.status(reply.status());
        reply.headers().forEach(response::header);
        if (reply.body().isEmpty()) {
            response.send();
            return;
        }
        response.header(HeaderNames.CONTENT_TYPE, MediaType.JSON);
        try (ReplyWriter writer =
                new ReplyWriter(response, request.prologue().method().equals(Method.HEAD))) {
            Json.write(reply.body().get(), writer);
        } catch (IOException gone) {
            throw new UncheckedIOException(gone);
        }
    }

    @Override
    public void write(int octet) throws IOException {
        write(new byte[] {(byte) octet}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int count) throws IOException {
        length += count;
        if (headOnly) {
            return;
        }
        if (stream == null && length > LARGEST_IN_ONE_PIECE) {
            stream = response.outputStream();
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

package dev.lamina.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.query.json.Json;
import dev.lamina.value.Sizes;
import io.helidon.http.HeaderNames;
import io.helidon.http.Method;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes a reply: a small one in one piece, and a large one in chunks as it is encoded. */
final class ReplyWriter extends OutputStream {
    private static final int LARGEST_IN_ONE_PIECE = 256 * 1024;
    private static final int LEAST_COMPRESSED = 1024;

    private final ServerResponse response;
    private final boolean headOnly;
    private final ByteArrayOutputStream held = new ByteArrayOutputStream(0);
    private @Nullable OutputStream stream;
    private long length;

    private ReplyWriter(ServerResponse response, boolean headOnly) {
        this.response = response;
        this.headOnly = headOnly;
    }

    static void write(Reply reply, ServerRequest request, ServerResponse response) {
        response.status(reply.status());
        // A filter of the server's may have set Vary already.
        reply.headers()
                .members()
                .forEach((name, value) -> response.headers().add(HeaderNames.create(name), value.asString()));
        if (reply.body().isEmpty()) {
            response.send();
            return;
        }
        Reply.Style style = reply.style();
        Optional<String> coding =
                style.coding().filter(any -> Sizes.weight(reply.body().get()) >= LEAST_COMPRESSED);
        coding.ifPresent(name -> response.header(HeaderNames.CONTENT_ENCODING, name));
        response.header(
                HeaderNames.CONTENT_TYPE,
                style.callback().isPresent() ? "text/javascript; charset=utf-8" : MediaType.JSON);
        OutputStream plain =
                new ReplyWriter(response, request.prologue().method().equals(Method.HEAD));
        try (OutputStream out = coding.isEmpty()
                ? plain
                : coding.get().equals("gzip") ? new GZIPOutputStream(plain) : new DeflaterOutputStream(plain)) {
            // The comment keeps the callback's name from being the file's first bytes, by which plug-ins tell its type.
            out.write(
                    style.callback().map(name -> "/**/" + name + "(").orElse("").getBytes(UTF_8));
            Json.write(reply.body().get(), out, style.pretty());
            out.write(style.callback().map(name -> ");").orElse("").getBytes(UTF_8));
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
        if (headOnly || count == 0) {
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

package dev.lamina.http.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.http.codec.Codec;
import dev.lamina.value.ValueSizes;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;

/** Encodes a reply's body to bytes, and provides the headers that describe them. */
public record EncodedReply(Reply reply) {
    private static final int MIN_COMPRESSED = 1024;

    public boolean hasBody() {
        return reply.body().isPresent() || (reply.subject() instanceof Reply.Subject.Bytes && reply.status() != 304);
    }

    /** Tells whether the length is known in advance. Such a body is sent without compression. */
    public boolean hasLength() {
        return reply.headers().has("Content-Length");
    }

    public long length() {
        return Long.parseLong(reply.headers().get("Content-Length").asString());
    }

    public void forEachHeader(BiConsumer<String, String> action) {
        reply.headers().members().forEach((name, value) -> action.accept(name, value.asString()));
        if (hasBody()) {
            coding().ifPresent(name -> action.accept("Content-Encoding", name));
            action.accept(
                    "Content-Type",
                    reply.subject() instanceof Reply.Subject.Bytes bytes
                            ? bytes.type()
                            : reply.style().callback().isPresent()
                                    ? "text/javascript; charset=utf-8"
                                    : reply.style().format().type()
                                            + (reply.style().format().codec().readsCharsets()
                                                    ? "; charset=utf-8"
                                                    : ""));
        }
    }

    private Optional<String> coding() {
        return reply.style()
                .coding()
                .filter(any -> !hasLength())
                .filter(any -> reply.body()
                        .filter(body -> ValueSizes.weighsLessThan(body, MIN_COMPRESSED))
                        .isEmpty());
    }

    /** Closes the stream only on success, so that a client cannot mistake a partial body for a complete one. */
    public void writeTo(OutputStream plain) {
        Optional<String> coding = coding();
        try {
            OutputStream out = coding.isEmpty()
                    ? plain
                    : coding.get().equals("gzip") ? new GZIPOutputStream(plain) : new DeflaterOutputStream(plain);
            if (reply.subject() instanceof Reply.Subject.Bytes bytes) {
                bytes.source().writeTo(out);
            } else {
                writeValue(out);
            }
            out.close();
        } catch (IOException gone) {
            throw new UncheckedIOException(gone);
        }
    }

    private void writeValue(OutputStream out) throws IOException {
        Reply.Style style = reply.style();
        // Browser plug-ins detect a file's type by its first bytes, so a comment comes before the caller's callback
        // name.
        if (style.callback().isPresent()) {
            out.write(("/**/" + style.callback().get() + "(").getBytes(UTF_8));
        }
        if (style.format().hasByteOrderMark()) {
            out.write("\ufeff".getBytes(UTF_8));
        }
        style.format().codec().write(reply.body().orElseThrow(), out, new Codec.Hints(style.shape(), style.pretty()));
        if (style.callback().isPresent()) {
            out.write(");".getBytes(UTF_8));
        }
    }
}

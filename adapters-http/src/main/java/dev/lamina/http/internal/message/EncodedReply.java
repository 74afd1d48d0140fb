package dev.lamina.http.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.http.codec.Codec;
import dev.lamina.value.Sizes;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;

/** The bytes of a reply's body, and the headers that say what they are. */
public record EncodedReply(Reply reply) {
    private static final int MIN_COMPRESSED = 1024;

    public boolean hasBody() {
        return reply.body().isPresent() || (reply.subject() instanceof Reply.Subject.Bytes && reply.status() != 304);
    }

    /** Whether its length is known beforehand. It is then sent as it is. */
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
                        .filter(body -> Sizes.weight(body) < MIN_COMPRESSED)
                        .isEmpty());
    }

    /** Closes the stream, unless it fails: a part must not pass for the whole. */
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
        // The comment keeps the callback's name from being the file's first bytes, by which plug-ins tell its type.
        out.write(style.callback().map(name -> "/**/" + name + "(").orElse("").getBytes(UTF_8));
        style.format().codec().write(reply.body().orElseThrow(), out, new Codec.Hints(style.shape(), style.pretty()));
        out.write(style.callback().map(name -> ");").orElse("").getBytes(UTF_8));
    }
}

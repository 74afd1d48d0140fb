package dev.lamina.http.internal.server;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import io.helidon.http.Headers;
import io.helidon.http.encoding.ContentDecoder;
import io.helidon.http.encoding.ContentEncoder;
import io.helidon.http.encoding.ContentEncodingContext;
import io.helidon.http.encoding.ContentEncodingContextConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;

/** Decompresses request bodies without compressing answers. Helidon's own codings always do both. */
final class RequestDecompression implements ContentEncodingContext {
    @Override
    public boolean contentDecodingEnabled() {
        return true;
    }

    /** An unknown coding is refused when the body is read, since Helidon's own refusal has the wrong status. */
    @Override
    public boolean contentDecodingSupported(String coding) {
        return true;
    }

    @Override
    public ContentDecoder decoder(String coding) {
        return stream -> {
            try {
                return switch (coding.strip().toLowerCase(Locale.ROOT)) {
                    case "identity" -> stream;
                    case "gzip", "x-gzip" -> new GZIPInputStream(stream);
                    case "deflate" -> new InflaterInputStream(stream);
                    default ->
                        throw new LaminaException(
                                Failure.UNSUPPORTED_MEDIA_TYPE, "Content-Encoding must be gzip or deflate");
                };
            } catch (IOException damaged) {
                throw new UncheckedIOException(damaged);
            }
        };
    }

    @Override
    public boolean contentEncodingEnabled() {
        return false;
    }

    @Override
    public boolean contentEncodingSupported(String coding) {
        return false;
    }

    @Override
    public ContentEncoder encoder(String coding) {
        return ContentEncoder.NO_OP;
    }

    @Override
    public ContentEncoder encoder(Headers headers) {
        return ContentEncoder.NO_OP;
    }

    @Override
    public ContentEncodingContextConfig prototype() {
        return ContentEncodingContextConfig.create();
    }
}

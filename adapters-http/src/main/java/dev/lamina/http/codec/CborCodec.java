package dev.lamina.http.codec;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.value.Value;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.util.JsonParserDelegate;
import tools.jackson.dataformat.cbor.CBORFactory;

/** Reads and writes CBOR (RFC 8949), limited to the values that JSON has. */
final class CborCodec implements Codec {
    /** Loads the CBOR library at its first use, because most servers never need it. */
    private static final class Library {
        static final CBORFactory FACTORY = CBORFactory.builder()
                .streamReadConstraints(
                        Json.UNCONSTRAINED.rebuild().maxNumberLength(1_000).build())
                .streamWriteConstraints(StreamWriteConstraints.builder()
                        .maxNestingDepth(Integer.MAX_VALUE)
                        .build())
                .disable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
                .build();
    }

    @Override
    public List<String> mediaTypes() {
        return List.of("application/cbor");
    }

    @Override
    public Value read(Payload payload) {
        try (JsonParser parser = Library.FACTORY.createParser(ObjectReadContext.empty(), payload.bytes())) {
            return Json.read(
                    new TextKeys(parser, payload.bytes()), payload.limits().of(Limit.BODY_DEPTH), payload::countValue);
        } catch (LaminaException wrong) {
            throw wrong.failure() == Failure.MALFORMED_BODY
                    ? new LaminaException(
                            wrong.failure(),
                            String.valueOf(wrong.getMessage())
                                    .replace("not valid JSON", "not valid CBOR, or it has a value that JSON lacks")
                                    .replaceFirst(" \\(line [^()]*\\)$", ""))
                    : wrong;
        } catch (IllegalArgumentException | IndexOutOfBoundsException | ArithmeticException wrong) {
            throw Payload.malformed("not CBOR");
        }
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) {
        try (JsonGenerator generator = Library.FACTORY.createGenerator(ObjectWriteContext.empty(), out)) {
            Json.write(value, generator);
        }
    }

    /** Refuses keys that are not text. Jackson would convert them to text, and lose information. */
    private static final class TextKeys extends JsonParserDelegate {
        private static final int TEXT = 3;
        private final byte[] bytes;

        TextKeys(JsonParser parser, byte[] bytes) {
            super(parser);
            this.bytes = bytes;
        }

        @Override
        public @Nullable String nextName() {
            int at = (int) delegate.currentLocation().getByteOffset();
            String name = delegate.nextName();
            if (name != null && (bytes[at] & 0xff) >> 5 != TEXT) {
                throw Payload.malformed("a key is not a string");
            }
            return name;
        }
    }
}

package dev.lamina.http.internal.message;

import dev.lamina.http.codec.Codec;
import dev.lamina.http.codec.Payload;
import dev.lamina.http.internal.limit.LoadShedder;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.Supplier;

/** Decodes a request's body when it is first asked for. */
public final class DecodedBody implements RequestBody {
    /** This includes the copies that are made on the way to the store. */
    private static final int HEAP_PER_BYTE = 8;

    private static final int HEAP_PER_VALUE = 500;

    /** Supplies the body's bytes. Only one of its two methods is called for a request. */
    public interface Source {
        /** Reads the whole body, within the size limit. */
        byte[] bytes();

        InputStream stream();
    }

    /** Supplies the bytes of a request that did not come through a socket. */
    public static final class Held implements Source {
        private final byte[] bytes;
        private final Limits limits;

        public Held(byte[] bytes, Limits limits) {
            this.bytes = bytes;
            this.limits = limits;
        }

        @Override
        public byte[] bytes() {
            if (bytes.length > limits.of(Limit.BODY_BYTES)) {
                throw ErrorReplies.bodyTooLarge(limits);
            }
            return bytes;
        }

        @Override
        public InputStream stream() {
            return new ByteArrayInputStream(bytes);
        }
    }

    private final Source source;
    private final LoadShedder.Permit permit;
    private final RequestHeaders headers;
    private final ContentNegotiation negotiation;
    private final Limits limits;
    private Supplier<Shape> shape = () -> Shape.ANY;
    private boolean isPatch;
    private boolean read;
    private Optional<Value> value = Optional.empty();

    public DecodedBody(
            Source source,
            RequestHeaders headers,
            ContentNegotiation negotiation,
            Limits limits,
            LoadShedder.Permit permit) {
        this.permit = permit;
        this.source = source;
        this.headers = headers;
        this.negotiation = negotiation;
        this.limits = limits;
    }

    @Override
    public void expect(Supplier<Shape> expected, boolean patch) {
        shape = expected;
        isPatch = patch;
    }

    @Override
    public Optional<Value> find() {
        if (!read) {
            MediaType type = headers.contentType();
            Codec codec = negotiation.reader(type, isPatch);
            byte[] bytes = source.bytes();
            permit.reserveMemory((long) HEAP_PER_BYTE * bytes.length);
            value = bytes.length == 0
                    ? value
                    : Optional.of(codec.read(new Payload(
                            bytes, type.parameters(), shape, limits, () -> permit.reserveMemory(HEAP_PER_VALUE))));
            read = true;
        }
        return value;
    }

    @Override
    public InputStream stream() {
        return source.stream();
    }
}

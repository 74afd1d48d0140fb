package dev.lamina.http;

import dev.lamina.http.codec.Codec;
import dev.lamina.http.codec.Payload;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.Supplier;

/** A request's body, decoded when it is first asked for. */
final class Body implements Content {
    private final Supplier<byte[]> source;
    private final Supplier<InputStream> stream;
    private final RequestHeaders headers;
    private final Negotiation negotiation;
    private final Limits limits;
    private Supplier<Shape> shape = () -> Shape.ANY;
    private boolean isPatch;
    private boolean read;
    private Optional<Value> value = Optional.empty();

    Body(
            Supplier<byte[]> source,
            Supplier<InputStream> stream,
            RequestHeaders headers,
            Negotiation negotiation,
            Limits limits) {
        this.stream = stream;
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
            byte[] bytes = source.get();
            value = bytes.length == 0
                    ? value
                    : Optional.of(codec.read(new Payload(bytes, type.parameters(), shape, limits)));
            read = true;
        }
        return value;
    }

    @Override
    public InputStream stream() {
        return stream.get();
    }
}

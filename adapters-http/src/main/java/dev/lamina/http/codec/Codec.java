package dev.lamina.http.codec;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Reads request bodies and writes answers in one format. An implementation must be thread-safe. */
public interface Codec {
    /** @param shape the shape of the items in the answer; it has no fields if the answer holds no items */
    record Hints(Shape shape, boolean indented) {}

    /** Returns its media types in lower case, with the usual one first. */
    List<String> mediaTypes();

    default boolean reads() {
        return true;
    }

    /** Tells whether it supports the parameter {@code charset}. If not, it is given only UTF-8 bodies. */
    default boolean readsCharsets() {
        return false;
    }

    default boolean writes() {
        return true;
    }

    /** Tells whether it writes a list as one row for each item, in which case no envelope is applied. */
    default boolean writesRows() {
        return false;
    }

    /** @throws LaminaException {@link Payload#malformed} when it is not of this format */
    Value read(Payload payload);

    /** Leaves the stream open. */
    void write(Value value, OutputStream out, Hints hints) throws IOException;

    /** JSON, NDJSON, YAML, XML, MessagePack, CBOR, CSV, TSV, and the two encodings of HTML forms. */
    @Internal
    static List<Codec> standard() {
        return List.of(
                new JsonCodec(),
                new NdjsonCodec(),
                new YamlCodec(),
                new XmlCodec(),
                new MessagePackCodec(),
                new CborCodec(),
                new CsvCodec("text/csv", ','),
                new CsvCodec("text/tab-separated-values", '\t'),
                new FormCodec(),
                new MultipartCodec());
    }
}

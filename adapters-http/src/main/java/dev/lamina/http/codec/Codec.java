package dev.lamina.http.codec;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** A format of bodies and answers. Must be thread-safe. */
public interface Codec {
    /** @param shape that of the items which the answer is about; it has no fields where there are none */
    record Hints(Shape shape, boolean indented) {}

    /** In lower case, with the usual one first. */
    List<String> mediaTypes();

    default boolean reads() {
        return true;
    }

    /** Whether it heeds the parameter {@code charset}. Otherwise only UTF-8 gets to it. */
    default boolean readsCharsets() {
        return false;
    }

    default boolean writes() {
        return true;
    }

    /** Whether it writes a list as a row for each item, so that no envelope can go around it. */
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

package dev.lamina.query.json;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.value.Value;
import java.io.Reader;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.json.JsonFactory;

/** Reads the elements of a JSON array, or values that follow each other, one at a time. */
@Internal
public final class JsonStreamReader {
    /** Takes a value with the place where it starts. */
    @FunctionalInterface
    public interface Sink {
        void take(Value value, long line, int column);
    }

    private JsonStreamReader() {}

    /**
     * @param onInexactNumber if it is given, a number that would be rounded is read as a string, and it gets the line
     * @throws LaminaException when it is malformed
     */
    public static void read(Reader reader, Limits limits, @Nullable LongConsumer onInexactNumber, Sink sink) {
        JsonFactory bounded = Json.FACTORY
                .rebuild()
                .streamReadConstraints(Json.UNCONSTRAINED
                        .rebuild()
                        .maxStringLength(limits.of(Limit.BODY_BYTES))
                        .build())
                .build();
        try (JsonParser parser = bounded.createParser(ObjectReadContext.empty(), reader)) {
            JsonReader values = new JsonReader(parser, limits.of(Limit.BODY_DEPTH), () -> {}, onInexactNumber);
            boolean inArray = false;
            for (JsonToken token = values.next(); token != null; token = values.next()) {
                if (token == (inArray ? JsonToken.END_ARRAY : JsonToken.START_ARRAY)) {
                    inArray = !inArray;
                } else {
                    TokenStreamLocation start = parser.currentTokenLocation();
                    sink.take(values.element(token), start.getLineNr(), start.getColumnNr());
                }
            }
        }
    }
}

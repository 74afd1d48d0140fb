package dev.lamina.query.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.json.EncodedDocument;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;

/** Reads a resource's documents from the UTF-8 that a database keeps, with instants where the shape has them. */
@Internal
public final class StoredJson {
    private final Layout layout;
    private final boolean hasDistinctKeys;

    private final @Nullable Shape withTimes;

    /** @param hasDistinctKeys whether the database keeps an object from repeating a key */
    public StoredJson(Layout layout, boolean hasDistinctKeys) {
        this.hasDistinctKeys = hasDistinctKeys;
        this.layout = layout;

        this.withTimes = layout.shape().contains(shape -> shape.allows(Kind.TIME)) ? layout.shape() : null;
    }

    /**
     * Returns a lazy object, unless the text is unusual.
     *
     * @throws IllegalStateException when another program has damaged it
     */
    public ObjectValue read(byte[] text) {
        ObjectValue lazy = EncodedDocument.read(text, hasDistinctKeys, withTimes);
        return lazy != null ? lazy : parse(text);
    }

    private ObjectValue parse(byte[] text) {
        try (JsonParser parser = Json.FACTORY.createParser(
                ObjectReadContext.empty(),
                UTF_8.newDecoder().decode(ByteBuffer.wrap(text)).toString())) {

            return new JsonReader(parser, Limit.BODY_DEPTH.highest())
                    .document(withTimes)
                    .asObject();
        } catch (LaminaException | CharacterCodingException damaged) {
            throw new IllegalStateException("a row of " + layout.name() + " holds no valid document", damaged);
        }
    }

    /**
     * Reads the content of another program's JSON column. If it is not JSON that we can read, it is returned as a
     * string.
     */
    public static Value foreign(String text) {
        try {
            return Json.read(text);
        } catch (LaminaException unreadable) {
            return Value.of(text);
        }
    }
}

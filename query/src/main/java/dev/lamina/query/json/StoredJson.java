package dev.lamina.query.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;

/** Reads a resource's documents from the UTF-8 that a database keeps, with instants where the shape has them. */
@Internal
public final class StoredJson {
    private final Layout layout;
    private final @Nullable JsonFactory withKnownKeys;
    private final @Nullable Shape withTimes;

    public StoredJson(Layout layout) {
        this.layout = layout;
        // A parser that caches keys is twice as fast, and is safe when no key is a user's data.
        this.withKnownKeys = layout.shape().contains(shape -> shape.values() != null)
                ? null
                : Json.FACTORY
                        .rebuild()
                        .enable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
                        .disable(TokenStreamFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
                        .disable(TokenStreamFactory.Feature.CHARSET_DETECTION)
                        .build();
        this.withTimes = layout.shape().contains(shape -> shape.allows(Kind.TIME)) ? layout.shape() : null;
    }

    /** @throws IllegalStateException when another program has damaged it */
    public ObjectValue read(byte[] text) {
        try (JsonParser parser = withKnownKeys == null
                ? Json.FACTORY.createParser(ObjectReadContext.empty(), new String(text, UTF_8))
                : withKnownKeys.createParser(ObjectReadContext.empty(), text)) {
            return new JsonReader(parser, Limit.BODY_DEPTH.highest())
                    .document(withTimes)
                    .asObject();
        } catch (LaminaException damaged) {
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

package dev.lamina.records;

import dev.lamina.Internal;
import dev.lamina.call.Options;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.function.Function;

/** Holds a typed item together with its id and its tag. */
public final class Tagged<T> {
    private final Value id;
    private final String tag;
    private final ObjectValue document;
    private final Function<ObjectValue, T> read;

    @Internal
    public Tagged(Value id, String tag, ObjectValue document, Function<ObjectValue, T> read) {
        this.id = id;
        this.tag = tag;
        this.document = document;
        this.read = read;
    }

    /** Returns the id, which is a string or an integer. */
    public Value id() {
        return id;
    }

    /** Returns the tag, for use in {@link Options#ifMatch}. */
    public String tag() {
        return tag;
    }

    /** @throws IllegalStateException when the item does not fit the type, as after a write by one who may not read it */
    public T value() {
        return read.apply(document);
    }

    @Override
    public String toString() {
        return document.toString();
    }
}

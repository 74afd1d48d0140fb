package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/**
 * How a patched document descends from the stored one, which the documents alone do not tell: hidden fields must
 * follow their element through an array, and removing a field differs from not mentioning it. Values go by identity.
 */
@Internal
public interface Lineage {
    /** For a document that was sent whole. */
    Lineage NONE = new Lineage() {
        @Override
        public @Nullable Value origin(Value sent) {
            return null;
        }

        @Override
        public boolean removed(ObjectValue sent, String key) {
            return false;
        }
    };

    /** Whether it holds only the changes to an object that the caller cannot see, whose other members are to stay. */
    default boolean isPartial(ObjectValue sent) {
        return false;
    }

    /** The stored array or object that a sent one was made from, if any. */
    @Nullable
    Value origin(Value sent);

    /** Whether the patch took this member out. */
    boolean removed(ObjectValue sent, String key);
}

package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/**
 * Records which stored value each part of a patched document came from. The two documents alone do not tell this.
 * Hidden fields must stay with their array element when it moves, and removing a field differs from not mentioning it.
 * Values are compared by identity.
 */
@Internal
public interface PatchOrigins {
    /** Applies to a document that was sent complete, and not as a patch. */
    PatchOrigins NONE = new PatchOrigins() {
        @Override
        public @Nullable Value origin(Value sent) {
            return null;
        }

        @Override
        public boolean removed(ObjectValue sent, String key) {
            return false;
        }
    };

    /** Applies to a document that consists of a stored one with some top-level fields set. */
    static PatchOrigins ofTopLevel(ObjectValue patched, ObjectValue stored) {
        return new PatchOrigins() {
            @Override
            @SuppressWarnings("ReferenceEquality") // A nested value may equal the whole document.
            public @Nullable Value origin(Value sent) {
                return sent == patched ? stored : null;
            }

            @Override
            public boolean removed(ObjectValue sent, String key) {
                return false;
            }
        };
    }

    /** Tells whether the value holds only changes to a hidden object, whose other members must be kept. */
    default boolean isPartial(ObjectValue sent) {
        return false;
    }

    /** Returns the stored array or object that a sent one was made from, if any. */
    @Nullable
    Value origin(Value sent);

    /** Tells whether the patch took this member out. */
    boolean removed(ObjectValue sent, String key);
}

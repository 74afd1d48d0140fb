package dev.lamina.value;

import dev.lamina.Internal;
import org.jspecify.annotations.Nullable;

/** Provides the members of an {@link ObjectValue} that is decoded only when someone needs them. No method may fail. */
@Internal
public interface LazyMembers {
    /** Returns an equal object that holds its members. */
    ObjectValue decode();

    /** Is implemented where one member can be found without decoding the others. */
    interface Searchable extends LazyMembers {
        /** Returns the member, or null when it is absent. */
        @Nullable
        Value find(String key);
    }
}

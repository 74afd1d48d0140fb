package dev.lamina.internal.patch;

import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Represents a value while a patch changes it. Objects and arrays change in place, and remember the stored value that
 * they came from.
 */
sealed interface MutableValue {
    record Leaf(Value value) implements MutableValue {}

    final class Members implements MutableValue {
        final Map<String, MutableValue> members = new LinkedHashMap<>();
        final Set<String> removed = new HashSet<>();
        boolean partial;

        @Nullable
        Value origin;

        @Nullable
        MutableValue remove(String key) {
            removed.add(key);
            return members.remove(key);
        }
    }

    final class Elements implements MutableValue {
        final List<MutableValue> elements = new ArrayList<>();

        @Nullable
        Value origin;
    }

    /** Wraps a value that the caller sent. */
    static MutableValue of(Value value) {
        return of(value, null);
    }

    /** Wraps the visible form of a stored value. */
    static MutableValue of(Value shown, @Nullable Value stored) {
        if (shown instanceof ObjectValue object) {
            Members mutable = new Members();
            mutable.origin = stored;
            object.members()
                    .forEach((key, member) -> mutable.members.put(
                            key, of(member, stored instanceof ObjectValue holder ? holder.find(key) : null)));
            return mutable;
        }
        if (shown instanceof ListValue list) {
            Elements mutable = new Elements();
            mutable.origin = stored;
            List<Value> origins = stored instanceof ListValue holder ? holder.elements() : List.of();
            for (int i = 0; i < list.elements().size(); i++) {
                mutable.elements.add(of(list.elements().get(i), i < origins.size() ? origins.get(i) : null));
            }
            return mutable;
        }
        return new Leaf(shown.plain());
    }
}

package dev.lamina.value;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Stores an object's members in order, as an unmodifiable map. Most objects are small and are read once, so this uses
 * two arrays, and adds a hash table only for a large object.
 */
final class MemberMap extends AbstractMap<String, Value> {
    private static final int MAX_SEARCHED = 16;
    private static final int FIRST_ROOM = 8;
    private static final String[] NO_KEYS = {};
    private static final Value[] NO_VALUES = {};

    private String[] keys;
    private Value[] values;
    private int size;
    /** Has one bit for each key's hash. Most searches are for an absent key, and this answers them at once. */
    private long seen;

    private @Nullable Map<String, Integer> positions;

    MemberMap(int room) {
        keys = room == 0 ? NO_KEYS : new String[room];
        values = room == 0 ? NO_VALUES : new Value[room];
    }

    /** Returns a copy with room for one more member. */
    MemberMap copy() {
        MemberMap copy = new MemberMap(size + 1);
        System.arraycopy(keys, 0, copy.keys, 0, size);
        System.arraycopy(values, 0, copy.values, 0, size);
        copy.size = size;
        copy.seen = seen;
        copy.positions = positions == null ? null : new HashMap<>(positions);
        return copy;
    }

    void set(String key, Value value) {
        int position = positionOf(key);
        if (position < 0) {
            append(key, value);
        } else {
            values[position] = value;
        }
    }

    /** @param key one that it does not have */
    void append(String key, Value value) {
        if (size == keys.length) {
            keys = Arrays.copyOf(keys, Math.max(FIRST_ROOM, 2 * size));
            values = Arrays.copyOf(values, keys.length);
        }
        keys[size] = key;
        values[size++] = value;
        seen |= 1L << key.hashCode();
        if (size > MAX_SEARCHED) {
            Map<String, Integer> table = positions == null ? new HashMap<>() : positions;
            for (int i = table.size(); i < size; i++) {
                table.put(keys[i], i);
            }
            positions = table;
        }
    }

    private int positionOf(@Nullable Object key) {
        if (positions != null) {
            return positions.getOrDefault(key, -1);
        }
        if (key instanceof String name && (seen & (1L << name.hashCode())) != 0) {
            for (int i = 0; i < size; i++) {
                if (keys[i].hashCode() == name.hashCode() && keys[i].equals(name)) {
                    return i;
                }
            }
        }
        return -1;
    }

    @Override
    public @Nullable Value get(@Nullable Object key) {
        int position = positionOf(key);
        return position < 0 ? null : values[position];
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return positionOf(key) >= 0;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public void forEach(BiConsumer<? super String, ? super Value> action) {
        for (int i = 0; i < size; i++) {
            action.accept(keys[i], values[i]);
        }
    }

    @Override
    public Set<Map.Entry<String, Value>> entrySet() {
        return new AbstractSet<>() {
            @Override
            public int size() {
                return size;
            }

            @Override
            public Iterator<Map.Entry<String, Value>> iterator() {
                return new Iterator<>() {
                    private int next;

                    @Override
                    public boolean hasNext() {
                        return next < size;
                    }

                    @Override
                    public Map.Entry<String, Value> next() {
                        if (!hasNext()) {
                            throw new NoSuchElementException();
                        }
                        return Map.entry(keys[next], values[next++]);
                    }
                };
            }
        };
    }
}

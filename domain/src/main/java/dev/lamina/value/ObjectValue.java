package dev.lamina.value;

import static java.util.Objects.requireNonNull;

import dev.lamina.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Holds named members. Their order is kept for printing, but does not affect equality. */
public final class ObjectValue implements Value {
    public static final ObjectValue EMPTY = new ObjectValue(Map.of());

    /** Is null if the object is lazy. */
    private final @Nullable MemberMap members;

    private final @Nullable LazyMembers lazy;
    private volatile @Nullable MemberMap decoded;

    public ObjectValue(Map<String, ? extends Value> members) {
        this(builder().putAll(members));
    }

    private ObjectValue(Builder builder) {
        this.members = builder.take();
        this.lazy = null;
    }

    private ObjectValue(LazyMembers lazy) {
        this.members = null;
        this.lazy = lazy;
    }

    /** Returns an object that behaves like any other, but decodes its members when they are first needed. */
    @Internal
    public static ObjectValue lazy(LazyMembers members) {
        return new ObjectValue(members);
    }

    /** Returns what a {@link #lazy} object was made from, or null for any other object. */
    @Internal
    public @Nullable LazyMembers lazyMembers() {
        return lazy;
    }

    private MemberMap all() {
        MemberMap known = members != null ? members : decoded;
        if (known == null) {
            known = requireNonNull(lazy).decode().all();
            decoded = known;
        }
        return known;
    }

    /** Takes keys and values in turn: {@code of("name", "Ann", "age", 30)}. Values go through {@link Value#from}. */
    public static ObjectValue of(String key, @Nullable Object value, @Nullable Object... more) {
        Builder builder = builder().put(key, Value.from(value));
        for (int i = 0; i < more.length; i += 2) {
            if (!(more[i] instanceof String name) || i + 1 == more.length) {
                throw new IllegalArgumentException("keys and values must alternate, and keys be strings");
            }
            builder.put(name, Value.from(more[i + 1]));
        }
        return builder.build();
    }

    public static Builder builder() {
        return new Builder(new MemberMap(0));
    }

    public Map<String, Value> members() {
        return all();
    }

    /** Returns the member, or null when it is absent. */
    public @Nullable Value find(String key) {
        return lazy != null && decoded == null && lazy instanceof LazyMembers.Searchable encoded
                ? encoded.find(key)
                : all().get(key);
    }

    /** @throws NoSuchElementException when the member is absent */
    public Value get(String key) {
        Value member = find(key);
        if (member == null) {
            throw new NoSuchElementException("no member " + Texts.quote(key));
        }
        return member;
    }

    public boolean has(String key) {
        return find(key) != null;
    }

    public ObjectValue with(String key, @Nullable Object value) {
        return new Builder(all().copy()).put(key, Value.from(value)).build();
    }

    public ObjectValue without(String key) {
        return map((name, member) -> name.equals(key) ? null : member);
    }

    /** Changes each member, leaving out those for which the function gives null. */
    public ObjectValue map(BiFunction<String, Value, @Nullable Value> change) {
        MemberMap changed = new MemberMap(all().size());
        all().forEach((key, member) -> {
            Value result = change.apply(key, member);
            if (result != null) {
                changed.append(key, result);
            }
        });
        return new Builder(changed).build();
    }

    /** Returns the keys sorted by code point, which is the only order that every store can reproduce. */
    public List<String> sortedKeys() {
        List<String> keys = new ArrayList<>(all().keySet());
        keys.sort(Texts::compare);
        return keys;
    }

    @Override
    public Kind kind() {
        return Kind.OBJECT;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ObjectValue object && all().equals(object.all());
    }

    @Override
    public int hashCode() {
        return all().hashCode();
    }

    @Override
    public String toString() {
        return JsonText.PRINTABLE.of(this);
    }

    /** Makes one object without copying its members. */
    public static final class Builder {
        private @Nullable MemberMap members;

        private Builder(MemberMap members) {
            this.members = members;
        }

        /** Sets a member. Null, which stands for absent, sets nothing. */
        public Builder put(String key, @Nullable Value value) {
            if (value != null) {
                open().set(requireNonNull(key), value);
            }
            return this;
        }

        /** Adds a member as {@link #put} does, but without checking whether the key is already present. */
        @Internal
        public void append(String key, Value value) {
            open().append(key, value);
        }

        public Builder putAll(Map<String, ? extends Value> more) {
            more.forEach(this::put);
            return this;
        }

        public boolean has(String key) {
            return open().containsKey(key);
        }

        public ObjectValue build() {
            return new ObjectValue(this);
        }

        private MemberMap take() {
            MemberMap taken = open();
            members = null;
            return taken;
        }

        private MemberMap open() {
            if (members == null) {
                throw new IllegalStateException("the object has been built");
            }
            return members;
        }
    }
}

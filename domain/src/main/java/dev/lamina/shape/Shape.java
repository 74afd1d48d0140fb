package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Location;
import dev.lamina.model.FieldPath;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes every value that can occur at one position of a document, with a schema's alternatives merged. It is
 * immutable. It tells the use cases what to show and what can be filtered, and tells stores where arrays and instants
 * can occur.
 */
public final class Shape {
    /** Any JSON value. */
    public static final Shape ANY =
            builder().kinds(EnumSet.complementOf(EnumSet.of(Kind.TIME))).open().build();

    private final EnumSet<Kind> kinds;
    private final Map<String, Shape> fields;
    private final @Nullable Shape values;
    private final @Nullable Shape items;
    private final boolean open;
    private final EnumSet<Trait> traits;
    private final @Nullable Reference reference;
    private final UnaryOperator<Value> operand;
    private final @Nullable UnaryOperator<Value> serializer;
    private final @Nullable Function<ObjectValue, @Nullable Value> computation;
    private final @Nullable FieldParameters parameters;
    private final Location location;
    private final Optional<String> description;
    private final Optional<String> column;
    private final boolean root;
    private final @Nullable BiPredicate<String, @Nullable Value> verifier;

    private Shape(Builder builder) {
        this.kinds = builder.kinds.clone();
        this.fields = Collections.unmodifiableMap(new LinkedHashMap<>(builder.fields));
        this.values = builder.values;
        this.items = builder.items;
        this.open = builder.open;
        this.traits = builder.traits.clone();
        this.reference = builder.reference;
        this.operand = builder.operand;
        this.serializer = builder.serializer;
        this.computation = builder.computation;
        this.parameters = builder.parameters;
        this.location = builder.location;
        this.description = builder.description;
        this.column = builder.column;
        this.root = builder.root;
        this.verifier = builder.verifier;
    }

    @Internal
    public static Builder builder() {
        return new Builder();
    }

    @Internal
    public Builder toBuilder() {
        Builder builder = builder()
                .kinds(kinds)
                .traits(traits)
                .values(values)
                .items(items)
                .reference(reference);
        builder.fields.putAll(fields);
        builder.open = open;
        builder.root = root;
        builder.description = description;
        builder.column = column;
        builder.verifier = verifier;
        return builder.operand(operand)
                .serializer(serializer)
                .computation(computation)
                .parameters(parameters)
                .location(location);
    }

    /** Returns the kinds of a stored value. Never both string and time: where both are valid, instants are kept as text. */
    public Set<Kind> kinds() {
        return Collections.unmodifiableSet(kinds);
    }

    public boolean allows(Kind kind) {
        return kinds.contains(kind);
    }

    /** Tells whether each value here is null, or of this kind. */
    public boolean isOnly(Kind kind) {
        return allows(kind) && kinds.size() == (allows(Kind.NULL) && kind != Kind.NULL ? 2 : 1);
    }

    /** Returns the one kind of the values other than null, if there is only one and it is a scalar. */
    public Optional<Kind> scalarKind() {
        Kind only = null;
        for (Kind kind : kinds) {
            if (kind != Kind.NULL) {
                if (only != null || !kind.isScalar()) {
                    return Optional.empty();
                }
                only = kind;
            }
        }
        return Optional.ofNullable(only);
    }

    /** Returns the {@link #scalarKind} of a nested field, if its path cannot go through an array. */
    public Optional<Kind> scalarKind(FieldPath path) {
        Shape shape = this;
        for (String key : path.keys()) {
            shape = shape.allows(Kind.LIST) ? null : shape.member(key);
            if (shape == null) {
                return Optional.empty();
            }
        }
        return shape.scalarKind();
    }

    /** Returns the declared members, in the order of the definition. */
    public Map<String, Shape> fields() {
        return fields;
    }

    /** Returns the shape of undeclared members, or null if the schema allows none. */
    public @Nullable Shape values() {
        return open ? ANY : values;
    }

    /** Returns the shape of a member, or null if the schema does not allow that member. */
    public @Nullable Shape member(String key) {
        Shape field = fields.get(key);
        return field != null ? field : (root && key.startsWith("_")) ? null : values();
    }

    /** Returns the shape of an array's elements, or null if the schema does not allow an array. */
    public @Nullable Shape items() {
        return open ? ANY : items;
    }

    /** Tells whether the schema allows any content here. */
    public boolean isOpen() {
        return open;
    }

    @Internal
    public Set<Trait> traits() {
        return Collections.unmodifiableSet(traits);
    }

    public boolean is(Trait trait) {
        return traits.contains(trait);
    }

    /** Returns what a scalar here refers to, or null if it is not a reference. */
    @Internal
    public @Nullable Reference reference() {
        return reference;
    }

    /**
     * Returns a filter's scalar operand as it would be stored. Its type is checked; bounds and enums are not.
     *
     * @throws InvalidValueException when it is of another type
     */
    @Internal
    public Value operand(Value sent) {
        return operand.apply(sent);
    }

    /** Returns how a custom type shows its stored value. */
    @Internal
    public @Nullable UnaryOperator<Value> serializer() {
        return serializer;
    }

    /** For a field that is not stored: gives its value, or null for absent, from the object that holds it. */
    @Internal
    public @Nullable Function<ObjectValue, @Nullable Value> computation() {
        return computation;
    }

    @Internal
    public @Nullable FieldParameters parameters() {
        return parameters;
    }

    /** For a password: tests one against a stored hash, and takes as long when there is none. */
    @Internal
    public @Nullable BiPredicate<String, @Nullable Value> verifier() {
        return verifier;
    }

    @Internal
    public Optional<String> description() {
        return description;
    }

    /** Returns the field's column in an existing table, if that differs from the field's name. */
    @Internal
    public Optional<String> column() {
        return column;
    }

    /** Returns where the definition declares this shape. */
    @Internal
    public Location location() {
        return location;
    }

    /** Tells whether this shape or any nested shape passes the test. */
    @Internal
    public boolean contains(Predicate<Shape> test) {
        if (test.test(this) || (items != null && items.contains(test)) || (values != null && values.contains(test))) {
            return true;
        }
        for (Shape field : fields.values()) {
            if (field.contains(test)) {
                return true;
            }
        }
        return false;
    }

    /** Passes this shape and each nested shape to the action. */
    @Internal
    public void forEachNested(Consumer<Shape> action) {
        action.accept(this);
        Stream.concat(Stream.of(items, values).filter(Objects::nonNull), fields.values().stream())
                .forEach(inner -> inner.forEachNested(action));
    }

    /** Collects the parts of a shape. */
    @Internal
    public static final class Builder {
        private final EnumSet<Kind> kinds = EnumSet.noneOf(Kind.class);
        private final Map<String, Shape> fields = new LinkedHashMap<>();
        private final EnumSet<Trait> traits = EnumSet.noneOf(Trait.class);
        private @Nullable Shape values;
        private @Nullable Shape items;
        private boolean open;
        private @Nullable Reference reference;
        private UnaryOperator<Value> operand = Value::plain;
        private @Nullable UnaryOperator<Value> serializer;
        private @Nullable Function<ObjectValue, @Nullable Value> computation;
        private @Nullable FieldParameters parameters;
        private Location location = Location.ROOT;
        private Optional<String> column = Optional.empty();
        private Optional<String> description = Optional.empty();
        private boolean root;
        private @Nullable BiPredicate<String, @Nullable Value> verifier;

        private Builder() {}

        public Builder kinds(Collection<Kind> more) {
            kinds.addAll(more);
            if (kinds.contains(Kind.STRING)) {
                kinds.remove(Kind.TIME);
            }
            return this;
        }

        public Builder field(String name, Shape shape) {
            fields.put(name, shape);
            return this;
        }

        public Builder values(@Nullable Shape shape) {
            values = shape;
            return this;
        }

        public Builder items(@Nullable Shape shape) {
            items = shape;
            return this;
        }

        public Builder open() {
            open = true;
            return this;
        }

        public Builder traits(Collection<Trait> more) {
            traits.addAll(more);
            return this;
        }

        public Builder without(Trait trait) {
            traits.remove(trait);
            return this;
        }

        public Builder reference(@Nullable Reference target) {
            reference = target;
            return this;
        }

        public Builder operand(UnaryOperator<Value> normalise) {
            operand = normalise;
            return this;
        }

        public Builder serializer(@Nullable UnaryOperator<Value> serialize) {
            serializer = serialize;
            return this;
        }

        public Builder computation(@Nullable Function<ObjectValue, @Nullable Value> compute) {
            computation = compute;
            return this;
        }

        public Builder parameters(@Nullable FieldParameters accepted) {
            parameters = accepted;
            return this;
        }

        public Builder description(String text) {
            description = Optional.of(text);
            return this;
        }

        public Builder column(String name) {
            column = Optional.of(name);
            return this;
        }

        public Builder location(Location declared) {
            location = declared;
            return this;
        }

        /** Marks the shape of whole documents, in which members that start with {@code _} belong to Lamina. */
        public Builder root() {
            root = true;
            return this;
        }

        public Builder verifier(@Nullable BiPredicate<String, @Nullable Value> verify) {
            verifier = verify;
            return this;
        }

        public Shape build() {
            return new Shape(this);
        }
    }
}

package dev.lamina.schema;

import dev.lamina.Internal;
import dev.lamina.error.Location;
import dev.lamina.schema.rule.DefinitionMistakes;
import dev.lamina.schema.rule.DocumentCondition;
import dev.lamina.schema.rule.FieldRule;
import dev.lamina.schema.rule.FieldSettings;
import dev.lamina.schema.rule.MigrationHints;
import dev.lamina.schema.rule.RootValidator;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.shape.FieldParameters;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Schema;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Trait;
import dev.lamina.shape.Validator;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes the type of a value, together with the settings that any field can have. It is immutable, so each setter
 * returns a changed copy and one type can be shared and refined. Any type may be used anywhere.
 *
 * @param <T> the type itself, so that setters chain in any order
 */
public abstract sealed class Type<T extends Type<T>> implements Schema, Cloneable
        permits StringType,
                NumberType,
                PlainType,
                UrlType,
                PasswordType,
                ArrayType,
                DictType,
                ObjectType,
                ReferenceType {
    private Set<Trait> traits = Set.of();
    private boolean nullable;
    private Optional<String> description = Optional.empty();
    private Optional<String> column = Optional.empty();
    private @Nullable Value defaultValue;
    private @Nullable String requiredIf;
    private @Nullable String dependency;
    private @Nullable Hook onInit;
    private @Nullable Hook onUpdate;
    private @Nullable Function<ObjectValue, @Nullable Value> computation;
    private @Nullable Function<Compiled, FieldParameters> parameters;
    private @Nullable Location declaredAt;
    private @Nullable String preset;
    private FieldAccess access = FieldAccess.OPEN;
    private MigrationHints changes = MigrationHints.NONE;

    private record Compiled(SchemaContext context, Location location) {}

    Type() {}

    public T required() {
        return with(Trait.REQUIRED, true);
    }

    /** Required when the resulting document matches the filter. */
    public T requiredIf(String filter) {
        return common(copy -> copy.requiredIf = filter);
    }

    public T nullable() {
        return common(copy -> copy.nullable = true);
    }

    @Internal
    public boolean isNullable() {
        return nullable;
    }

    /** Makes the field read-only. Callers may send it only with its current value. */
    public T readOnly() {
        return with(Trait.READ_ONLY, true);
    }

    /** Callers may set it, and never see it. */
    public T hidden() {
        return with(Trait.HIDDEN, true);
    }

    /** To callers with none of these roles it is hidden, and unless {@link #writeRoles} says otherwise, read-only. */
    public T readRoles(String... roles) {
        return common(copy -> copy.access = access.readRoles(Set.copyOf(List.of(roles))));
    }

    /** To callers with none of these roles it is read-only. */
    public T writeRoles(String... roles) {
        return common(copy -> copy.access = access.writeRoles(Set.copyOf(List.of(roles))));
    }

    /**
     * Shows the field only in items that match a filter, written as in an access rule, and to holders of the {@link
     * #readRoles}. A caller who cannot read it cannot change it, but may set it in a new item.
     */
    public T readWhere(String filter) {
        return common(copy -> copy.access = access.readWhere(filter));
    }

    /**
     * Makes the field read-only, except in items that match a filter, written as in an access rule, and to holders of
     * the {@link #writeRoles}. The item is tested as it is before the write, or as it would be created.
     */
    public T writeWhere(String filter) {
        return common(copy -> copy.access = access.writeWhere(filter));
    }

    public T filterable() {
        return with(Trait.FILTERABLE, true);
    }

    public T sortable() {
        return with(Trait.SORTABLE, true);
    }

    /** No two items have the same value. Null and absent never collide. */
    public T unique() {
        return with(Trait.UNIQUE, true);
    }

    /** Prevents the index that a filterable, sortable or reference field would get. */
    public T unindexed() {
        return with(Trait.UNINDEXED, true);
    }

    /** Sets or clears a flag, such as one that a preset brings. */
    public T with(Trait trait, boolean on) {
        Set<Trait> changed = Stream.of(Trait.values())
                .filter(each -> each == trait ? on : traits.contains(each))
                .collect(Collectors.toUnmodifiableSet());
        return common(copy -> copy.traits = changed);
    }

    @Internal
    public Optional<String> description() {
        return description;
    }

    public T description(String text) {
        return common(copy -> copy.description = Optional.of(text));
    }

    /** Sets the field's column in an existing table, if the column has another name. */
    public T column(String name) {
        return common(copy -> copy.column = Optional.of(name));
    }

    /**
     * Sets the value that the field gets when a write leaves it out. It accepts whatever {@link Value#from} accepts.
     */
    public T defaultValue(@Nullable Object value) {
        Value converted = Value.from(value);
        return common(copy -> copy.defaultValue = converted);
    }

    /** Names a field that this one replaces, so that a migration moves its values here. It may be called for several. */
    public T was(String formerName) {
        return common(copy -> copy.changes = changes.was(formerName));
    }

    /** Sets the value that the next migration gives to the items that have none. Later writes and migrations do not use it. */
    public T fill(@Nullable Object value) {
        Value converted = Value.from(value);
        return common(copy -> copy.changes = changes.fill(converted));
    }

    /** Makes a migration replace a stored value, and any of another type that is spelled like it. */
    public T replace(@Nullable Object old, @Nullable Object replacement) {
        return common(copy -> copy.changes = changes.replace(Value.from(old), Value.from(replacement)));
    }

    /** Callers may change the field only when the resulting document matches the filter. */
    public T dependency(String filter) {
        return common(copy -> copy.dependency = filter);
    }

    /** Gives the field a value when the object that holds it is new and has none. */
    public T onInit(Hook hook) {
        return common(copy -> copy.onInit = hook);
    }

    /** Gives the field a value with each later write of the item; in a nested object, when that object changes. */
    public T onUpdate(Hook hook) {
        return common(copy -> copy.onUpdate = hook);
    }

    /**
     * Makes it a read-only field that is never stored.
     *
     * @param function gives the value, or null for absent, from the stored object that holds the field. Tags do not
     *     cover the result, so it must depend on nothing else
     */
    public T computed(Function<ObjectValue, @Nullable Object> function) {
        Function<ObjectValue, @Nullable Value> converted = object -> {
            Object result = function.apply(object);
            return result == null ? null : Value.from(result);
        };
        return common(copy -> copy.computation = converted);
    }

    /**
     * Lets callers select it with parameters, as in {@code thumb(width:80)}.
     *
     * @param accepted checks the arguments before any item is read or written
     * @param handler gives what to show, from the field's value and the checked arguments. It must depend on nothing else
     */
    public T parameters(ObjectType accepted, BiFunction<Value, ObjectValue, @Nullable Object> handler) {
        return common(copy -> copy.parameters = at -> {
            FieldRule rule = accepted.rule(at.context(), at.location().at("parameters"));
            return new FieldParameters(
                    rule.shape(),
                    (sent, issues) -> Objects.requireNonNullElse(rule.checkAlone(sent, issues), ObjectValue.EMPTY)
                            .asObject(),
                    (value, arguments) -> Value.from(handler.apply(value, arguments)));
        });
    }

    /** Sets where in a definition file the mistakes of this type are reported. */
    @Internal
    public T declaredAt(Location location) {
        return common(copy -> copy.declaredAt = location);
    }

    @Override
    @Internal
    public final Validator compile(SchemaContext context, Location location) {
        return new RootValidator(rule(context, location));
    }

    /** Sets the name that this preset has in a definition. */
    final T preset(String name) {
        return common(copy -> copy.preset = name);
    }

    @Override
    @Internal
    public final Schema withBlob() {
        ObjectType blob = Types.object()
                .field("size", Types.integer().filterable().sortable().unindexed())
                .field("type", Types.string().filterable().unindexed())
                .field("name", Types.string().filterable().unindexed())
                .field("sha256", Types.string().filterable().unindexed());
        Type<?> both = Types.allOf(this, Types.object().field("blob", blob.readOnly()));
        return declaredAt == null ? both : both.declaredAt(declaredAt);
    }

    abstract TypeValidator body(SchemaContext context, Location location);

    final FieldRule rule(SchemaContext context, Location reached) {
        Location location = Objects.requireNonNullElse(declaredAt, reached);
        FieldSettings settings = new FieldSettings(
                access.apply(traits, context, location),
                nullable,
                defaultValue,
                requiredIf == null
                        ? List.of()
                        : List.of(DocumentCondition.of(requiredIf, context, location.at("requiredIf"))),
                dependency == null
                        ? List.of()
                        : List.of(DocumentCondition.of(dependency, context, location.at("dependency"))),
                onInit == null ? null : onInit::apply,
                onUpdate == null ? null : onUpdate::apply,
                computation,
                parameters == null ? null : parameters.apply(new Compiled(context, location)),
                description,
                column,
                changes,
                location);
        TypeValidator body = body(context, location);
        String name = preset;
        FieldRule rule = new FieldRule(
                settings,
                name != null && body instanceof ScalarValidator scalar
                        ? scalar.described(schema -> SchemaKeywords.own(schema, "type", name))
                        : body);
        if (defaultValue != null) {
            if (traits.contains(Trait.SERIAL)) {
                context.report(location.at("default"), "a serial id gets its value from a counter");
            }
            Reference reference = rule.shape().reference();
            if (reference != null && reference.onDelete() == OnDelete.UNSET && defaultValue.kind() != Kind.NULL) {
                context.report(
                        location.at("default"),
                        "a reference that is unset would take its default again, which may be what was deleted");
            }
            rule.verify(defaultValue, "the default", DefinitionMistakes.to(context, location.at("default")));
        }
        changes.verify(rule, context, location);

        return rule;
    }

    /** Returns a copy of this type with the change made to it. */
    @SuppressWarnings("unchecked")
    final T edit(Consumer<T> change) {
        try {
            T copy = (T) super.clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private T common(Consumer<Type<T>> change) {
        return edit(change::accept);
    }
}

package dev.lamina.schema.rule;

import dev.lamina.error.Location;
import dev.lamina.shape.FieldParameters;
import dev.lamina.shape.Trait;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the compiled settings that any field can have, such as required, hidden and default. */
public record FieldSettings(
        Set<Trait> traits,
        boolean nullable,
        @Nullable Value defaultValue,
        List<DocumentCondition> requiredIf,
        List<DocumentCondition> dependencies,
        @Nullable BiFunction<ObjectValue, Instant, @Nullable Object> onInit,
        @Nullable BiFunction<ObjectValue, Instant, @Nullable Object> onUpdate,
        @Nullable Function<ObjectValue, @Nullable Value> computation,
        @Nullable FieldParameters parameters,
        Optional<String> description,
        Optional<String> column,
        MigrationHints changes,
        Location location) {

    /** Holds the settings of a field that declares none. */
    static final FieldSettings NONE = new FieldSettings(
            Set.of(),
            false,
            null,
            List.of(),
            List.of(),
            null,
            null,
            null,
            null,
            Optional.empty(),
            Optional.empty(),
            MigrationHints.NONE,
            Location.ROOT);

    /** Combines two declarations of one field. Where they conflict, this one wins. */
    FieldSettings and(FieldSettings other, boolean takesNull) {
        return new FieldSettings(
                Set.copyOf(both(traits, other.traits)),
                takesNull,
                defaultValue != null ? defaultValue : other.defaultValue,
                both(requiredIf, other.requiredIf),
                both(dependencies, other.dependencies),
                onInit != null ? onInit : other.onInit,
                onUpdate != null ? onUpdate : other.onUpdate,
                computation != null ? computation : other.computation,
                parameters != null ? parameters : other.parameters,
                description.or(other::description),
                column.or(other::column),
                changes.and(other.changes),
                location);
    }

    /**
     * An array element or an alternative cannot be protected separately from its field, so the field inherits its
     * protection.
     */
    FieldSettings guardedAs(FieldRule inner) {
        List<Trait> guards = Stream.of(
                        Trait.HIDDEN, Trait.READ_ONLY, Trait.RESTRICTED, Trait.CONFIDENTIAL, Trait.CONDITIONAL)
                .filter(inner.shape()::is)
                .toList();
        return guarded(guards, inner.settings().dependencies);
    }

    FieldSettings with(Trait... more) {
        return guarded(List.of(more), List.of());
    }

    private FieldSettings guarded(List<Trait> guards, List<DocumentCondition> conditions) {
        return new FieldSettings(
                Set.copyOf(both(traits, guards)),
                nullable,
                defaultValue,
                requiredIf,
                both(dependencies, conditions),
                onInit,
                onUpdate,
                computation,
                parameters,
                description,
                column,
                changes,
                location);
    }

    private static <T> List<T> both(Collection<T> one, Collection<T> other) {
        return Stream.concat(one.stream(), other.stream()).distinct().toList();
    }
}

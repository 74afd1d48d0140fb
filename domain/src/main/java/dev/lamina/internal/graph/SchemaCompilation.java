package dev.lamina.internal.graph;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.shape.Schema;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Validator;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Compiles one schema for one kind of caller and item, and collects the conditions that the schema declares. */
final class SchemaCompilation implements SchemaContext {
    private final ReferenceKeys keys;
    private final GraphCompiler.Conditions conditions;
    private final Predicate<Set<String>> holdsOneOf;
    private final FieldConditions.Variant variant;
    private final List<Mistake> mistakes;
    private final List<Consumer<Shape>> pending = new ArrayList<>();

    /** Holds the location of each {@code readWhere} and {@code writeWhere}, with its text. */
    final Map<Location, String> declared = new LinkedHashMap<>();

    /** Holds those of them that the caller's roles do not settle. */
    final Set<String> tested = new LinkedHashSet<>();

    final Set<String> testedForReading = new LinkedHashSet<>();

    SchemaCompilation(
            ReferenceKeys keys,
            GraphCompiler.Conditions conditions,
            Predicate<Set<String>> holdsOneOf,
            FieldConditions.Variant variant,
            List<Mistake> mistakes) {
        this.keys = keys;
        this.conditions = conditions;
        this.holdsOneOf = holdsOneOf;
        this.variant = variant;
        this.mistakes = mistakes;
    }

    Validator compile(Schema schema, Location location) {
        Validator validator = schema.compile(this, location);
        pending.forEach(condition -> condition.accept(validator.shape()));
        return validator;
    }

    @Override
    public void report(Location location, String mistake) {
        mistakes.add(new Mistake(location, mistake));
    }

    @Override
    public boolean holdsOneOf(Set<String> roles) {
        return holdsOneOf.test(roles);
    }

    @Override
    public Shape idOf(String resource, Location location) {
        return keys.idOf(resource, mistake -> report(location, mistake));
    }

    @Override
    public Shape keyOf(String resource, String field, Location location) {
        return keys.keyOf(resource, field, mistake -> report(location, mistake));
    }

    @Override
    public Predicate<ObjectValue> condition(String filter, Location location) {
        AtomicReference<Predicate<ObjectValue>> matcher = new AtomicReference<>(document -> false);
        pending.add(shape -> {
            try {
                matcher.set(conditions.compile(filter, shape));
            } catch (InvalidValueException wrong) {
                report(location, wrong.issue());
            }
        });
        return document -> matcher.get().test(document);
    }

    @Override
    public void declareItemCondition(String filter, Location location) {
        declared.put(location, filter);
    }

    @Override
    public boolean itemMatches(String filter, boolean forReading) {
        tested.add(filter);
        if (forReading) {
            testedForReading.add(filter);
        }
        return variant.met().contains(filter);
    }

    @Override
    public boolean isItemNew() {
        return variant.isNew();
    }
}

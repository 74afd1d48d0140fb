package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import java.util.Collections;
import java.util.Set;
import java.util.function.Predicate;

/** Compiles a schema that has no mistake and needs no other resource, for a caller with these roles. */
public record StandaloneContext(Set<String> roles) implements SchemaContext {
    @Override
    public void report(Location location, String mistake) {
        throw new AssertionError(location + ": " + mistake);
    }

    @Override
    public Shape idOf(String resource, Location location) {
        throw new AssertionError("no type here has a reference");
    }

    @Override
    public Predicate<ObjectValue> condition(String filter, Location location) {
        throw new AssertionError("no type here has a condition");
    }

    @Override
    public boolean holdsOneOf(Set<String> needed) {
        return !Collections.disjoint(needed, roles);
    }

    @Override
    public Shape keyOf(String resource, String field, Location location) {
        throw new AssertionError("no type here has a reference");
    }

    @Override
    public void declareItemCondition(String filter, Location location) {
        throw new AssertionError("no type here has a condition");
    }

    @Override
    public boolean itemMatches(String filter, boolean forReading) {
        throw new AssertionError("no type here has a condition");
    }

    @Override
    public boolean isItemNew() {
        return false;
    }
}

package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.error.Location;
import dev.lamina.value.ObjectValue;
import java.util.Set;
import java.util.function.Predicate;

/** Gives a schema what it needs from the resource graph while it is compiled. */
@Internal
public interface SchemaContext {
    void report(Location location, String mistake);

    /** Returns the shape of a resource's id. An unknown resource is reported. */
    Shape idOf(String resource, Location location);

    /** Compiles a filter on the whole document, which may name any field. It can be run once the graph is compiled. */
    Predicate<ObjectValue> condition(String filter, Location location);

    /** Tells whether the callers that the schema is being compiled for have one of these roles. */
    boolean holdsOneOf(Set<String> roles);
}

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

    /** Returns the shape of a unique field that a reference may hold in place of the id. An unfit field is reported. */
    Shape keyOf(String resource, String field, Location location);

    /** Compiles a filter on the whole document, which may name any field. It can be run once the graph is compiled. */
    Predicate<ObjectValue> condition(String filter, Location location);

    /** Tells whether the callers that the schema is being compiled for have one of these roles. */
    boolean holdsOneOf(Set<String> roles);

    /** Declares a field's {@code readWhere} or {@code writeWhere}, so that its mistakes are reported at the location. */
    void declareItemCondition(String filter, Location location);

    /**
     * Tells whether the items that the schema is being compiled for match a declared condition.
     *
     * @param forReading whether the result decides what an answer shows
     */
    boolean itemMatches(String filter, boolean forReading);

    /** Tells whether the schema is being compiled for an item that is about to be created. */
    boolean isItemNew();
}

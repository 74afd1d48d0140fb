package dev.lamina.query.sql;

import java.util.List;

/** A statement, and the strings, numbers, booleans and arrays of those for its question marks.
 *
 * @param needsOwnPlan a plan that is made without the values may be far worse, so none should be kept for it
 */
public record Sql(String text, List<Object> parameters, boolean needsOwnPlan) {
    public Sql {
        parameters = List.copyOf(parameters);
    }
}

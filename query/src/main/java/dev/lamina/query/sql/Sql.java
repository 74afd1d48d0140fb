package dev.lamina.query.sql;

import java.util.List;

/**
 * Holds a SQL statement and the values of its parameters.
 *
 * @param needsOwnPlan whether a plan made without the values may be far worse, so that no plan should be cached
 */
public record Sql(String text, List<Object> parameters, boolean needsOwnPlan) {
    public Sql {
        parameters = List.copyOf(parameters);
    }
}

package dev.lamina.query.sql;

import java.util.List;

/** A statement, and the strings, longs and booleans for its question marks. */
public record Sql(String text, List<Object> parameters) {
    public Sql {
        parameters = List.copyOf(parameters);
    }
}

package dev.lamina.sql.table;

import dev.lamina.query.sql.Column;
import dev.lamina.sql.engine.TableMetadata;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Works out the types that SQLite's catalogue leaves open. A column may have no declared type, as a view's expressions do.
 *
 * @param ask gives the first value of a select, if there is one
 */
record SqliteTypeInference(TableMetadata relation, Optional<ViewQuery> view, Function<String, Optional<String>> ask) {
    /** The type of a column that has neither a declared type nor a value. */
    static final String UNKNOWN = "unknown";

    TableMetadata refined() {
        List<Column> columns = IntStream.range(0, relation.columns().size())
                .mapToObj(this::refined)
                .toList();
        return new TableMetadata(
                relation.name(),
                relation.sql(),
                relation.isView(),
                relation.lockable(),
                relation.hasTriggers(),
                columns,
                relation.constraints());
    }

    private Column refined(int index) {
        Column column = relation.columns().get(index);
        String values = "(SELECT " + Column.quote(column.name()) + " AS v FROM " + relation.sql()
                + " WHERE v NOTNULL LIMIT 1000)";
        // Several ORMs declare a boolean as MySQL would.
        if (column.type().matches("TINYINT ?\\(1\\)|BIT")) {
            boolean isBoolean = ask.apply("SELECT count(*) FROM " + values + " WHERE v NOT IN (0, 1)")
                    .equals(Optional.of("0"));
            return isBoolean ? typed(column, Column.Family.BOOLEAN, column.type()) : column;
        }
        if (!column.type().isEmpty()) {
            return column;
        }
        String found = ask.apply("SELECT coalesce(group_concat(DISTINCT typeof(v)), '') FROM " + values)
                .orElse("");
        if (found.contains("blob") || found.contains("text")) {
            return typed(column, found.contains("blob") ? Column.Family.OTHER : Column.Family.TEXT, found);
        }

        if (!found.isEmpty()) {
            return typed(column, found.contains("real") ? Column.Family.FLOAT : Column.Family.INTEGER, found);
        }
        // A table's column stays text, since a field of any type would write its strings as JSON.
        return view.flatMap(query -> query.numericFamily(index))
                .map(family -> typed(column, family, "number"))
                .orElseGet(() -> typed(column, relation.isView() ? Column.Family.JSON : Column.Family.TEXT, UNKNOWN));
    }

    private static Column typed(Column column, Column.Family family, String type) {
        return new Column(
                column.name(),
                family,
                type,
                column.nullable(),
                column.generated(),
                column.standard(),
                0,
                0,
                List.of(),
                family);
    }
}

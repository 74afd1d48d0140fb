package dev.lamina.sql.table;

import dev.lamina.query.sql.Column;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.IntrospectionResult;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Describes a table or a view that introspection turns into a resource.
 *
 * @param name the resource's name
 * @param fields the name of each column's field. The column of a simple key has none, because it is the id
 */
record ServedTable(String name, TableMetadata relation, List<Column> key, Map<Column, String> fields) {
    static ServedTable of(String name, TableMetadata relation, List<Column> key) {
        Set<String> taken = new HashSet<>(Set.of("id"));
        Map<Column, String> fields = new LinkedHashMap<>();
        relation.columns().stream()
                .filter(column -> ColumnTypes.of(column).isPresent() && !key.equals(List.of(column)))
                .forEach(column -> fields.put(column, IntrospectionResult.fieldName(column.name(), taken)));
        return new ServedTable(name, relation, key, fields);
    }

    boolean isUnique(Column column) {
        return ColumnTypes.isScalar(column)
                && relation.all(TableMetadata.Type.UNIQUE)
                        .anyMatch(unique -> unique.columns().equals(List.of(column.name())));
    }
}

package dev.lamina.sql.table;

import dev.lamina.error.SpellingHints;
import dev.lamina.error.StartException;
import dev.lamina.query.sql.Column;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.Dialect;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** Checks at the start that a resource's fields fit its existing table. */
public final class TableChecker {
    private TableChecker() {}

    public static TableMetadata relation(Database database, Handle handle, Layout layout) {
        String name = layout.table().orElseThrow().name();
        return database.relations()
                .read(handle, name)
                .orElseThrow(() -> new StartException(
                        database.describe() + " has no table or view " + Texts.quote(name) + " for " + layout.name()
                                + SpellingHints.hint(name, database.relations().names(handle))));
    }

    /** A padded id is left out, since it would cost each read by id a second query. */
    public static Set<String> looseFields(
            TableCatalog relations, Handle handle, TableMetadata relation, TableRowMapping row) {
        return row.fields().values().stream()
                .filter(field -> field.shape().isOnly(Kind.STRING)
                        && !(field.name().equals("id") && field.column().type().equals("bpchar")))
                .filter(field -> relations.comparesLoosely(handle, relation, field.column()))
                .map(ColumnField::name)
                .collect(Collectors.toSet());
    }

    /** @throws StartException with all that does not fit */
    public static TableRowMapping row(Dialect dialect, TableMetadata relation, Layout layout) {
        List<String> faults = new ArrayList<>();
        Set<String> used = new HashSet<>();
        TableRowMapping row = TableRowMapping.of(dialect, layout, (field, name) -> {
            Optional<Column> column = relation.column(name);
            if (column.isEmpty()) {
                faults.add("it has no column " + Texts.quote(name) + " to read"
                        + SpellingHints.hint(
                                name,
                                relation.columns().stream().map(Column::name).toList()));
            } else if (!TableRowMapping.repeatsId(layout.shape(), field)
                    && !used.add(column.get().name())) {
                faults.add("two fields have the column " + Texts.quote(name));
            }
            return column.orElseGet(() -> new Column(
                    name, Column.Family.JSON, "", true, false, Optional.empty(), 0, 0, List.of(), Column.Family.JSON));
        });
        row.fields().values().stream()
                .filter(field -> !field.fits())
                .forEach(field -> faults.add("the type of " + field.name() + " does not fit its column, which is "
                        + field.column().type()));
        for (Index index : layout.indexes()) {
            Set<String> columns = index.keys().stream()
                    .map(key -> row.fields().get(key.path().toString()))
                    .map(field -> field == null ? "" : field.column().name())
                    .collect(Collectors.toSet());
            if (!relation.keepsUnique(columns)) {
                faults.add("it does not keep " + index.fields() + " unique, and Lamina adds no index to it");
            }
        }
        if (!faults.isEmpty()) {
            throw new StartException("cannot serve " + layout.name() + " from the table " + Texts.quote(relation.name())
                    + ": " + String.join("; ", faults));
        }
        return row;
    }
}

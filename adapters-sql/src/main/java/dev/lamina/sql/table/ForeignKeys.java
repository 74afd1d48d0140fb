package dev.lamina.sql.table;

import dev.lamina.query.sql.Column;
import dev.lamina.shape.OnDelete;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Maps the foreign keys of one column to references, and names their inverses. */
final class ForeignKeys {
    /** Holds the name and the type of a field that is a reference. */
    record Mapped(String field, ObjectValue type) {}

    /** @param targetField the unique field that the key holds, if that is not the target's id */
    private record Link(
            ServedTable source,
            Column column,
            String field,
            ServedTable target,
            Optional<String> targetField,
            OnDelete onDelete) {}

    private final Map<String, ServedTable> served;
    private final List<Link> links = new ArrayList<>();
    private final Map<List<String>, Mapped> byColumn = new HashMap<>();

    /** @param served the resources by the name of their table */
    ForeignKeys(Map<String, ServedTable> served) {
        this.served = served;
        for (ServedTable table : served.values()) {
            for (Column column : table.relation().columns()) {
                keysOf(table, column)
                        .flatMap(key -> link(table, column, key).stream())
                        .findFirst()
                        .ifPresent(links::add);
            }
        }
        Map<String, Set<String>> takenByTarget = new HashMap<>();
        for (Link link : links) {
            Set<String> taken = takenByTarget.computeIfAbsent(link.target().name(), name -> fieldNames(link.target()));
            byColumn.put(
                    List.of(link.source().name(), link.column().name()),
                    new Mapped(link.field(), type(link).with("inverse", inverseName(link, taken))));
        }
    }

    Optional<Mapped> of(ServedTable table, Column column) {
        return Optional.ofNullable(byColumn.get(List.of(table.name(), column.name())));
    }

    boolean isMapped(ServedTable table, TableMetadata.Constraint key) {
        return key.columns().size() == 1
                && table.relation()
                        .column(key.columns().getFirst())
                        .flatMap(column -> link(table, column, key))
                        .isPresent();
    }

    private static Stream<TableMetadata.Constraint> keysOf(ServedTable table, Column column) {
        return table.relation()
                .all(TableMetadata.Type.FOREIGN)
                .filter(key -> key.columns().equals(List.of(column.name())));
    }

    private Optional<Link> link(ServedTable source, Column column, TableMetadata.Constraint key) {
        ServedTable target = targetOf(key).orElse(null);
        if (target == null || ColumnTypes.of(column).isEmpty()) {
            return Optional.empty();
        }
        String field =
                Optional.ofNullable(source.fields().get(column)).orElseGet(() -> repeatOfId(source, column, target));
        if (holdsId(key, target)) {
            // Where a column has a default, unsetting would give it that, so the database is left to set it to null.
            boolean cannotUnset = key.onDelete() == OnDelete.UNSET
                    && (column.standard().isPresent()
                            || !column.nullable()
                            || source.key().contains(column));
            return ColumnTypes.isInteger(target.key().getFirst()) == ColumnTypes.isInteger(column)
                    ? Optional.of(new Link(
                            source,
                            column,
                            field,
                            target,
                            Optional.empty(),
                            cannotUnset ? OnDelete.IGNORE : key.onDelete()))
                    : Optional.empty();
        }
        return key.targetColumns().stream()
                .findFirst()
                .flatMap(target.relation()::column)
                .filter(unique -> canBeHeld(target, unique, column))
                .map(unique -> new Link(
                        source,
                        column,
                        field,
                        target,
                        Optional.ofNullable(target.fields().get(unique)),
                        OnDelete.IGNORE));
    }

    private Optional<ServedTable> targetOf(TableMetadata.Constraint key) {
        return Stream.concat(
                        Stream.ofNullable(served.get(key.target())),
                        served.values().stream()
                                .filter(other -> other.relation().name().equalsIgnoreCase(key.target())))
                .findFirst();
    }

    private static boolean holdsId(TableMetadata.Constraint key, ServedTable target) {
        return target.key().size() == 1
                && key.targetColumns().stream().allMatch(target.key().getFirst().name()::equalsIgnoreCase);
    }

    /** Tells whether a reference in a column can hold the target's unique column in place of the id. */
    private boolean canBeHeld(ServedTable target, Column unique, Column holder) {
        Optional<Value> type = ColumnTypes.of(unique).map(field -> field.get("type"));
        return target.isUnique(unique)
                && target.fields().containsKey(unique)
                && !IntrospectionResult.looksSecret(unique.name())
                && type.filter(Set.of(Value.of("string"), Value.of("integer"))::contains)
                        .isPresent()
                && type.equals(ColumnTypes.of(holder).map(field -> field.get("type")))
                && keysOf(target, unique)
                        .allMatch(own -> targetOf(own)
                                .filter(next -> !holdsId(own, next))
                                .isEmpty());
    }

    /** Names the second field of a primary key that is also a foreign key. */
    private static String repeatOfId(ServedTable source, Column column, ServedTable target) {
        return IntrospectionResult.fieldName(
                column.name().equalsIgnoreCase("id") ? target.name() : column.name(),
                lowerCase(source.fields().values().stream()));
    }

    private Set<String> fieldNames(ServedTable table) {
        return lowerCase(Stream.concat(
                table.fields().values().stream(),
                links.stream()
                        .filter(link -> link.source().name().equals(table.name()))
                        .map(Link::field)));
    }

    private static Set<String> lowerCase(Stream<String> fields) {
        return Stream.concat(Stream.of("id"), fields)
                .map(name -> name.toLowerCase(Locale.ROOT))
                .collect(Collectors.toCollection(HashSet::new));
    }

    private String inverseName(Link link, Set<String> taken) {
        String resource = link.source().name();
        boolean isAmbiguous = taken.contains(resource.toLowerCase(Locale.ROOT))
                || links.stream()
                                .filter(other -> other.source().name().equals(resource)
                                        && other.target()
                                                .name()
                                                .equals(link.target().name()))
                                .count()
                        > 1;
        return IntrospectionResult.resourceName(isAmbiguous ? resource + "_by_" + link.field() : resource, taken);
    }

    private static ObjectValue type(Link link) {
        return ObjectValue.builder()
                .put("type", Value.of("reference"))
                .put("to", Value.of(link.target().name()))
                .put("field", link.targetField().map(Value::of).orElse(null))
                .put(
                        "onDelete",
                        link.onDelete() == OnDelete.RESTRICT
                                ? null
                                : Value.of(link.onDelete().name().toLowerCase(Locale.ROOT)))
                .build();
    }
}

package dev.lamina.sql.table;

import static java.util.Objects.requireNonNull;

import dev.lamina.query.sql.Column;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Suggests a definition from a database's catalogue. It only reads. */
public final class SqlIntrospection {
    private static final int MAX_GUESSED_COLUMNS = 3;

    private final List<TableMetadata> relations;
    private final Map<String, String> views;
    private final Function<String, Optional<String>> ask;
    private final List<String> notes = new ArrayList<>();
    private final Map<String, ServedTable> served = new LinkedHashMap<>();

    /** @param ask returns the first value of a select, or nothing if the select has no rows, fails or is slow */
    private SqlIntrospection(
            List<TableMetadata> relations, Map<String, String> views, Function<String, Optional<String>> ask) {
        this.relations = relations;
        this.views = views;
        this.ask = ask;
    }

    /** @param views the SQL of each view, by its name */
    public static IntrospectionResult of(
            List<TableMetadata> relations, Map<String, String> views, Function<String, Optional<String>> ask) {
        SqlIntrospection survey = new SqlIntrospection(relations, views, ask);
        Set<String> taken = new HashSet<>();
        relations.forEach(relation ->
                survey.consider(new SqliteTypeInference(relation, survey.query(relation), ask).refined(), taken));
        ForeignKeys keys = new ForeignKeys(survey.served);
        return new IntrospectionResult(
                survey.served.values().stream()
                        .map(table -> source(table, keys))
                        .toList(),
                survey.notes);
    }

    private Optional<ViewQuery> query(TableMetadata relation) {
        return Optional.ofNullable(views.get(relation.name()))
                .flatMap(sql -> ViewQuery.parse(
                        sql, relation.columns().stream().map(Column::name).toList()));
    }

    private void consider(TableMetadata relation, Set<String> taken) {
        Stream<List<String>> declared = relation.all(TableMetadata.Type.PRIMARY, TableMetadata.Type.UNIQUE)
                .filter(unique -> unique.type() == TableMetadata.Type.PRIMARY
                        || unique.columns().stream()
                                .allMatch(name -> relation.column(name)
                                        .filter(column -> !column.nullable())
                                        .isPresent()))
                .map(TableMetadata.Constraint::columns);
        Optional<List<Column>> key = declared.flatMap(names -> usable(relation, names).stream())
                .findFirst()
                .or(() -> guessed(relation))
                .or(() -> query(relation)
                        .flatMap(view -> view.key(name -> relations.stream()
                                .filter(other -> other.name().equalsIgnoreCase(name))
                                .findFirst()))
                        .flatMap(names -> usable(relation, names)));
        key.ifPresentOrElse(
                columns -> served.put(
                        relation.name(),
                        ServedTable.of(IntrospectionResult.resourceName(relation.name(), taken), relation, columns)),
                () -> notes.add(
                        Texts.quote(relation.name()) + " is left out: "
                                + (relation.columns().isEmpty()
                                        ? "it may not be read"
                                        : "it has no key that could be shown as an id, and its rows suggest none. To serve it, add a resource with \"table\" whose id has a \"column\"")));
    }

    private static Optional<List<Column>> usable(TableMetadata relation, List<String> names) {
        List<Column> columns = names.stream()
                .flatMap(name -> relation.column(name).stream())
                .filter(column -> ColumnTypes.of(column).isPresent()
                        && ColumnTypes.isScalar(column)
                        && !IntrospectionResult.looksSecret(column.name()))
                .toList();
        return columns.size() == names.size() ? Optional.of(columns) : Optional.empty();
    }

    /**
     * Guesses a key: a column named id, or else the first few columns, if the current rows differ in them. A column
     * named id needs one row. Other columns need two, because a single row is unique in any column.
     */
    private Optional<List<Column>> guessed(TableMetadata relation) {
        int rows = ask.apply("SELECT count(*) FROM (SELECT 1 FROM " + relation.sql() + " LIMIT 2) AS some_rows")
                .map(Integer::parseInt)
                .orElse(0);
        List<String> names = relation.columns().stream().map(Column::name).toList();
        return Stream.concat(
                        Stream.of(List.of("id")),
                        IntStream.rangeClosed(1, Math.min(MAX_GUESSED_COLUMNS, names.size()))
                                .mapToObj(count -> names.subList(0, count)))
                .filter(candidate -> rows >= (candidate.equals(List.of("id")) ? 1 : 2))
                .flatMap(candidate -> usable(relation, candidate).stream())
                .filter(columns -> {
                    List<String> quoted = columns.stream()
                            .map(column -> Column.quote(column.name()))
                            .toList();
                    return ask.apply("SELECT count(*) FROM (SELECT 1 FROM " + relation.sql() + " GROUP BY "
                                    + String.join(", ", quoted) + " HAVING count(*) > 1 OR "
                                    + String.join(" IS NULL OR ", quoted) + " IS NULL LIMIT 1) AS clashes")
                            .equals(Optional.of("0"));
                })
                .findFirst();
    }

    private static IntrospectionResult.Source source(ServedTable table, ForeignKeys foreignKeys) {
        TableMetadata relation = table.relation();
        List<String> remarks = new ArrayList<>();
        boolean isComposite = table.key().size() > 1;
        if (relation.all(TableMetadata.Type.PRIMARY, TableMetadata.Type.UNIQUE)
                .noneMatch(unique -> unique.columns()
                        .equals(table.key().stream().map(Column::name).toList()))) {
            remarks.add(
                    "It has no declared key. Check that the columns of its id are never null, and differ in each row.");
        }

        Map<String, Value> fields = new LinkedHashMap<>();

        fields.put(
                "id",
                isComposite
                        ? ObjectValue.of("type", "string", "readOnly", true, "filterable", true, "sortable", true)
                        : id(table.key().getFirst()));
        for (Column column : relation.columns()) {
            if (column.type().equals(SqliteTypeInference.UNKNOWN)) {
                remarks.add("The column " + Texts.quote(column.name())
                        + " has no declared type and no values yet. Give its field the right type.");
            }
            if (ColumnTypes.of(column).isEmpty()) {
                remarks.add("The column " + Texts.quote(column.name()) + " is left out: its type is " + column.type()
                        + ".");
            } else if (table.fields().containsKey(column)) {
                String name = requireNonNull(table.fields().get(column));
                fields.put(name, named(field(table, column, foreignKeys), name, column));
            } else {
                foreignKeys
                        .of(table, column)
                        .ifPresent(key -> fields.put(
                                key.field(),
                                named(
                                        key.type().with("readOnly", true).with("filterable", true),
                                        key.field(),
                                        column)));
            }
        }
        relation.all(TableMetadata.Type.FOREIGN)
                .filter(key -> !foreignKeys.isMapped(table, key))
                .map(key -> "The foreign key " + Value.from(key.columns()) + " to " + Texts.quote(key.target())
                        + " is not mapped to a reference; the database still enforces it.")
                .distinct()
                .forEach(remarks::add);

        ObjectValue keys = ObjectValue.builder()
                .put("table", Value.of(relation.name()))
                .put(
                        "key",
                        isComposite
                                ? Value.from(table.key().stream()
                                        .map(table.fields()::get)
                                        .toList())
                                : null)
                .put("modes", Value.from(List.of("read", "list")))
                .put("aggregates", Value.of(true))
                .put("fields", new ObjectValue(fields))
                .build();
        return new IntrospectionResult.Source(table.name(), keys, remarks);
    }

    private static ObjectValue id(Column column) {
        ObjectValue type = ObjectValue.of("type", ColumnTypes.isInteger(column) ? "integer" : "string");
        return named(column.generated() ? type.with("readOnly", true) : type, "id", column)
                .with("filterable", true)
                .with("sortable", true);
    }

    private static ObjectValue named(ObjectValue field, String name, Column column) {
        return name.equals(column.name()) ? field : field.with("column", column.name());
    }

    private static ObjectValue field(ServedTable table, Column column, ForeignKeys foreignKeys) {
        boolean secret = IntrospectionResult.looksSecret(column.name());
        ObjectValue type = foreignKeys
                .of(table, column)
                .map(ForeignKeys.Mapped::type)
                .orElse(ColumnTypes.of(column).orElseThrow());

        Map<String, Boolean> flags = new LinkedHashMap<>();
        flags.put("required", !column.nullable() && column.standard().isEmpty() && !column.generated());
        flags.put(
                "nullable",
                column.nullable() && !table.key().contains(column) && column.family() != Column.Family.JSON);
        flags.put("readOnly", column.generated());
        flags.put("hidden", secret);
        flags.put("unique", table.isUnique(column));

        flags.put("filterable", !secret);
        flags.put("sortable", !secret && ColumnTypes.isScalar(column));
        ObjectValue.Builder field = ObjectValue.builder().putAll(type.members());
        flags.forEach((key, on) -> field.put(key, on ? Value.of(true) : null));
        return field.build();
    }
}

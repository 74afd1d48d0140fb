package dev.lamina.query.infer;

import dev.lamina.query.rows.TextDecoder;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Turns the columns of a file into the fields of a resource: it chooses the id, the names and the indexes. */
final class FieldPlan {
    /** A sortable field has two indexes, and each of them slows down writes. */
    private static final int MAX_INDEXED_FIELDS = 8;
    /** An index limits the length of a string, which must not get in the way of later edits to prose. */
    private static final int MAX_INDEXED_BYTES = 200;

    private static final Set<String> SCALARS = Set.of("string", "integer", "number", "boolean", "time");

    private final List<Column> columns;
    private final Consumer<String> notices;
    private final int idIndex;
    private final List<String> names = new ArrayList<>();
    private int indexedFields;

    FieldPlan(List<Column> columns, long rows, Consumer<String> notices) {
        this.columns = columns;
        this.notices = notices;
        this.idIndex = findId(rows);
        chooseNames();
        for (int i = 0; i < columns.size(); i++) {
            if (i != idIndex && !names.get(i).isEmpty()) {
                explain(columns.get(i), names.get(i), rows);
            }
        }
    }

    /** Returns the field of each column in order, which is empty for a column that is skipped. */
    List<String> names() {
        return names;
    }

    /** Only the best claim is considered: the user's choice, then a column that is called exactly {@code id}. */
    private int findId(long rows) {
        int best = IntStream.range(0, columns.size())
                .boxed()
                .filter(i -> columns.get(i).idCheck() != null)
                .min(Comparator.comparing((Integer i) -> columns.get(i).chosen() == null)
                        .thenComparing(i -> !columns.get(i).name().equals("id")))
                .orElse(-1);
        IdCheck check = best < 0 ? null : columns.get(best).idCheck();
        String fault = check == null ? null : check.fault(rows).orElse(null);
        if (fault != null && columns.get(best).chosen() != null) {
            throw TextDecoder.unreadable(
                    0, "the column " + Texts.quote(columns.get(best).name()) + " cannot be the id, because " + fault);
        }
        return fault == null ? best : -1;
    }

    /** Names that need no change are handed out first, so that no changed name takes one of them. */
    private void chooseNames() {
        FieldNames free = new FieldNames();
        for (int i = 0; i < columns.size(); i++) {
            String chosen = columns.get(i).chosen();
            if (i != idIndex
                    && chosen != null
                    && !chosen.isEmpty()
                    && !(FieldNames.isValid(chosen) && free.reserve(chosen))) {
                throw TextDecoder.unreadable(
                        0,
                        Texts.quote(chosen)
                                + (FieldNames.isValid(chosen)
                                        ? " is the field of two columns"
                                        : " cannot be the name of a field; use letters, digits and \"_\", and start with a letter"));
            }
            names.add(i == idIndex ? "id" : chosen == null ? "" : chosen);
        }
        for (int i = 0; i < columns.size(); i++) {
            String name = columns.get(i).name();
            if (stillNeedsName(i) && name.equals(wanted(i)) && free.reserve(name)) {
                names.set(i, name);
            }
        }
        for (int i = 0; i < columns.size(); i++) {
            if (stillNeedsName(i)) {
                names.set(i, free.claim(wanted(i)));
            }
        }
    }

    private boolean stillNeedsName(int index) {
        return names.get(index).isEmpty() && !columns.get(index).isSkipped();
    }

    private String wanted(int index) {
        String plain = FieldNames.plain(columns.get(index).name());
        return columns.get(index).idCheck() != null ? "source_id" : plain.isEmpty() ? "column_" + (index + 1) : plain;
    }

    private void explain(Column column, String field, long rows) {
        String subject = "The column " + Texts.quote(column.name());
        IdCheck check = column.idCheck();
        if (check != null) {
            notices.accept(subject + " is kept as " + field + ", because "
                    + check.fault(rows)
                            .orElse(
                                    idIndex < 0
                                            ? "another column has the same or a similar name"
                                            : "column " + (idIndex + 1) + ", "
                                                    + Texts.quote(
                                                            columns.get(idIndex).name()) + ", is the id")
                    + "."
                    + (idIndex < 0 ? " The ids are generated." : ""));
        }
        column.type().advice().ifPresent(advice -> notices.accept(subject + " stays text: " + advice));
    }

    /** Returns the fields as a definition gives them. */
    ObjectValue fields() {
        indexedFields = 0;
        IdCheck id = idIndex < 0 ? null : columns.get(idIndex).idCheck();
        ObjectValue.Builder fields = ObjectValue.builder();
        fields.put(
                "id", id == null ? Value.of("id") : described(idIndex, queryable(ObjectValue.of("type", id.type()))));
        for (int i = 0; i < columns.size(); i++) {
            if (i != idIndex && !names.get(i).isEmpty()) {
                fields.put(names.get(i), described(i, field(columns.get(i).type())));
            }
        }
        return fields.build();
    }

    private ObjectValue field(ObservedType type) {
        ObjectValue schema = type.schema();
        if (!isScalar(schema)) {
            return withFilters(schema);
        }
        boolean isIndexed = type.longest() <= MAX_INDEXED_BYTES && indexedFields < MAX_INDEXED_FIELDS;
        indexedFields += isIndexed ? 1 : 0;
        return isIndexed ? queryable(schema) : queryable(schema).with("index", false);
    }

    /** Makes the scalars of nested objects, and arrays of scalars, available to queries. They get no index. */
    private static ObjectValue withFilters(ObjectValue schema) {
        if (isScalar(schema)) {
            return queryable(schema).with("index", false);
        }
        if (schema.find("fields") instanceof ObjectValue nested) {
            return schema.with("fields", nested.map((name, field) -> JsonType.shortest(withFilters(longForm(field)))));
        }
        Value items = schema.find("items");
        return items != null && isScalar(longForm(items))
                ? schema.with("filterable", true).with("index", false)
                : schema;
    }

    private static ObjectValue longForm(Value schema) {
        return schema instanceof ObjectValue keys ? keys : ObjectValue.of("type", schema);
    }

    private static boolean isScalar(ObjectValue schema) {
        return schema.has("type") && SCALARS.contains(schema.get("type").asString());
    }

    private static ObjectValue queryable(ObjectValue schema) {
        return schema.with("filterable", true).with("sortable", true);
    }

    /** A field that is not called as its column was keeps the column's name as its description. */
    private Value described(int index, ObjectValue schema) {
        String column = columns.get(index).name();
        boolean isKept = column.equals(names.get(index))
                || column.isBlank()
                || Texts.flaw(column).isPresent();
        return JsonType.shortest(isKept ? schema : schema.with("description", column));
    }
}

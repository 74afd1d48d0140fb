package dev.lamina.sql.table;

import dev.lamina.query.sql.Column;
import dev.lamina.value.ObjectValue;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** Chooses the field type for a column. */
final class ColumnTypes {
    private static final int SURE_DIGITS = 15;
    private static final int LONG_DIGITS = 18;

    /** These types have no family of their own, but their text form is the one that people use. */
    private static final Pattern TEXTUAL = Pattern.compile(
            "time with(out)? time zone|interval|inet|cidr|macaddr8?|xml|name|\"char\"|ltree|\\w*range|\"?bit.*");

    private ColumnTypes() {}

    static boolean isInteger(Column column) {
        return column.family() == Column.Family.INTEGER
                || (column.family() == Column.Family.DECIMAL
                        && column.scale() == 0
                        && column.size() > 0
                        && column.size() <= LONG_DIGITS);
    }

    static boolean isScalar(Column column) {
        return column.family() != Column.Family.JSON && column.family() != Column.Family.ARRAY;
    }

    static Optional<ObjectValue> of(Column column) {
        ObjectValue string = ObjectValue.of("type", "string");
        boolean isArray = column.family() == Column.Family.ARRAY;
        Optional<ObjectValue> scalar = Optional.ofNullable(
                switch (column.element()) {
                    case TEXT, LOOSE_TEXT -> column.size() > 0 ? string.with("maxLength", column.size()) : string;
                    case INTEGER -> ObjectValue.of("type", "integer");
                    case DECIMAL ->
                        ObjectValue.of(
                                "type",
                                isInteger(column)
                                        ? "integer"
                                        : column.size() > 0 && column.size() <= SURE_DIGITS
                                                ? "number"
                                                : isArray ? "string" : "decimal");
                    case FLOAT -> ObjectValue.of("type", "number");
                    case BOOLEAN -> ObjectValue.of("type", "boolean");
                    case DATE -> string.with("format", "date");
                    case TIME -> isArray ? string : ObjectValue.of("type", "time");
                    case UUID -> string.with("format", "uuid");
                    case ENUM -> string.with("enum", column.labels());
                    case JSON -> ObjectValue.of("type", "any");
                    case ARRAY, OTHER ->
                        TEXTUAL.matcher(column.type().replace("[]", "")).matches() ? string : null;
                });
        return isArray
                ? scalar.map(items -> ObjectValue.of("type", "array", "items", items.with("nullable", true)))
                : scalar;
    }
}

package dev.lamina.query.rows;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;

/**
 * Holds the fields that were chosen for some columns of a file. An empty field means that the column is skipped.
 *
 * @param byName the field for each name of a column, or for a position such as {@code #3}
 * @param byIndex the field of every column in order, which no header can make ambiguous
 */
public record ColumnMap(Map<String, String> byName, List<String> byIndex) {
    public static final ColumnMap NONE = new ColumnMap(Map.of(), List.of());

    /** @throws InvalidValueException unless each entry is COLUMN=FIELD, for a column of its own */
    static ColumnMap parse(List<String> entries, BinaryOperator<String> spelling) {
        Map<String, String> fields = new LinkedHashMap<>();
        for (String entry : entries) {
            // A header is more likely than a field to contain an equals sign.
            int equals = entry.lastIndexOf('=');
            String given = spelling.apply("map", Texts.quote(entry));
            if (equals < 0) {
                throw new InvalidValueException(given + " must be COLUMN=FIELD, or COLUMN= to skip the column");
            }
            if (fields.put(
                            entry.substring(0, equals),
                            entry.substring(equals + 1).strip())
                    != null) {
                throw new InvalidValueException(given + " names a column that is already mapped");
            }
        }
        return new ColumnMap(fields, List.of());
    }

    /** Returns the field of each mapped column of a header, by the column's index. */
    public Map<Integer, String> fields(List<String> names) {
        Map<Integer, String> fields = new HashMap<>();
        for (int i = 0; i < Math.min(byIndex.size(), names.size()); i++) {
            fields.put(i, byIndex.get(i));
        }
        byName.forEach((column, field) -> indexes(column, names).forEach(index -> fields.put(index, field)));
        return fields;
    }

    /** Returns the mapped columns that a header does not have. */
    public List<String> missing(List<String> names) {
        return byName.keySet().stream()
                .filter(column -> indexes(column, names).isEmpty())
                .toList();
    }

    /** An exact name comes first, then a position, and then a name in another case. */
    private static List<Integer> indexes(String column, List<String> names) {
        String name = column.strip();
        List<Integer> all = IntStream.range(0, names.size()).boxed().toList();
        if (names.contains(name)) {
            return all.stream().filter(i -> names.get(i).equals(name)).toList();
        }
        return all.stream()
                .filter(i -> name.equals("#" + (i + 1)) || names.get(i).equalsIgnoreCase(name))
                .toList();
    }
}

package dev.lamina.query.rows;

import dev.lamina.error.LaminaException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.Texts;
import java.io.IOException;
import java.io.StringReader;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the header of a file, which is the row with the most field names among its first rows.
 *
 * @param paths the field path of each column; empty for a column that is ignored
 * @param skipped the indexes of the columns whose values may be ignored
 */
record HeaderRow(char delimiter, long line, List<String> names, List<List<String>> paths, Set<Integer> skipped) {
    /** The column for the members that the schema does not declare, as one JSON object. */
    static final String MORE = "_more";

    static final int ROWS_SEARCHED = 30;

    private static final String DELIMITERS = ",;\t|";

    static HeaderRow find(String start, Shape shape, FileOptions fileOptions) {
        Map<String, List<String>> known = known(shape);
        int lastLine = fileOptions.headerLine().orElse(ROWS_SEARCHED);
        HeaderRow best = null;
        for (char delimiter :
                fileOptions.delimiter().map(String::valueOf).orElse(DELIMITERS).toCharArray()) {
            CsvRecordReader records =
                    new CsvRecordReader(new StringReader(start), delimiter, false, Integer.MAX_VALUE, () -> {});
            try {
                for (List<String> cells = records.next();
                        cells != null && records.line() <= lastLine;
                        cells = records.next()) {
                    if (fileOptions.headerLine().isEmpty() || records.line() == lastLine) {
                        HeaderRow header = of(delimiter, records.line(), cells, known, fileOptions.columns());
                        best = header.matches() > (best == null ? 0 : best.matches()) ? header : best;
                    }
                }
            } catch (IOException | LaminaException ofAnotherDelimiter) {
                // The rows that were read so far are still candidates for the header.
            }
        }
        if (best == null) {
            throw TextDecoder.unreadable(
                    0,
                    (fileOptions.headerLine().isPresent()
                                    ? "line " + lastLine + " is not"
                                    : "none of the first " + lastLine + " lines is")
                            + " a header, with some of: "
                            + String.join(", ", shape.fields().keySet()));
        }
        return best.checked(shape, fileOptions);
    }

    private static HeaderRow of(
            char delimiter, long line, List<String> cells, Map<String, List<String>> known, ColumnMap columns) {
        List<String> names = cells.stream().map(HeaderRow::name).toList();
        Map<Integer, String> mapped = columns.fields(names);
        List<List<String>> paths = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            String name = mapped.getOrDefault(i, names.get(i));
            List<String> otherwise = mapped.containsKey(i) && !name.isEmpty() ? List.of(name) : List.of();
            paths.add(known.getOrDefault(name, known.getOrDefault(loose(name), otherwise)));
        }
        return new HeaderRow(delimiter, line, names, paths, Set.of());
    }

    /** Returns the name of the column that has this cell in the header. */
    static String name(String cell) {
        return CellText.unguarded(cell.strip());
    }

    static Shape shapeAt(Shape root, List<String> path) {
        return path.stream().reduce(root, (outer, key) -> Forms.orAny(outer.member(key)), (one, other) -> other);
    }

    /** Tells whether two paths name the same field, or one names a part of the other. */
    static boolean overlap(List<String> one, List<String> other) {
        int shared = Math.min(one.size(), other.size());
        return shared > 0 && one.subList(0, shared).equals(other.subList(0, shared));
    }

    private long matches() {
        return paths.stream().filter(path -> !path.isEmpty()).distinct().count();
    }

    /**
     * Maps column names to fields. A field matches by its dotted path, and by a loose spelling if no other field shares
     * that.
     */
    private static Map<String, List<String>> known(Shape shape) {
        Map<String, List<String>> exact = new HashMap<>();
        collect(shape, List.of(), exact);
        Map<String, List<String>> known = new HashMap<>();
        exact.forEach((name, path) -> known.merge(loose(name), path, (one, other) -> List.of()));
        known.remove("");
        known.putAll(exact);
        return known;
    }

    private static void collect(Shape shape, List<String> prefix, Map<String, List<String>> paths) {
        shape.fields().forEach((name, field) -> {
            List<String> path = Lists.plus(prefix, name);
            paths.put(String.join(".", path), path);
            collect(field, path, paths);
        });
    }

    private static String loose(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]", "");
    }

    private HeaderRow checked(Shape shape, FileOptions fileOptions) {
        Map<Integer, String> mapped = checkedMap(shape, fileOptions);
        List<List<String>> all = new ArrayList<>(paths);
        Set<Integer> ignorable = new HashSet<>();
        List<String> faults = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            String name = names.get(i);
            boolean isUnnamed = name.isEmpty() && !mapped.containsKey(i);
            if (!isUnnamed || fileOptions.skipsUnknown()) {
                ignorable.add(i);
            }
            boolean isUnknown = paths.get(i).isEmpty()
                    && !isUnnamed
                    && !mapped.containsKey(i)
                    && !name.equals(FieldPath.TAG.toString());
            if (isUnknown && (name.equals(MORE) ? shape.values() : shape.member(name)) != null) {
                all.set(i, List.of(name));
            } else if (isUnknown && !fileOptions.skipsUnknown()) {
                faults.add("column " + (i + 1) + ", " + Texts.quote(name) + ", is no field"
                        + SpellingHints.hint(name, shape.fields().keySet()));
            }
            for (List<String> earlier : all.subList(0, i)) {
                if (overlap(earlier, all.get(i))) {
                    throw TextDecoder.unreadable(
                            line,
                            "column " + (i + 1) + ", " + Texts.quote(name)
                                    + ", names the same field as an earlier column; to skip it, give "
                                    + fileOptions.hint("map", "'#" + (i + 1) + "='"));
                }
            }
        }
        if (!faults.isEmpty()) {
            throw TextDecoder.unreadable(
                    line,
                    String.join("; ", faults) + ". To pass over such columns, give "
                            + fileOptions.hint("unknown", "skip") + ". To choose the field of one, give "
                            + fileOptions.hint("map", "COLUMN=FIELD"));
        }
        return new HeaderRow(delimiter, line, names, all, ignorable);
    }

    /** Refuses a map that names a column or a field which does not exist. */
    private Map<Integer, String> checkedMap(Shape shape, FileOptions fileOptions) {
        List<String> missing = fileOptions.columns().missing(names);
        if (!missing.isEmpty()) {
            throw TextDecoder.unreadable(
                    line,
                    "the header has no column " + Texts.quote(missing.getFirst()) + " for "
                            + fileOptions.mapFlag(missing.getFirst()) + SpellingHints.hint(missing.getFirst(), names));
        }
        Map<Integer, String> mapped = fileOptions.columns().fields(names);
        mapped.forEach((index, field) -> {
            if (!field.isEmpty() && shape.member(paths.get(index).getFirst()) == null) {
                String column = fileOptions.columns().byName().entrySet().stream()
                        .filter(entry -> entry.getValue().equals(field))
                        .map(Map.Entry::getKey)
                        .findFirst()
                        .orElse(names.get(index));
                throw TextDecoder.unreadable(
                        0,
                        "the resource has no field " + Texts.quote(field) + " for " + fileOptions.mapFlag(column)
                                + SpellingHints.hint(field, shape.fields().keySet()));
            }
        });
        return mapped;
    }

    /** Counted from 1; 0 when no column holds the path, or a part of it. */
    int columnOf(String path) {
        return 1
                + IntStream.range(0, paths.size())
                        .filter(i -> !paths.get(i).isEmpty()
                                && (path + ".").startsWith(String.join(".", paths.get(i)) + "."))
                        .findFirst()
                        .orElse(-1);
    }
}

package dev.lamina.query.rows;

import dev.lamina.error.LaminaException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.shape.Shape;
import dev.lamina.value.Texts;
import java.io.IOException;
import java.io.StringReader;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds the header of a file, which is the row with the most field names among its first rows.
 *
 * @param paths the field path of each column; empty for a column that is ignored
 */
record HeaderRow(char delimiter, long line, List<String> names, List<List<String>> paths) {
    /** The column for the members that the schema does not declare, as one JSON object. */
    static final String MORE = "_more";

    private static final String DELIMITERS = ",;\t|";
    private static final int ROWS_SEARCHED = 30;

    static HeaderRow find(String start, Shape shape, FileOptions fileOptions) {
        Map<String, List<String>> known = known(shape);
        HeaderRow best = null;
        for (char delimiter :
                fileOptions.delimiter().map(String::valueOf).orElse(DELIMITERS).toCharArray()) {
            CsvRecordReader records =
                    new CsvRecordReader(new StringReader(start), delimiter, Integer.MAX_VALUE, () -> {});
            try {
                for (List<String> names = records.next();
                        names != null && records.line() <= ROWS_SEARCHED;
                        names = records.next()) {
                    HeaderRow header = new HeaderRow(
                            delimiter,
                            records.line(),
                            names,
                            names.stream()
                                    .map(CellText::unguarded)
                                    .map(name -> known.getOrDefault(name, known.getOrDefault(loose(name), List.of())))
                                    .toList());
                    best = header.matches() > (best == null ? 0 : best.matches()) ? header : best;
                }
            } catch (IOException | LaminaException ofAnotherDelimiter) {
                // The rows that were read so far are still candidates for the header.
            }
        }
        if (best == null) {
            throw TextDecoder.unreadable(
                    0,
                    "none of the first " + ROWS_SEARCHED + " lines is a header, with some of: "
                            + String.join(", ", shape.fields().keySet()));
        }
        return best.checked(shape, fileOptions);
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
        List<List<String>> all = new ArrayList<>(paths);
        List<String> faults = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            String name = CellText.unguarded(names.get(i));
            boolean isUnknown = paths.get(i).isEmpty() && !name.isEmpty() && !name.equals(FieldPath.TAG.toString());
            if (isUnknown && (name.equals(MORE) ? shape.values() : shape.member(name)) != null) {
                all.set(i, List.of(name));
            } else if (isUnknown && !fileOptions.skipsUnknown()) {
                faults.add("column " + (i + 1) + ", " + Texts.quote(name) + ", is no field"
                        + SpellingHints.hint(name, shape.fields().keySet()));
            }
            for (List<String> earlier : all.subList(0, i)) {
                int shared = Math.min(earlier.size(), all.get(i).size());
                if (shared > 0 && earlier.subList(0, shared).equals(all.get(i).subList(0, shared))) {
                    throw TextDecoder.unreadable(
                            line,
                            "column " + (i + 1) + ", " + Texts.quote(name)
                                    + ", names the same field as an earlier column");
                }
            }
        }
        if (!faults.isEmpty()) {
            throw TextDecoder.unreadable(
                    line,
                    String.join("; ", faults) + ". To pass over such columns, give "
                            + fileOptions.hint("unknown", "skip"));
        }
        return new HeaderRow(delimiter, line, names, all);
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

package dev.lamina.query.rows;

import dev.lamina.shape.Shape;
import dev.lamina.value.JsonText;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Writes documents as rows of RFC 4180 that {@link CsvRows} reads back unchanged. No cell can run as a formula. */
public final class CsvWriter {
    private final Writer out;
    private final char delimiter;
    private final Set<String> columns;
    private final Shape shape;
    private final boolean hasMore;
    private final StringBuilder line = new StringBuilder();

    /**
     * Writes the header.
     *
     * @param hasMore whether a last column holds the members that have no column of their own
     */
    public CsvWriter(Writer out, char delimiter, Collection<String> columns, Shape shape, boolean hasMore)
            throws IOException {
        this.out = out;
        this.delimiter = delimiter;
        this.columns = new LinkedHashSet<>(columns);
        this.shape = shape;
        this.hasMore = hasMore;
        line(Stream.concat(
                        columns.stream().map(CellText::guarded), hasMore ? Stream.of(HeaderRow.MORE) : Stream.empty())
                .toList());
    }

    public void write(ObjectValue document) throws IOException {
        List<String> cells = new ArrayList<>();
        for (String name : columns) {
            Value value = document.find(name);
            cells.add(value == null ? "" : CellText.write(value, shape.member(name)));
        }
        if (hasMore) {
            ObjectValue more = document.map((name, value) -> columns.contains(name) ? null : value);
            cells.add(more.members().isEmpty() ? "" : JsonText.STANDARD.of(more));
        }
        line(cells);
    }

    private void line(List<String> cells) throws IOException {
        line.setLength(0);
        for (int i = 0; i < cells.size(); i++) {
            String cell = cells.get(i);
            if (i > 0) {
                line.append(delimiter);
            }
            // A spreadsheet may split the line at a different delimiter, and must not find a formula then either.
            boolean isPlain =
                    !hasSeparator(cell) && cell.strip().length() == cell.length() && !cell.startsWith("\u001a");
            line.append(isPlain ? cell : '"' + cell.replace("\"", "\"\"") + '"');
        }
        out.append(line.append("\r\n"));
    }

    private static boolean hasSeparator(String cell) {
        for (int i = 0; i < cell.length(); i++) {
            char unit = cell.charAt(i);
            if (unit == '"'
                    || unit == ','
                    || unit == ';'
                    || unit == '\t'
                    || unit == '|'
                    || unit == '\r'
                    || unit == '\n') {
                return true;
            }
        }
        return false;
    }
}

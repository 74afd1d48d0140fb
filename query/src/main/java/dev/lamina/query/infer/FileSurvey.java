package dev.lamina.query.infer;

import dev.lamina.query.rows.ColumnMap;
import dev.lamina.query.rows.CsvTable;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.JsonRows;
import dev.lamina.query.rows.TextDecoder;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Reads a file once, and learns about each of its columns. It holds no rows. */
final class FileSurvey {
    private static final int MAX_KEYS = 2_000;

    private final FileOptions fileOptions;
    private final Limits limits;
    private final Consumer<String> notices;
    private final LongConsumer progress;
    private final List<Column> columns = new ArrayList<>();
    private long rows;
    private long firstLineEndChange;
    private long firstApostropheChange;
    private long firstInexactLine;
    private @Nullable String wrappingKey;

    FileSurvey(FileOptions fileOptions, Limits limits, Consumer<String> notices, LongConsumer progress) {
        this.fileOptions = fileOptions;
        this.limits = limits;
        this.notices = notices;
        this.progress = progress;
    }

    List<Column> columns() {
        return columns;
    }

    long rows() {
        return rows;
    }

    CsvTable.Header readCsv(TextDecoder text) {
        CsvTable table = CsvTable.withoutSchema(text, fileOptions, limits, notices);
        CsvTable.Header header = table.header();
        Map<Integer, String> chosen = fileOptions.columns().fields(header.names());
        List<CellType> types = new ArrayList<>();
        for (String name : header.names()) {
            types.add(new CellType(fileOptions, header.delimiter()));
            addColumn(name, chosen.get(columns.size()), types.getLast(), false);
        }
        table.read((cells, line) -> {
            for (int i = 0; i < cells.size(); i++) {
                if (i < types.size()) {
                    addCell(cells.get(i), line, types.get(i), columns.get(i).idCheck());
                } else if (!cells.get(i).isBlank()) {
                    throw TextDecoder.unreadable(
                            line,
                            "column " + (i + 1) + " has a value but no header; a cell with the delimiter in it needs"
                                    + " quotes. If the header was misread, give " + fileOptions.hint("header", "LINE")
                                    + " or " + fileOptions.hint("delimiter", "MARK"));
                }
            }
            progress.accept(++rows);
        });
        noticeChange("Spaces around cells are removed", table.firstTrimmedLine());
        noticeChange("Line ends in cells become \\n", firstLineEndChange);
        noticeChange("Apostrophes before empty cells, null and formulas are removed", firstApostropheChange);
        if (header.seemsData()) {
            notices.accept("Line " + header.line() + " is taken for the names of the columns, although it has numbers."
                    + " If it is a row, add a header above it.");
        }
        return header;
    }

    private void addCell(String cell, long line, CellType type, @Nullable IdCheck idCheck) {
        if (fileOptions.isNull(cell)) {
            type.addNull();
        } else if (!cell.isEmpty()) {
            String text = fileOptions.text(cell);
            if (!text.equals(cell) && cell.startsWith("'")) {
                firstApostropheChange = firstApostropheChange == 0 ? line : firstApostropheChange;
            } else if (!text.equals(cell)) {
                firstLineEndChange = firstLineEndChange == 0 ? line : firstLineEndChange;
            }
            type.add(text);
            if (idCheck != null) {
                idCheck.add(Value.of(text), line);
            }
        }
    }

    private void noticeChange(String change, long firstLine) {
        if (firstLine > 0) {
            notices.accept(change + ", first on line " + firstLine + ". To keep them, give --verbatim.");
        }
    }

    void readJson(TextDecoder text) {
        Map<String, Integer> indexes = new HashMap<>();
        List<JsonType> types = new ArrayList<>();
        LongConsumer onInexact = line -> firstInexactLine = firstInexactLine == 0 ? line : firstInexactLine;
        new JsonRows(text, Shape.ANY, fileOptions.withColumns(ColumnMap.NONE), limits, notices, onInexact).read(row -> {
            if (!row.issues().isEmpty()) {
                throw TextDecoder.unreadable(row.line(), "a row must be an object");
            }
            row.document().members().forEach((key, value) -> {
                if (indexes.putIfAbsent(key, types.size()) == null) {
                    types.add(new JsonType(fileOptions, 0));
                    addColumn(key, fileOptions.columns().byName().get(key), types.getLast(), true);
                }
                int index = indexes.getOrDefault(key, 0);
                types.get(index).add(value);
                IdCheck idCheck = columns.get(index).idCheck();
                if (idCheck != null) {
                    idCheck.add(value, row.line());
                }
                if (rows == 0
                        && value instanceof ListValue list
                        && list.elements().stream().anyMatch(ObjectValue.class::isInstance)) {
                    wrappingKey = key;
                }
            });
            if (columns.size() > MAX_KEYS) {
                throw TextDecoder.unreadable(
                        row.line(),
                        "the objects have more than " + MAX_KEYS
                                + " different keys; give each row an object of its own");
            }
            progress.accept(++rows);
        });
        if (firstInexactLine > 0) {
            notices.accept(
                    "Numbers that would be rounded are kept as strings, first on line " + firstInexactLine + ".");
        }
        if (rows == 1 && wrappingKey != null) {
            notices.accept("The file is one object, so it becomes one item. If the rows are in "
                    + Texts.quote(wrappingKey) + ", save that array alone.");
        }
    }

    private void addColumn(String name, @Nullable String chosen, ObservedType type, boolean isJson) {
        IdCheck idCheck = Column.mayBeId(name, chosen) ? new IdCheck(limits.of(Limit.ID_BYTES), isJson) : null;
        columns.add(new Column(name, chosen, type, idCheck));
    }
}

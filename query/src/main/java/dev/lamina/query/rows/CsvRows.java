package dev.lamina.query.rows;

import dev.lamina.call.Import;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a CSV or TSV file, and types them by a schema. An empty cell is an absent field. */
public final class CsvRows implements Import.Source {
    private final FileOptions fileOptions;
    private final HeaderRow header;
    private final CsvTable table;
    private final CellText cells;
    private final List<Shape> shapes;

    /**
     * @param notices is told which lines are skipped. Without it, Markdown fences and a closing total are not skipped
     * @param beforeValue runs for each cell and each value within one. It may throw, to bound their number
     * @throws LaminaException when it has no header that fits
     */
    public CsvRows(
            TextDecoder text,
            Shape shape,
            FileOptions fileOptions,
            Limits limits,
            @Nullable Consumer<String> notices,
            Runnable beforeValue) {
        this.fileOptions = fileOptions;
        this.header = HeaderRow.find(text.start(), shape, fileOptions);
        this.table = new CsvTable(
                text,
                new CsvTable.Header(header.delimiter(), header.line(), header.names()),
                fileOptions,
                limits,
                notices,
                beforeValue);
        this.cells = new CellText(fileOptions, header.delimiter(), limits, beforeValue);
        this.shapes = header.paths().stream()
                .map(path -> HeaderRow.shapeAt(shape, path))
                .toList();
    }

    @Override
    public void read(Consumer<Import.Row> consumer) {
        table.read((record, line) -> consumer.accept(row(line, record)));
    }

    private Import.Row row(long line, List<String> record) {
        RowBuilder row = new RowBuilder();
        for (int i = 0; i < record.size(); i++) {
            String cell = record.get(i);
            List<String> path = i < shapes.size() ? header.paths().get(i) : List.of();
            if (!path.isEmpty()) {
                put(row, path, cell, shapes.get(i));
            } else if (!cell.isBlank() && !header.skipped().contains(i)) {
                row.refuse(
                        path,
                        "column " + (i + 1)
                                + " has a value but no header; a cell with the delimiter in it needs quotes");
            }
        }
        return row.build(line, header::columnOf);
    }

    private void put(RowBuilder row, List<String> path, String cell, Shape shape) {
        if (fileOptions.isNull(cell)) {
            row.putMissing(path, shape);
        } else if (cells.isEmpty(cell, shape)) {
            row.putBlank(path);
        } else {
            try {
                Value value = cells.read(cell, shape);
                if (path.size() == 1 && path.getFirst().equals(HeaderRow.MORE) && value instanceof ObjectValue more) {
                    row.putAll(more);
                } else {
                    row.put(path, value);
                }
            } catch (InvalidValueException wrong) {
                row.refuse(path, wrong.issue());
            }
        }
    }
}

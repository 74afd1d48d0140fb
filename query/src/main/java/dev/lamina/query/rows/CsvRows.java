package dev.lamina.query.rows;

import dev.lamina.call.Import;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a CSV or TSV file, and types them by a schema. An empty cell is an absent field. */
public final class CsvRows implements Import.Source {
    private static final int CHARACTERS_SEARCHED = 1 << 18;

    private final TextDecoder text;
    private final FileOptions fileOptions;
    private final Limits limits;
    private final HeaderRow header;
    private final CellText cells;
    private final Runnable beforeValue;
    private final List<Shape> shapes = new ArrayList<>();

    /**
     * @param beforeValue runs for each cell and each value within one. It may throw, to bound their number
     * @throws LaminaException when it has no header that fits
     */
    public CsvRows(
            TextDecoder text,
            Shape shape,
            FileOptions fileOptions,
            Limits limits,
            Consumer<String> notices,
            Runnable beforeValue) {
        this.beforeValue = beforeValue;
        this.text = text;
        this.fileOptions = fileOptions;
        this.limits = limits;
        this.header = HeaderRow.find(
                text.read(reader -> {
                    CharBuffer start = CharBuffer.allocate(CHARACTERS_SEARCHED);
                    while (start.hasRemaining() && reader.read(start) >= 0) {}
                    return start.flip().toString();
                }),
                shape,
                fileOptions);
        this.cells = new CellText(fileOptions, header.delimiter(), limits, beforeValue);
        for (List<String> path : header.paths()) {
            shapes.add(
                    path.stream().reduce(shape, (outer, key) -> Forms.orAny(outer.member(key)), (one, other) -> other));
        }
        if (header.line() > 1) {
            notices.accept("The header is on line " + header.line() + ". The lines above it are ignored.");
        }
    }

    @Override
    public void read(Consumer<Import.Row> consumer) {
        text.read(reader -> {
            CsvRecordReader records =
                    new CsvRecordReader(reader, header.delimiter(), limits.of(Limit.BODY_BYTES), beforeValue);
            for (List<String> record = records.next(); record != null; record = records.next()) {
                // Files that were joined have the header again.
                if (records.line() > header.line()
                        && !record.stream().allMatch(String::isEmpty)
                        && !(record.size() > 1 && record.equals(header.names()))) {
                    consumer.accept(row(records.line(), record));
                }
            }
            return records;
        });
    }

    private Import.Row row(long line, List<String> record) {
        ObjectValue.Builder document = ObjectValue.builder();
        Map<String, ObjectValue> nested = new LinkedHashMap<>(0);
        Set<String> blank = new HashSet<>(0);
        Issues issues = new Issues();
        for (int i = 0; i < record.size(); i++) {
            String cell = record.get(i);
            List<String> path = i < shapes.size() ? header.paths().get(i) : List.of();
            if (path.isEmpty()) {
                if (!cell.isEmpty()
                        && (i >= shapes.size() || (header.names().get(i).isEmpty() && !fileOptions.skipsUnknown()))) {
                    issues.add(
                            "",
                            "column " + (i + 1)
                                    + " has a value but no header; a cell with the delimiter in it needs quotes");
                }
            } else if (cell.isEmpty()) {
                blank.add(path.getFirst());
            } else {
                try {
                    Value value = cells.read(cell, shapes.get(i));
                    if (path.size() > 1) {
                        nested.put(
                                path.getFirst(),
                                with(nested.get(path.getFirst()), path.subList(1, path.size()), value));
                    } else if (path.getFirst().equals(HeaderRow.MORE) && value instanceof ObjectValue more) {
                        document.putAll(more.members());
                    } else {
                        document.put(path.getFirst(), value);
                    }
                } catch (InvalidValueException wrong) {
                    issues.add(String.join(".", path), wrong.issue());
                }
            }
        }
        return new Import.Row(line, document.putAll(nested).build(), blank, issues, header::columnOf);
    }

    private static ObjectValue with(@Nullable Value holder, List<String> path, Value value) {
        ObjectValue object = holder instanceof ObjectValue present ? present : ObjectValue.EMPTY;
        return object.with(
                path.getFirst(),
                path.size() == 1 ? value : with(object.find(path.getFirst()), path.subList(1, path.size()), value));
    }
}

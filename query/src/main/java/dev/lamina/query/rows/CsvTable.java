package dev.lamina.query.rows;

import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows below the header of a CSV file as text. It leaves out the lines that hold no data: empty rows,
 * repeated headers, Markdown fences and a closing total.
 */
public final class CsvTable {
    /** Says where a table starts, and what its columns are called. */
    public record Header(char delimiter, long line, List<String> names) {
        /** Tells whether a name is a number or a date, as in a file that has no header. */
        public boolean seemsData() {
            return names.stream().anyMatch(HeaderGuess.FIGURE.asMatchPredicate());
        }
    }

    private record Row(long line, List<String> cells) {}

    private final TextDecoder text;
    private final Header header;
    private final FileOptions fileOptions;
    private final Limits limits;
    private final Consumer<String> notices;
    private final boolean canNotify;
    private final Runnable beforeValue;
    private long firstTrimmedLine;

    /** @param notices is null if nobody can be told what was skipped. Fences and totals are then rows like any other */
    CsvTable(
            TextDecoder text,
            Header header,
            FileOptions fileOptions,
            Limits limits,
            @Nullable Consumer<String> notices,
            Runnable beforeValue) {
        this.text = text;
        this.header = header;
        this.fileOptions = fileOptions;
        this.limits = limits;
        this.notices = notices == null ? notice -> {} : notices;
        this.canNotify = notices != null;
        this.beforeValue = beforeValue;
        if (header.line() > 1) {
            this.notices.accept("The header is on line " + header.line() + ". The lines above it are ignored."
                    + (fileOptions.headerLine().isPresent()
                            ? ""
                            : " For another line, give " + fileOptions.hint("header", "LINE") + "."));
        }
    }

    /** Opens a file that no schema describes, by finding its header from the layout alone. */
    public static CsvTable withoutSchema(
            TextDecoder text, FileOptions fileOptions, Limits limits, Consumer<String> notices) {
        return new CsvTable(text, HeaderGuess.of(text.start(), fileOptions), fileOptions, limits, notices, () -> {});
    }

    public Header header() {
        return header;
    }

    /** Returns the first line on which the last reading removed spaces around a cell, or 0. */
    public long firstTrimmedLine() {
        return firstTrimmedLine;
    }

    /** Gives the cells and the line of each row. Each reading repeats the notices. */
    public void read(ObjLongConsumer<List<String>> consumer) {
        if (!canNotify || fileOptions.keepsTotal()) {
            readWithTotal(consumer);
            return;
        }
        // A row that may be the total waits until we know whether it is the last one.
        List<Row> waiting = new ArrayList<>(1);
        readWithTotal((cells, line) -> {
            waiting.forEach(row -> consumer.accept(row.cells(), row.line()));
            waiting.clear();
            if (TotalRow.hasLabel(cells)) {
                waiting.add(new Row(line, cells));
            } else {
                consumer.accept(cells, line);
            }
        });
        for (Row last : waiting) {
            if (isTotal(last)) {
                notices.accept("Line " + last.line() + " is the total of the rows above it, and is skipped. To keep it,"
                        + " give --keep-total.");
            } else {
                notices.accept("Line " + last.line() + " starts like a total, but is kept, because it does not clearly"
                        + " add up the rows above it.");
                consumer.accept(last.cells(), last.line());
            }
        }
    }

    /** Reads the file again, so that a file without a total pays nothing for the sums. */
    private boolean isTotal(Row last) {
        TotalRow total = new TotalRow(last.cells().stream()
                .map(cell -> fileOptions.isNull(cell) ? "" : cell)
                .toList());
        readWithTotal((cells, line) -> {
            if (line < last.line()) {
                total.addRowAbove(cells);
            }
        });
        return total.isSummary();
    }

    private void readWithTotal(ObjLongConsumer<List<String>> consumer) {
        firstTrimmedLine = text.read(reader -> readRecords(reader, consumer));
    }

    private long readRecords(Reader reader, ObjLongConsumer<List<String>> consumer) throws IOException {
        CsvRecordReader records = new CsvRecordReader(
                reader, header.delimiter(), fileOptions.isVerbatim(), limits.of(Limit.BODY_BYTES), beforeValue);
        int width = header.names().size();
        boolean isFenced = false;
        boolean hasRepeatedHeader = false;
        long firstTrimmed = 0;
        for (List<String> record = records.next(); record != null; record = records.next()) {
            boolean isFence = canNotify && records.isFence(record);
            if (records.line() <= header.line()) {
                isFenced ^= isFence;
            } else if (isFence && isFenced) {
                MarkdownFence.skipRest(records.line(), records.rest(), this::hasAllColumns, notices);
                break;
            } else if (isFence && width > 1) {
                notices.accept(MarkdownFence.skipped(records.line()));
            } else if (isHeader(record)) {
                if (!hasRepeatedHeader) {
                    notices.accept("Line " + records.line() + " repeats the header. Such lines are skipped.");
                }
                hasRepeatedHeader = true;
            } else if (!isEmpty(record)) {
                firstTrimmed = firstTrimmed == 0 && records.wasTrimmed() ? records.line() : firstTrimmed;
                consumer.accept(record, records.line());
            }
        }
        return firstTrimmed;
    }

    private boolean hasAllColumns(String line) {
        return line.chars().filter(unit -> unit == header.delimiter()).count() + 1
                >= header.names().size();
    }

    private boolean isEmpty(List<String> record) {
        boolean isBlankLine = fileOptions.isVerbatim()
                && record.size() == 1
                && header.names().size() > 1
                && record.getFirst().isBlank();
        return isBlankLine || record.stream().allMatch(String::isEmpty);
    }

    /** Files that were joined have the header again, perhaps with a byte-order mark. */
    private boolean isHeader(List<String> record) {
        if (record.size() == 1 || record.size() != header.names().size()) {
            return false;
        }
        for (int i = record.size() - 1; i >= 0; i--) {
            String cell = i == 0 ? record.get(i).replace("\ufeff", "") : record.get(i);
            if (!HeaderRow.name(cell).equals(header.names().get(i))) {
                return false;
            }
        }
        return true;
    }
}

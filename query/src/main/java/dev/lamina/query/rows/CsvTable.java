package dev.lamina.query.rows;

import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.value.Texts;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.stream.Collectors;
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

    private static final int MAX_QUOTED = 8;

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
        if (canNotify && header.line() > 1) {
            this.notices.accept(aboutIgnoredLines());
        }
    }

    /** A title cannot always be told from a header, so the user gets to see both. */
    private String aboutIgnoredLines() {
        List<String> ignored = text.start().lines().limit(header.line() - 1).toList();
        return "The header is on line " + header.line() + ", with the columns " + quoted(header.names()) + ". "
                + (ignored.size() == 1 ? "The line above it is" : "The " + ignored.size() + " lines above it are")
                + " ignored: " + quoted(ignored) + "."
                + (fileOptions.headerLine().isPresent()
                        ? ""
                        : " If the header is on another line, give " + fileOptions.hint("header", "LINE") + ".");
    }

    private static String quoted(List<String> texts) {
        return texts.stream().limit(MAX_QUOTED).map(Texts::quote).collect(Collectors.joining(", "))
                + (texts.size() > MAX_QUOTED ? " and " + (texts.size() - MAX_QUOTED) + " more" : "");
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
        } else {
            new TotalFilter(this::readWithTotal, fileOptions, notices).read(consumer);
        }
    }

    private void readWithTotal(ObjLongConsumer<List<String>> consumer) {
        firstTrimmedLine = text.read(reader -> readRecords(reader, consumer));
    }

    private long readRecords(Reader reader, ObjLongConsumer<List<String>> consumer) throws IOException {
        CsvRecordReader records = new CsvRecordReader(
                reader, header.delimiter(), fileOptions.isVerbatim(), limits.of(Limit.BODY_BYTES), beforeValue);
        int width = header.names().size();
        String openFence = null;
        String previous = "";
        boolean hasRepeatedHeader = false;
        long firstTrimmed = 0;
        for (List<String> record = records.next(); record != null; record = records.next()) {
            boolean isFence = canNotify && records.isFence(record);
            if (records.line() <= header.line()) {
                if (isFence && openFence == null) {
                    openFence = MarkdownFence.opens(record.getFirst(), previous) ? record.getFirst() : null;
                } else if (isFence && openFence != null && MarkdownFence.closes(record.getFirst(), openFence)) {
                    openFence = null;
                }
                previous = String.join("", record);
            } else if (isFence && openFence != null && MarkdownFence.closes(record.getFirst(), openFence)) {
                MarkdownFence.skipRest(records.line(), records.rest(), this::isProse, this::mayBeRow, notices);
                break;
            } else if (isFence && width > 1) {
                notices.accept(MarkdownFence.skipped(records.line()) + " Any lines after it are read as rows.");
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

    private boolean isProse(String line) {
        return Prose.is(line, String.valueOf(header.delimiter()));
    }

    /** A row may omit its last cells, so one delimiter is enough. */
    private boolean mayBeRow(String line) {
        return header.names().size() == 1 || line.indexOf(header.delimiter()) >= 0;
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

package dev.lamina.query.rows;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** Passes on the rows of one reading except for a closing total, and gives a notice about totals that it keeps. */
final class TotalFilter {
    private record Row(long line, List<String> cells) {}

    private final Consumer<ObjLongConsumer<List<String>>> table;
    private final FileOptions fileOptions;
    private final Consumer<String> notices;
    private final Set<Integer> figureColumns = new HashSet<>();
    /** A row that may be the total waits here until we know whether it is the last one. */
    private @Nullable Row waiting;

    private TotalRow sinceLastLabel = new TotalRow(Set.of());
    private boolean endsWithTotal;
    private long innerTotals;
    private long firstInnerLine;

    /** @param table gives all rows, each time that it is called */
    TotalFilter(Consumer<ObjLongConsumer<List<String>>> table, FileOptions fileOptions, Consumer<String> notices) {
        this.table = table;
        this.fileOptions = fileOptions;
        this.notices = notices;
    }

    void read(ObjLongConsumer<List<String>> consumer) {
        table.accept((cells, line) -> {
            if (waiting != null) {
                consumer.accept(waiting.cells(), waiting.line());
            }
            waiting = TotalRow.hasLabel(cells) ? new Row(line, cells) : null;
            if (waiting == null) {
                consumer.accept(cells, line);
            } else {
                figureColumns.addAll(TotalRow.figureColumns(withoutNulls(cells)));
            }
        });
        Row last = waiting;
        if (!figureColumns.isEmpty()) {
            findTotals(last == null ? 0 : last.line());
        }
        if (innerTotals > 0) {
            notices.accept("Line " + firstInnerLine + " adds up rows above it, but is kept, because more rows follow."
                    + (innerTotals > 1 ? " The file has " + innerTotals + " such lines." : "")
                    + " Remove totals and footnotes that are not data.");
        }
        if (last != null && endsWithTotal) {
            notices.accept("Line " + last.line() + " is the total of the rows above it, and is skipped. To keep it,"
                    + " give --keep-total.");
        } else if (last != null) {
            notices.accept("Line " + last.line() + " starts like a total, but is kept, because it does not clearly add"
                    + " up the rows above it. Remove it if it is one, or give --keep-total to omit this check.");
            consumer.accept(last.cells(), last.line());
        }
    }

    /** Reads the file again, so that a file without a total pays nothing for the sums. */
    private void findTotals(long lastLine) {
        TotalRow sinceHeader = new TotalRow(figureColumns);
        sinceLastLabel = new TotalRow(figureColumns);
        table.accept((cells, line) -> {
            if (TotalRow.hasLabel(cells)) {
                List<String> figures = withoutNulls(cells);
                if (line == lastLine) {
                    endsWithTotal = sinceHeader.isSummary(figures);
                } else if (sinceHeader.isSummary(figures) || sinceLastLabel.isSummary(figures)) {
                    firstInnerLine = innerTotals++ == 0 ? line : firstInnerLine;
                }
                sinceLastLabel = new TotalRow(figureColumns);
            } else {
                sinceLastLabel.addRowAbove(cells);
            }
            sinceHeader.addRowAbove(cells);
        });
    }

    private List<String> withoutNulls(List<String> cells) {
        return cells.stream().map(cell -> fileOptions.isNull(cell) ? "" : cell).toList();
    }
}

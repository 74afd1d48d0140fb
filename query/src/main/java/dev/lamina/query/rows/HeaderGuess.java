package dev.lamina.query.rows;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.lamina.error.LaminaException;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the delimiter and the header of a file that no schema describes, from the layout of its first rows. */
final class HeaderGuess {
    private static final int ROWS_SAMPLED = 200;
    /** The first one wins a tie. Commas are also common within cells, so they come after tabs and semicolons. */
    private static final String DELIMITERS = "\t;,|";

    private static final Pattern EXCEL_DELIMITER = Pattern.compile("\"?sep=(.)\"?\\R");
    static final Pattern FIGURE = Pattern.compile("[-+]?[0-9.,/: -]*[0-9]");

    private record Row(long line, List<String> cells, boolean isFence) {
        long filled() {
            return cells.stream().filter(cell -> !cell.isBlank()).count();
        }

        long figures() {
            return cells.stream().filter(FIGURE.asMatchPredicate()).count();
        }
    }

    private final char delimiter;
    /** Holds the rows that are not empty, from the first that may be the header. */
    private final List<Row> rows;

    private Optional<LaminaException> failure = Optional.empty();

    private HeaderGuess(String start, char delimiter, long firstLine, boolean isLineGiven) {
        this.delimiter = delimiter;
        List<Row> all = sample(start, firstLine);
        this.rows = isLineGiven ? all : withinFences(all, start);
    }

    /** @throws LaminaException when the file has no header */
    static CsvTable.Header of(String start, FileOptions fileOptions) {
        Matcher declared = EXCEL_DELIMITER.matcher(start);
        boolean isDeclared = declared.lookingAt();
        String delimiters =
                fileOptions.delimiter().map(String::valueOf).orElse(isDeclared ? declared.group(1) : DELIMITERS);
        boolean isLineGiven = fileOptions.headerLine().isPresent();
        long firstLine = fileOptions.headerLine().orElse(isDeclared ? 2 : 1);
        HeaderGuess best = delimiters
                .chars()
                .mapToObj(delimiter -> new HeaderGuess(start, (char) delimiter, firstLine, isLineGiven))
                .filter(guess -> guess.width() > 1 && !(isLineGiven && guess.firstWidth() == 1))
                .max(Comparator.comparingLong(HeaderGuess::regularRows).thenComparingInt(HeaderGuess::width))
                .orElseGet(() -> ofOneColumn(start, delimiters, firstLine, isLineGiven));
        if (best.rows.isEmpty() || (isLineGiven && best.rows.getFirst().line() != firstLine)) {
            throw best.failure.orElseGet(
                    () -> TextDecoder.unreadable(isLineGiven ? firstLine : 0, "there is no header"));
        }
        Row header = isLineGiven ? best.rows.getFirst() : best.belowTitles();
        return new CsvTable.Header(
                best.delimiter,
                header.line(),
                header.cells().stream().map(HeaderRow::name).toList());
    }

    /** If the user points to a header of one column, commas in the rows below it belong to their cells. */
    private static HeaderGuess ofOneColumn(String start, String delimiters, long firstLine, boolean isLineGiven) {
        HeaderGuess usual =
                new HeaderGuess(start, delimiters.length() == 1 ? delimiters.charAt(0) : ',', firstLine, isLineGiven);
        boolean hasCommas = usual.rows.stream().anyMatch(row -> row.cells().size() > 1);
        return isLineGiven && delimiters.length() > 1 && usual.firstWidth() == 1 && hasCommas
                ? new HeaderGuess(start, '\t', firstLine, true)
                : usual;
    }

    private List<Row> sample(String start, long firstLine) {
        List<Row> sample = new ArrayList<>();
        CsvRecordReader records =
                new CsvRecordReader(new StringReader(start), delimiter, false, Integer.MAX_VALUE, () -> {});
        try {
            for (List<String> cells = records.next();
                    cells != null && sample.size() < ROWS_SAMPLED;
                    cells = records.next()) {
                Row row = new Row(records.line(), cells, records.isFence(cells));
                if (row.line() >= firstLine && row.filled() > 0) {
                    sample.add(row);
                }
            }
        } catch (LaminaException cutOffOrOfAnotherDelimiter) {
            failure = Optional.of(cutOffOrOfAnotherDelimiter);
        } catch (IOException impossible) {
            throw new IllegalStateException(impossible);
        }
        return sample;
    }

    /** Returns the rows of the first fenced block. If a line above it may belong to the table, it returns all rows. */
    private List<Row> withinFences(List<Row> all, String start) {
        List<Row> unfenced = all.stream().filter(row -> !row.isFence()).toList();
        if (unfenced.size() == all.size()) {
            return all;
        }
        // The empty first line lets us look up a line by its number.
        List<String> lines = ("\n" + start).lines().toList();
        int above = (int) all.stream()
                .takeWhile(row ->
                        !row.isFence() || !MarkdownFence.opens(row.cells().getFirst(), lines.get((int) row.line() - 1)))
                .count();
        List<Row> inside = all.stream()
                .skip(above + 1L)
                .takeWhile(row -> !row.isFence()
                        || !MarkdownFence.closes(
                                row.cells().getFirst(), all.get(above).cells().getFirst()))
                .filter(row -> !row.isFence())
                .toList();
        int width = inside.isEmpty() ? 0 : inside.getFirst().cells().size();
        boolean hasRowsAbove = all.subList(0, above).stream()
                .anyMatch(row -> !row.isFence()
                        && row.cells().size() >= width
                        && !Prose.is(lines.get((int) row.line()), String.valueOf(delimiter)));
        return inside.isEmpty() || hasRowsAbove ? unfenced : inside;
    }

    private int firstWidth() {
        return rows.isEmpty() ? 1 : rows.getFirst().cells().size();
    }

    /** Returns the most common number of cells. A delimiter that splits neither the first row nor half of all gives 1. */
    private int width() {
        List<Row> split = rows.stream().filter(row -> row.cells().size() > 1).toList();
        if (split.isEmpty() || (firstWidth() == 1 && (split.size() < 2 || 2 * split.size() < rows.size()))) {
            return 1;
        }
        return split.stream().collect(groupingBy(row -> row.cells().size(), counting())).entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .orElseThrow()
                .getKey();
    }

    private long regularRows() {
        int width = width();
        return rows.stream().filter(row -> row.cells().size() == width).count();
    }

    /** Returns the first row that fills most columns, if only titles are above it. Otherwise the first row is the header. */
    private Row belowTitles() {
        long fullest =
                Math.min(width(), rows.stream().mapToLong(Row::filled).max().orElse(0));
        for (int i = 0; i < rows.size() && rows.get(i).line() <= HeaderRow.ROWS_SEARCHED; i++) {
            Row row = rows.get(i);
            if (2 * row.filled() > fullest || row.cells().getFirst().isBlank()) {
                return i == 0 || isHeaderBelow(rows.get(i - 1), row) ? row : rows.getFirst();
            }
        }
        return rows.getFirst();
    }

    /** A sparse row may itself be a header with unnamed columns, which shows in the figures of the row below it. */
    private static boolean isHeaderBelow(Row title, Row row) {
        boolean isSetApart = title.cells().size() == 1 || title.line() + 1 < row.line();
        return isSetApart ? row.figures() < row.filled() : row.figures() == 0;
    }
}

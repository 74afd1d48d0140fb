package dev.lamina.query.rows;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a row that starts with a word such as "Total" summarises the rows above it. The word alone does
 * not decide, because it may be a name.
 */
final class TotalRow {
    private static final int LONGEST_LABEL = 20;
    private static final Pattern LABEL = Pattern.compile(
            "(?iu)(?:(?:grand |sub)?totals?|sum|summe|gesamt(?:summe)?|total général|totale|totaal|итого|合计|合計) ?:?");
    private static final Pattern DECORATION = Pattern.compile("[\\p{Sc}\\p{Z}%'’]");
    private static final Pattern FIGURE = Pattern.compile("[-+]?(?:[0-9]{1,40}(?:\\.[0-9]{1,40})?|\\.[0-9]{1,40})");
    private static final BigDecimal FLOATING_POINT_ERROR = new BigDecimal("1e-12");

    /** Holds two sums for each column, one read with a decimal point and one with a decimal comma. */
    private final Map<Integer, List<Sum>> sums = new HashMap<>();

    private long rows;

    /** @param columns the columns to add up, which include the {@link #figureColumns} of each row to be judged */
    TotalRow(Set<Integer> columns) {
        columns.forEach(column -> sums.put(column, List.of(new Sum(column, '.'), new Sum(column, ','))));
    }

    /** Returns the indexes of the filled cells after the label. */
    static List<Integer> figureColumns(List<String> cells) {
        return IntStream.range(firstFilled(cells) + 1, cells.size())
                .filter(i -> !cells.get(i).isBlank())
                .boxed()
                .toList();
    }

    static boolean hasLabel(List<String> cells) {
        int first = firstFilled(cells);
        return first < cells.size()
                && cells.get(first).length() <= LONGEST_LABEL
                && LABEL.matcher(cells.get(first).strip()).matches();
    }

    private static int firstFilled(List<String> cells) {
        int first = 0;
        while (first < cells.size() && cells.get(first).isBlank()) {
            first++;
        }
        return first;
    }

    void addRowAbove(List<String> cells) {
        rows++;
        sums.values().forEach(readings -> readings.forEach(sum -> sum.add(cells)));
    }

    /** One figure must be the sum of its column, and each other one a sum, a mean or the number of rows. */
    boolean isSummary(List<String> cells) {
        List<List<Sum>> figures = figureColumns(cells).stream()
                .map(column -> sums.getOrDefault(column, List.of()))
                .toList();
        return figures.stream().flatMap(List::stream).anyMatch(sum -> sum.isEvidence(cells))
                && figures.stream().allMatch(readings -> readings.stream().anyMatch(sum -> sum.fits(cells, rows)));
    }

    /** Adds up one column, and compares it with the figure in a labelled row. */
    private static final class Sum {
        private final int column;
        private final char decimal;
        private BigDecimal sum = BigDecimal.ZERO;
        private long count;
        private boolean isNumbering = true;

        Sum(int column, char decimal) {
            this.column = column;
            this.decimal = decimal;
        }

        private static @Nullable BigDecimal figure(String cell, char decimal) {
            String plain = DECORATION
                    .matcher(cell)
                    .replaceAll("")
                    .replace(decimal == '.' ? "," : ".", "")
                    .replace(decimal, '.');
            return FIGURE.matcher(plain).matches() ? new BigDecimal(plain) : null;
        }

        void add(List<String> cells) {
            BigDecimal figure = column < cells.size() ? figure(cells.get(column), decimal) : null;
            if (figure != null) {
                sum = sum.add(figure);
                isNumbering &= figure.compareTo(BigDecimal.valueOf(++count)) == 0;
            }
        }

        /** Zeros, a single figure and the ranks 1, 2, 3 add up by chance. */
        boolean isEvidence(List<String> cells) {
            return count > 1 && sum.signum() != 0 && !(isNumbering && count == 2) && isClaimed(cells, sum);
        }

        boolean fits(List<String> cells, long rows) {
            return isClaimed(cells, sum)
                    || isClaimed(cells, BigDecimal.valueOf(rows))
                    || (count > 0 && isClaimed(cells, sum.divide(BigDecimal.valueOf(count), MathContext.DECIMAL128)));
        }

        private boolean isClaimed(List<String> cells, BigDecimal exact) {
            BigDecimal claimed = figure(cells.get(column), decimal);
            if (claimed == null) {
                return false;
            }
            BigDecimal rounding = claimed.scale() < 2 ? BigDecimal.ZERO : BigDecimal.valueOf(5, claimed.scale() + 1);
            BigDecimal tolerance = rounding.max(claimed.abs().multiply(FLOATING_POINT_ERROR));
            return exact.subtract(claimed).abs().compareTo(tolerance) <= 0;
        }
    }
}

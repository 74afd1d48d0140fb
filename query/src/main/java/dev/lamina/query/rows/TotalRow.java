package dev.lamina.query.rows;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a last row that starts with a word such as "Total" summarises the rows above it. The word alone does
 * not decide, because it may be a name.
 */
final class TotalRow {
    private static final int LONGEST_LABEL = 20;
    private static final Pattern LABEL = Pattern.compile(
            "(?iu)(?:(?:grand |sub)?totals?|sum|summe|gesamt(?:summe)?|total général|totale|totaal|итого|合计|合計) ?:?");
    private static final Pattern DECORATION = Pattern.compile("[\\p{Sc}\\p{Z}%'’]");
    private static final Pattern FIGURE = Pattern.compile("[-+]?(?:[0-9]{1,40}(?:\\.[0-9]{1,40})?|\\.[0-9]{1,40})");
    private static final BigDecimal FLOATING_POINT_ERROR = new BigDecimal("1e-12");

    /** Holds two sums for each figure of the row, one read with a decimal point and one with a decimal comma. */
    private final List<List<Sum>> figures = new ArrayList<>();

    private long rows;
    private boolean hasOtherLoneCell;

    TotalRow(List<String> cells) {
        for (int i = firstFilled(cells) + 1; i < cells.size(); i++) {
            if (!cells.get(i).isBlank()) {
                figures.add(List.of(new Sum(i, '.', cells), new Sum(i, ',', cells)));
            }
        }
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
        hasOtherLoneCell |= cells.stream().filter(cell -> !cell.isBlank()).count() == 1;
        figures.forEach(readings -> readings.forEach(sum -> sum.add(cells)));
    }

    /**
     * One figure must be the sum of its column, and each other one a sum, a mean or the number of rows. A label without
     * figures is a summary only if every other row has several cells.
     */
    boolean isSummary() {
        if (figures.isEmpty()) {
            return rows > 1 && !hasOtherLoneCell;
        }
        return figures.stream().flatMap(List::stream).anyMatch(Sum::isEvidence)
                && figures.stream().allMatch(readings -> readings.stream().anyMatch(sum -> sum.fits(rows)));
    }

    /** Adds up one column, and compares it with the figure in the last row. */
    private static final class Sum {
        private final int column;
        private final char decimal;
        private final @Nullable BigDecimal claimed;
        private BigDecimal sum = BigDecimal.ZERO;
        private long count;
        private boolean isNumbering = true;

        Sum(int column, char decimal, List<String> lastRow) {
            this.column = column;
            this.decimal = decimal;
            this.claimed = figure(lastRow.get(column), decimal);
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
        boolean isEvidence() {
            return count > 1 && sum.signum() != 0 && !(isNumbering && count == 2) && isClaimed(sum);
        }

        boolean fits(long rows) {
            return isClaimed(sum)
                    || isClaimed(BigDecimal.valueOf(rows))
                    || (count > 0 && isClaimed(sum.divide(BigDecimal.valueOf(count), MathContext.DECIMAL128)));
        }

        private boolean isClaimed(BigDecimal exact) {
            if (claimed == null) {
                return false;
            }
            BigDecimal rounding = claimed.scale() < 2 ? BigDecimal.ZERO : BigDecimal.valueOf(5, claimed.scale() + 1);
            BigDecimal tolerance = rounding.max(claimed.abs().multiply(FLOATING_POINT_ERROR));
            return exact.subtract(claimed).abs().compareTo(tolerance) <= 0;
        }
    }
}

package dev.lamina.query.sql;

import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * Describes the columns that a PostgreSQL select gives, and wraps the select so that the size of its result has a bound.
 * The driver reads a whole result, or a whole fetch of a cursor, into memory before we see any of it.
 *
 * @param unbounded the columns whose text may be of any length, counted from 1
 */
public record ResultColumns(int count, List<Integer> unbounded) {
    private static final int SHORTEST_CUT = 2_048;
    private static final int LONGEST_CUT = 1 << 20;

    /** Says about how much memory the driver needs for a value, besides its text. */
    private static final int BYTES_PER_VALUE = 32;

    /** Describes a select whose fourth column is a document, and whose others are small. */
    public static ResultColumns withDocument(int count) {
        return new ResultColumns(count, List.of(4));
    }

    /** Returns a length for {@link #truncating} that keeps a row near so many bytes. It is rounded down to a power of four, so that few statements are prepared. */
    public int lengthFor(long rowBytes) {
        int length = (int) Math.min(LONGEST_CUT, rowBytes / unbounded.size());
        int bits = Integer.numberOfTrailingZeros(Integer.highestOneBit(length | 1));
        return Math.max(SHORTEST_CUT, 1 << (bits - bits % 2));
    }

    /** Cuts each unbounded value at so many characters. A value of that many bytes may therefore be incomplete. */
    public Sql truncating(Sql select, int length) {
        String cast = "::varchar(" + length + ")";
        return new Sql(
                "SELECT " + list(column -> "c" + column + cast) + " FROM " + named(select),
                select.parameters(),
                select.needsOwnPlan());
    }

    /**
     * Follows a row with one filler row for each so many bytes in it, so that a fetch of some rows has a bounded size. The
     * result has a further column, which is null except in a filler.
     */
    public Sql padding(Sql select, long bytes) {

        // OFFSET 0 keeps the planner from converting a value to text once for each use.
        String texts =
                "(SELECT " + list(column -> "c" + column + "::text") + " FROM " + named(select) + " OFFSET 0) AS s";
        return new Sql(
                "SELECT " + list(column -> "CASE WHEN part = 0 THEN c" + column + " END")
                        + ", nullif(part, 0) FROM (SELECT *, generate_series(0, (" + size() + ") / " + bytes
                        + ") AS part FROM " + texts + ") AS s",
                select.parameters(),
                select.needsOwnPlan());
    }

    /**
     * Ends the result with the row at which it exceeds so many bytes. It has a further column, which is true in that row. The unbounded
     * columns must be text.
     */
    public Sql stoppingAfter(Sql select, long bytes) {
        String size = size() + " + " + BYTES_PER_VALUE * count;
        return new Sql(
                "SELECT " + list(column -> "c" + column) + ", total > " + bytes + " FROM (SELECT *, sum(" + size
                        + ") OVER (ROWS UNBOUNDED PRECEDING) AS total FROM " + named(select) + ") AS s WHERE total - ("
                        + size + ") <= " + bytes,
                select.parameters(),
                select.needsOwnPlan());
    }

    private String size() {
        return unbounded.stream()
                .map(column -> "coalesce(octet_length(c" + column + ")::bigint, 0)")
                .collect(Collectors.joining(" + "));
    }

    private String named(Sql select) {
        return "(" + select.text() + ") AS s (" + list(column -> "c" + column) + ")";
    }

    /** Lists all columns by name, with an expression in place of each unbounded one. */
    private String list(IntFunction<String> expression) {
        StringJoiner list = new StringJoiner(", ");
        for (int column = 1; column <= count; column++) {
            list.add(unbounded.contains(column) ? expression.apply(column) : "c" + column);
        }
        return list.toString();
    }
}

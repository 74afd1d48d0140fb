package dev.lamina.model;

import dev.lamina.Internal;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;

/**
 * Asks a store to group the items that match a filter, and to measure each group. Values are equal and ordered as in filters, and
 * texts by code point. A stored value of another kind than its field's counts as null.
 *
 * <p>A field is the item's own if it has no steps. Steps follow single references, and are given only to a storage that runs joins.
 *
 * @param groups with none, there is exactly one row, even if no item matches
 * @param zone the time zone whose calendar gives the periods of times
 * @param mostRows the store may leave out any rows beyond this many
 */
@Internal
public record Aggregation(Filter filter, List<Group> groups, List<Measure> measures, ZoneId zone, long mostRows) {
    public Aggregation {
        groups = List.copyOf(groups);
        measures = List.copyOf(measures);
    }

    /** Lists the spans of a calendar. The label of each is a text, and labels sort in the order of time. */
    public enum Period {
        /** Its label is like {@code 2024}. */
        YEAR,
        /** Its label is like {@code 2024-01}. */
        MONTH,
        /** Its label is like {@code 2024-W05}, as in ISO 8601. */
        WEEK,
        /** Its label is like {@code 2024-01-31}. */
        DAY,
        /** Its label is like {@code 2024-01-31T23}. An hour that a clock repeats is one period. */
        HOUR;

        /** Returns the label of the period that holds a local time. */
        public String label(LocalDateTime time) {
            String day = time.toLocalDate().toString();
            return switch (this) {
                case YEAR -> day.substring(0, day.length() - "-01-31".length());
                case MONTH -> day.substring(0, day.length() - "-31".length());
                case WEEK ->
                    time.toLocalDate().format(DateTimeFormatter.ISO_WEEK_DATE).replaceFirst("-[1-7]$", "");
                case DAY -> day;
                case HOUR -> day + (time.getHour() < 10 ? "T0" : "T") + time.getHour();
            };
        }
    }

    /**
     * Groups by a field's value, with null and absent as one group. The path of at most one group goes through or to arrays. An item
     * then counts once for each distinct scalar that the path reaches, or under null if it reaches none.
     *
     * @param period groups by the label of this period instead. The field then holds times, or dates as text, which have no zone and no hour
     */
    public record Group(RelatedField field, Optional<Period> period) {}

    /** Lists what a store computes for a group. All but {@link #COUNT} leave out null and absent values. */
    public enum Statistic {
        /** Counts the items. It has no field. */
        COUNT,
        /** Counts the items that have a value. */
        COUNT_VALUES,
        /** Counts the different values. */
        DISTINCT,
        /**
         * Adds numbers, each as the decimal that it prints as, or decimals. The result is the exact sum as a text that {@code BigDecimal}
         * reads, and "0" for no values. A sum of decimals has as many digits after the point as the longest of them.
         */
        SUM,
        /** Gives the least value, or null if there is none. */
        MIN,
        MAX
    }

    /** @param field has no array on its path */
    public record Measure(Statistic statistic, Optional<RelatedField> field) {
        public static final Measure COUNT = new Measure(Statistic.COUNT, Optional.empty());
    }

    public Aggregation filter(Filter other) {
        return new Aggregation(other, groups, measures, zone, mostRows);
    }
}

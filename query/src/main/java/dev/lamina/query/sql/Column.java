package dev.lamina.query.sql;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/**
 * Describes a column of an existing table.
 *
 * @param type its type as a cast names it; in SQLite, as it was declared
 * @param generated whether the database allows only the value that it generates
 * @param standard the expression of its default
 * @param size the most characters or digits, or an integer's bits; 0 for no limit
 * @param scale the digits after the point, where there is a size
 * @param labels the values of an enum
 * @param element the family of an array's elements, or the column's own family if it is not an array
 */
public record Column(
        String name,
        Family family,
        String type,
        boolean nullable,
        boolean generated,
        Optional<String> standard,
        int size,
        int scale,
        List<String> labels,
        Family element) {
    /** Types that are read, compared and written alike. */
    public enum Family {
        TEXT,
        /** Covers text types that treat different texts as equal, for example by ignoring case. */
        LOOSE_TEXT,
        INTEGER,
        DECIMAL,
        FLOAT,
        BOOLEAN,
        DATE,
        TIME,
        UUID,
        ENUM,
        JSON,
        ARRAY,
        /** Handled as its text. */
        OTHER
    }

    public static String quote(String identifier) {
        return '"' + identifier.replace("\"", "\"\"") + '"';
    }

    /** Tells whether the database can compare the two columns without a cast. */
    boolean isComparableWith(Column other) {
        Set<Family> texts = Set.of(Family.TEXT, Family.LOOSE_TEXT);
        return (texts.contains(family) && texts.contains(other.family))
                || (family == other.family
                        && ((family != Family.ENUM && family != Family.OTHER) || type.equals(other.type)));
    }

    /** Tells whether the text of a value may take more than a few kilobytes. */
    boolean mayBeLarge() {
        return switch (family) {
            case TEXT, LOOSE_TEXT -> size == 0 || size > 1_000;
            case JSON, ARRAY, OTHER -> true;
            case INTEGER, DECIMAL, FLOAT, BOOLEAN, DATE, TIME, UUID, ENUM -> false;
        };
    }

    /** Tells whether a PostgreSQL sequence generates its values. */
    public boolean usesSequence() {
        return standard.filter(given -> given.equals("identity") || given.startsWith("nextval("))
                .isPresent();
    }
}

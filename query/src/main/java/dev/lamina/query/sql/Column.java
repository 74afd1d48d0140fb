package dev.lamina.query.sql;

import java.util.List;
import java.util.Optional;

/**
 * A column of an existing table.
 *
 * @param type as a cast names it; in SQLite, as it was declared
 * @param generated the database allows no other value than its own
 * @param standard the expression of its default
 * @param size the most characters or digits, or an integer's bits; 0 for no bound
 * @param scale the digits after the point, where there is a size
 * @param labels those of an enum
 * @param element the family of an array's elements; else its own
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
        /** Text that its type takes for equal to other text, as in another case. */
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

    /** Whether a sequence of PostgreSQL's gives its values. */
    public boolean isCounted() {
        return standard.filter(given -> given.equals("identity") || given.startsWith("nextval("))
                .isPresent();
    }
}

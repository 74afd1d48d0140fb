package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.value.Texts;

/**
 * Describes data in an existing table that Lamina cannot represent, such as NaN or a row without a key.
 *
 * @param column the column, or the columns of a key separated by commas
 */
@Internal
public record UnservableData(Reason reason, String table, String column) {
    /** Says why the data cannot be served. */
    public enum Reason {
        UNREADABLE_VALUE,
        NULL_KEY,
        SHARED_KEY
    }

    /** @param amount such as {@code 3 rows}, or {@code some rows} */
    public String describe(String amount) {
        String place = "In " + amount + " of " + Texts.quote(table) + ", the column " + Texts.quote(column);
        return place
                + switch (reason) {
                    case UNREADABLE_VALUE ->
                        " holds a value that its field cannot, such as NaN or infinity. It is served as null or left out.";
                    case NULL_KEY -> " is null. A row without a key has no id, and is left out.";
                    case SHARED_KEY ->
                        " repeats the key of another row. Lists show each, but the id reaches only one; choose a unique key.";
                };
    }
}

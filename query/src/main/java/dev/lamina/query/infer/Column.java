package dev.lamina.query.infer;

import org.jspecify.annotations.Nullable;

/**
 * Holds what was learned about a column of a CSV file, or a top-level key of JSON objects.
 *
 * @param chosen the field that the user chose for it, which is empty to skip it
 * @param idCheck is there only if the column may be the id
 */
record Column(
        String name,
        @Nullable String chosen,
        ObservedType type,
        @Nullable IdCheck idCheck) {
    static boolean mayBeId(String name, @Nullable String chosen) {
        return chosen == null ? FieldNames.plain(name).equalsIgnoreCase("id") : chosen.equals("id");
    }

    /** A spreadsheet often saves more columns than it uses. */
    boolean isSkipped() {
        return chosen == null ? name.isEmpty() && type instanceof CellType && type.longest() == 0 : chosen.isEmpty();
    }
}

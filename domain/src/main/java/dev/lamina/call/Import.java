package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.ToIntFunction;

/**
 * Holds the options of an import.
 *
 * @param upsert whether a row with an existing id changes that item's top-level fields
 * @param skipInvalid whether valid rows are written even if other rows are invalid
 * @param progress receives the name of the current step and the number of rows so far
 */
@Internal
public record Import(boolean dryRun, boolean upsert, boolean skipInvalid, ObjLongConsumer<String> progress) {
    /**
     * Holds one row of a file.
     *
     * @param blank the top-level fields whose column is empty in this row
     * @param issues what could not be read
     * @param columnOf returns the column of a dotted path, counted from 1, or 0 if it has none
     */
    public record Row(
            long line, ObjectValue document, Set<String> blank, Issues issues, ToIntFunction<String> columnOf) {}

    /** Supplies a file's rows. They may be read several times, and must be the same each time. */
    @FunctionalInterface
    public interface Source {
        /** @throws LaminaException when the rest of the file cannot be read */
        void read(Consumer<Row> consumer);
    }

    /** @param column 0 for the whole row */
    public record Problem(long line, int column, String path, String message) {}

    /**
     * Reports what an import wrote, or in a dry run would write.
     *
     * @param invalid how many rows have problems; unless they are skipped, nothing was written
     * @param problems the first problems that were found
     */
    public record Report(
            long created, long changed, long unchanged, long invalid, List<Problem> problems, boolean written) {}
}

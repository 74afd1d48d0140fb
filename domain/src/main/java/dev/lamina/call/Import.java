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
 * How rows are brought in.
 *
 * @param upsert a row whose id is taken changes that item's top-level fields
 * @param skipInvalid the valid rows are written even if others are not
 * @param progress is told what is being done, and to how many rows so far
 */
@Internal
public record Import(boolean dryRun, boolean upsert, boolean skipInvalid, ObjLongConsumer<String> progress) {
    /**
     * One row of a file.
     *
     * @param blank the top-level fields that the file has a column for, and this row no value in
     * @param issues what could not be read
     * @param columnOf the column of a dotted path, counted from 1; 0 when it has none
     */
    public record Row(
            long line, ObjectValue document, Set<String> blank, Issues issues, ToIntFunction<String> columnOf) {}

    /** A file's rows. They may be read several times, and must be the same each time. */
    @FunctionalInterface
    public interface Source {
        /** @throws LaminaException when the file cannot be read on */
        void read(Consumer<Row> consumer);
    }

    /** @param column 0 for the whole row */
    public record Problem(long line, int column, String path, String message) {}

    /**
     * What was written, or in a dry run would be.
     *
     * @param invalid how many rows have problems. Unless those are skipped, nothing was then written
     * @param problems the first of them
     */
    public record Report(
            long created, long changed, long unchanged, long invalid, List<Problem> problems, boolean written) {}
}

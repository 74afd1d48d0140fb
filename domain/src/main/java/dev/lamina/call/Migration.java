package dev.lamina.call;

import dev.lamina.Internal;
import java.util.function.Consumer;

/** Holds the options of {@code Api.Builder.migrate}. It is immutable. */
public final class Migration {
    /** Converts the stored items, erases nothing, and reports nothing. */
    public static final Migration DEFAULT = new Migration(false, false, line -> {});

    private final boolean isDryRun;
    private final boolean drops;
    private final Consumer<String> progress;

    private Migration(boolean isDryRun, boolean drops, Consumer<String> progress) {
        this.isDryRun = isDryRun;
        this.drops = drops;
        this.progress = progress;
    }

    /** Checks each item and reports what would change, but changes nothing. */
    public Migration dryRun() {
        return new Migration(true, drops, progress);
    }

    /** Also erases the stored fields and the indexes that the definition no longer has. */
    public Migration drop() {
        return new Migration(isDryRun, true, progress);
    }

    /** Sets what receives the lines that tell a person of the progress and the result. */
    public Migration progress(Consumer<String> lines) {
        return new Migration(isDryRun, drops, lines);
    }

    @Internal
    public Consumer<String> progress() {
        return progress;
    }

    @Internal
    public boolean isDryRun() {
        return isDryRun;
    }

    @Internal
    public boolean drops() {
        return drops;
    }
}

package dev.lamina.internal.transfer;

import dev.lamina.storage.Deadline;
import java.time.Duration;
import java.util.function.Consumer;

/** Tells a person how far a long command has come, at most every two seconds. */
public final class Progress {
    private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(2);

    private final Consumer<String> lines;
    private final String doing;
    private Deadline next = Deadline.after(BETWEEN_REPORTS);
    private long done;

    /** @param doing such as {@code users: checked} */
    public Progress(Consumer<String> lines, String doing) {
        this.lines = lines;
        this.doing = doing;
    }

    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    public void add(long items) {
        done += items;
        if (next.hasPassed()) {
            lines.accept(doing + " " + count(done, "item") + "...");
            next = Deadline.after(BETWEEN_REPORTS);
        }
    }

    public long done() {
        return done;
    }
}

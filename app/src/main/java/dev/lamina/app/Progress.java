package dev.lamina.app;

import dev.lamina.storage.Deadline;
import java.io.PrintWriter;
import java.time.Duration;

/** Prints how many rows a long command has handled, every few seconds. */
final class Progress {
    private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(2);

    private final PrintWriter err;
    private Deadline nextReport = Deadline.after(BETWEEN_REPORTS);

    Progress(PrintWriter err) {
        this.err = err;
    }

    void report(String doing, long rows) {
        if (nextReport.hasPassed()) {
            err.println(doing + " " + rows + " rows...");
            nextReport = Deadline.after(BETWEEN_REPORTS);
        }
    }
}

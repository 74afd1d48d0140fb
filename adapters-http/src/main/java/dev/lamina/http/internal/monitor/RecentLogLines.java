package dev.lamina.http.internal.monitor;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.FailureLog;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/**
 * Keeps the most recent lines of Lamina's loggers in this process, and changes their level. The drivers' loggers are
 * left out, because their lines may contain stored values.
 */
final class RecentLogLines extends Handler {
    private static final int LINES = 200;
    private static final int CHARACTERS = 2_000;
    private static final Map<String, Level> LEVELS =
            Map.of("debug", Level.FINE, "info", Level.INFO, "warning", Level.WARNING, "error", Level.SEVERE);
    /** We keep a reference, because a logger that is garbage-collected loses its settings. */
    private static final Logger LAMINA = Logger.getLogger("dev.lamina");

    private static final RecentLogLines ONE = new RecentLogLines();

    static {
        LAMINA.addHandler(ONE);
    }

    private final Deque<ObjectValue> lines = new ArrayDeque<>();

    private RecentLogLines() {}

    /** Returns the single instance, which starts keeping lines at the first call. */
    static RecentLogLines ofProcess() {
        return ONE;
    }

    @Override
    public synchronized void publish(LogRecord record) {
        String message = new SimpleFormatter().formatMessage(record)
                + (record.getThrown() == null ? "" : ": " + FailureLog.origin(record.getThrown()));
        if (lines.size() == LINES) {
            lines.removeFirst();
        }
        lines.add(ObjectValue.of(
                "time",
                record.getInstant(),
                "level",
                name(level -> level.intValue() >= record.getLevel().intValue()),
                "logger",
                record.getLoggerName(),
                "message",
                message.codePoints()
                        .limit(CHARACTERS)
                        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                        .toString()));
    }

    synchronized ObjectValue show() {
        return ObjectValue.of("level", name(LAMINA::isLoggable), "lines", List.copyOf(lines));
    }

    void change(ObjectValue settings) {
        Level level = settings.members().size() == 1 && settings.find("level") instanceof StringValue name
                ? LEVELS.get(name.value())
                : null;
        if (level == null) {
            throw LaminaException.invalidDocument(
                    Issues.of("level", "must be debug, info, warning or error, and be the only field"));
        }
        LAMINA.setLevel(level);
    }

    /** Returns the name of the lowest level that passes the test. */
    private static String name(Predicate<Level> test) {
        return LEVELS.entrySet().stream()
                .filter(level -> test.test(level.getValue()))
                .min(Comparator.comparingInt(level -> level.getValue().intValue()))
                .map(Map.Entry::getKey)
                .orElse("error");
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}

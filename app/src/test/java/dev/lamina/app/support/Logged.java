package dev.lamina.app.support;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.ConsoleHandler;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** What Lamina logs while some work runs, each line after its level. */
public final class Logged {
    private Logged() {}

    public static List<String> during(Runnable work) {
        List<String> lines = new CopyOnWriteArrayList<>();
        Handler handler = new ConsoleHandler() {
            @Override
            public synchronized void publish(LogRecord record) {
                lines.add(record.getLevel() + " " + getFormatter().formatMessage(record));
            }
        };
        Logger lamina = Logger.getLogger("dev.lamina");
        lamina.addHandler(handler);
        try {
            work.run();
        } finally {
            lamina.removeHandler(handler);
        }
        return lines;
    }
}

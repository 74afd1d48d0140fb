package dev.lamina.app;

import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Sends warnings and errors to standard error, unless the user has configured java.util.logging. */
public final class LoggingSetup extends LogManager {
    public LoggingSetup() {}

    /** The JDK would remove the handlers as soon as shutdown begins, while requests are still finishing. */
    @Override
    public void reset() {}

    /**
     * This is a separate class, because using a member of the outer class would start the JDK's own log manager first.
     */
    static final class Setup {
        private Setup() {}

        static void run() {
            if (System.getProperty("java.util.logging.config.file") != null
                    || System.getProperty("java.util.logging.manager") != null) {
                return;
            }
            System.setProperty("java.util.logging.manager", LoggingSetup.class.getName());
            System.setProperty("java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT%1$tz %4$s %5$s%6$s%n");
            Logger root = Logger.getLogger("");
            root.setLevel(Level.WARNING);
            Stream.of(root.getHandlers()).forEach(handler -> handler.setLevel(Level.ALL));
        }
    }
}

package dev.lamina.app;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;

/** Warnings and errors on standard error, unless the user has set java.util.logging up themselves. */
final class Logs {
    /** A logger keeps its level only while it is held. */
    private static final List<Logger> HELD = new ArrayList<>();

    private Logs() {}

    static void configure() {
        if (System.getProperty("java.util.logging.config.file") != null) {
            return;
        }
        System.setProperty("java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT%1$tz %4$s %5$s%6$s%n");
        LogManager.getLogManager().getLogger("").setLevel(Level.WARNING);
        // A failed start is reported once, by the command.
        silence("io.helidon.webserver.LoomServer");
    }

    private static void silence(String name) {
        HELD.add(Logger.getLogger(name));
        HELD.getLast().setLevel(Level.OFF);
    }
}

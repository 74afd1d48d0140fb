package dev.lamina.app;

import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Warnings and errors on standard error, unless the user has set java.util.logging up themselves. */
final class Logs {

    private Logs() {}

    static void configure() {
        if (System.getProperty("java.util.logging.config.file") != null) {
            return;
        }
        System.setProperty("java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT%1$tz %4$s %5$s%6$s%n");
        Logger root = LogManager.getLogManager().getLogger("");
        root.setLevel(Level.WARNING);
        Stream.of(root.getHandlers()).forEach(handler -> handler.setLevel(Level.ALL));
    }
}

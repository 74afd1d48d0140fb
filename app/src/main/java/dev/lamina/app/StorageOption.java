package dev.lamina.app;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Declares the option that chooses another store than the definition's. */
final class StorageOption {
    @CommandLine.Option(
            names = "--storage",
            paramLabel = "URL",
            description = "The store (LAMINA_STORAGE). Default: that of the definition.")
    @Nullable
    String url;
}

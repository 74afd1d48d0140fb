package dev.lamina.app.serve;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells when the files of one load of a definition have been edited, and the editor has finished writing them.
 *
 * <p>It polls each path, and compares the contents. File system events would miss a replaced link or folder and many
 * mounted volumes, and on macOS the JDK delivers them seconds late.
 */
final class WatchedFiles {
    static final Duration POLL_INTERVAL = Duration.ofMillis(50);

    /** The start of a file may be a valid definition, so a file must stay the same for this many polls. */
    static final int QUIET_POLLS = 4;

    /** An editor that renames or truncates leaves a file missing or empty for a moment, which is not yet a mistake. */
    static final int QUIET_POLLS_WITHOUT_CONTENT = 20;

    /** This is more than a definition may have. */
    private static final int MOST_BYTES = 16 << 20;

    /** The time is included so that saving an unchanged file tries again, as after duplicates were removed. */
    private record Version(FileTime modified, ByteBuffer content) {
        static final Version UNREADABLE = new Version(FileTime.fromMillis(0), ByteBuffer.allocate(0));

        static Version of(Path file) {
            // Reading a pipe would block, or take its contents from the loader.
            if (!Files.isRegularFile(file)) {
                return UNREADABLE;
            }
            try (InputStream stream = Files.newInputStream(file)) {
                return new Version(Files.getLastModifiedTime(file), ByteBuffer.wrap(stream.readNBytes(MOST_BYTES)));
            } catch (IOException unreadable) {
                return UNREADABLE;
            }
        }
    }

    private final Map<Path, Version> loaded = new HashMap<>();
    private Map<Path, Version> polled = Map.of();
    private int quietPolls;

    /** Records a file's present state. Call it before the file is read, so that no later edit can be missed. */
    void add(Path file) {
        loaded.put(file, Version.of(file));
    }

    /** Tells whether any file differs from its recorded state. */
    boolean haveChanged() {
        return !present().equals(loaded);
    }

    /** Looks at the files once, and tells whether they have changed and then stayed the same for long enough. */
    boolean poll() {
        Map<Path, Version> present = present();
        quietPolls = present.equals(polled) && !present.equals(loaded) ? quietPolls + 1 : 0;
        polled = present;
        boolean lostContent = present.entrySet().stream()
                .anyMatch(file -> !file.getValue().content().hasRemaining()
                        && !file.getValue().equals(loaded.get(file.getKey())));
        return quietPolls >= (lostContent ? QUIET_POLLS_WITHOUT_CONTENT : QUIET_POLLS);
    }

    private Map<Path, Version> present() {
        Map<Path, Version> present = new HashMap<>();
        loaded.keySet().forEach(file -> present.put(file, Version.of(file)));
        return present;
    }
}

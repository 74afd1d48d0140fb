package dev.lamina.app.serve;

import static dev.lamina.app.serve.WatchedFiles.QUIET_POLLS;
import static dev.lamina.app.serve.WatchedFiles.QUIET_POLLS_WITHOUT_CONTENT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Counts polls instead of time. */
class WatchedFilesTest {
    private static final int NEVER = -1;

    @TempDir
    Path folder;

    private final WatchedFiles files = new WatchedFiles();
    private Path file;

    @BeforeEach
    void watch() throws IOException {
        file = Files.writeString(folder.resolve("api.yaml"), "one");
        files.add(file);
    }

    private int quietPolls() {
        for (int polls = 0; polls < 100; polls++) {
            if (files.poll()) {
                return polls;
            }
        }
        return NEVER;
    }

    @Test
    void anUntouchedFileIsNeverReportedButOneThatIsSavedAgainIs() throws IOException {
        assertThat(quietPolls()).isEqualTo(NEVER);
        Files.setLastModifiedTime(file, FileTime.fromMillis(1_000));
        assertThat(quietPolls()).isEqualTo(QUIET_POLLS);
    }

    @Test
    void anEditWithTheSameSizeAndTimeIsNoticed() throws IOException {
        FileTime before = Files.getLastModifiedTime(file);
        Files.setLastModifiedTime(Files.writeString(file, "two"), before);

        assertThat(files.haveChanged()).isTrue();
        assertThat(quietPolls()).isEqualTo(QUIET_POLLS);
    }

    @Test
    void aFileThatIsStillGrowingIsNotReported() throws IOException {
        for (int length = 0; length < 10; length++) {
            Files.writeString(file, "x".repeat(length));
            for (int poll = 0; poll < QUIET_POLLS; poll++) {
                assertThat(files.poll()).isFalse();
            }
        }
        Files.writeString(file, "whole");
        assertThat(quietPolls()).isEqualTo(QUIET_POLLS);
    }

    @Test
    void aMissingOrEmptyFileGetsLongerToComeBack() throws IOException {
        Files.delete(file);
        assertThat(quietPolls()).isEqualTo(QUIET_POLLS_WITHOUT_CONTENT);
        Files.createFile(file);
        assertThat(quietPolls()).isEqualTo(QUIET_POLLS_WITHOUT_CONTENT);
        Files.move(Files.writeString(folder.resolve("new"), "two"), file, StandardCopyOption.ATOMIC_MOVE);
        assertThat(quietPolls()).isEqualTo(QUIET_POLLS);
    }

    @Test
    void aFileThatWasAlreadyMissingDoesNotDelayTheEditOfAnother() throws IOException {
        files.add(folder.resolve("missing.json"));
        Files.writeString(file, "two");

        assertThat(quietPolls()).isEqualTo(QUIET_POLLS);
    }

    @Test
    void aLinkThatLeadsElsewhereIsAnEdit() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link.yaml"), file);
        files.add(link);
        Files.delete(link);
        Files.createSymbolicLink(link, Files.writeString(folder.resolve("other.yaml"), "two"));

        assertThat(quietPolls()).isEqualTo(QUIET_POLLS);
    }
}

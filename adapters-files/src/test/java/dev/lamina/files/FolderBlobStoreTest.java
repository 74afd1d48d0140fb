package dev.lamina.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.storage.BlobStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderBlobStoreTest {
    private static final String KEY = "0123456789abcdef0123456789abcdef";

    @TempDir
    Path folder;

    private BlobStore store;

    @BeforeEach
    void open() {
        store = new FolderProvider().open("files:" + folder.resolve("blobs"));
    }

    private boolean append(long offset, String text) {
        return store.append(KEY, offset, ByteBuffer.wrap(text.getBytes(UTF_8)));
    }

    private String read(long offset) throws IOException {
        try (InputStream bytes = store.read(KEY, offset).orElseThrow()) {
            return new String(bytes.readAllBytes(), UTF_8);
        }
    }

    @Test
    void bytesAreAppendedOnlyAtTheEnd() throws IOException {
        assertThat(append(3, "late")).isFalse();
        assertThat(append(0, "abc")).isTrue();
        assertThat(append(0, "again")).isFalse();
        assertThat(append(4, "gap")).isFalse();
        assertThat(append(3, "de")).isTrue();
        store.flush(KEY);

        assertThat(store.size(KEY)).isEqualTo(5);
        assertThat(read(0)).isEqualTo("abcde");
        assertThat(read(2)).isEqualTo("cde");
    }

    @Test
    void aDeletedBlobStaysReadableOnlyForAReaderWhoHasItOpen() throws IOException {
        append(0, "abc");
        store.flush(KEY);

        try (InputStream open = store.read(KEY, 0).orElseThrow()) {
            store.delete(KEY);

            assertThat(open).hasContent("abc");
        }
        assertThat(store.read(KEY, 0)).isEmpty();
        assertThat(store.size(KEY)).isZero();
    }

    @Test
    void aKeyCannotNameAnotherFile() {
        assertThatThrownBy(() -> store.append("../outside", 0, ByteBuffer.allocate(1)))
                .isInstanceOf(IllegalArgumentException.class);
        assertThat(folder.resolve("outside")).doesNotExist();
    }
}

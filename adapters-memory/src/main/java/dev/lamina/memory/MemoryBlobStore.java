package dev.lamina.memory;

import dev.lamina.storage.BlobStore;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Keeps blobs in memory, each as the list of pieces that were appended. */
final class MemoryBlobStore implements BlobStore {
    private final Map<String, List<byte[]>> pieces = new HashMap<>();

    @Override
    public String describe() {
        return "memory (all blobs are lost at exit)";
    }

    @Override
    public synchronized boolean append(String key, long offset, ByteBuffer bytes) {
        if (size(key) != offset) {
            return false;
        }
        byte[] piece = new byte[bytes.remaining()];
        bytes.get(piece);
        return pieces.computeIfAbsent(key, first -> new ArrayList<>()).add(piece);
    }

    @Override
    public void flush(String key) {}

    @Override
    public synchronized long size(String key) {
        return pieces.getOrDefault(key, List.of()).stream()
                .mapToLong(piece -> piece.length)
                .sum();
    }

    @Override
    public synchronized Optional<InputStream> read(String key, long offset) {
        return Optional.ofNullable(pieces.get(key)).map(all -> {
            List<InputStream> streams = new ArrayList<>();
            long left = offset;
            for (byte[] piece : all) {
                int skipped = (int) Math.min(left, piece.length);
                streams.add(new ByteArrayInputStream(piece, skipped, piece.length - skipped));
                left -= skipped;
            }
            return new SequenceInputStream(Collections.enumeration(streams));
        });
    }

    @Override
    public synchronized void delete(String key) {
        pieces.remove(key);
    }

    @Override
    public synchronized void close() {
        pieces.clear();
    }
}

package dev.lamina.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lamina.call.Archive;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.backup.ArchiveRecord;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.value.JsonText;
import dev.lamina.value.ObjectValue;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.EOFException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;

/** Reads and writes the records of a backup as lines of JSON, compressed with gzip. */
record ArchiveFile(Path file) implements Archive {
    private static final int BUFFER = 1 << 16;
    private static final String START = "{\"is\":\"lamina backup\"";

    /** Writes the file completely or not at all. On a POSIX system only its owner may read it. */
    <T> T write(Function<Consumer<ObjectValue>, T> producer) {
        Path folder = requireNonNull(file.toAbsolutePath().getParent());
        try {
            Path partial = Files.createTempFile(folder, ".lamina-backup-", ".partial");
            try {
                T result = writeTo(partial, producer);
                Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
                return result;
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException | UncheckedIOException failure) {
            throw new StartException(
                    "cannot write " + file + ": "
                            + (!Files.isDirectory(folder)
                                    ? "there is no folder " + folder
                                    : failure instanceof AccessDeniedException
                                            ? "no permission"
                                            : failure.getMessage()),
                    failure);
        }
    }

    private static <T> T writeTo(Path partial, Function<Consumer<ObjectValue>, T> producer) throws IOException {
        try (FileOutputStream bytes = new FileOutputStream(partial.toFile());
                FastGzip zipped = new FastGzip(bytes)) {
            Writer text = new BufferedWriter(new OutputStreamWriter(zipped, UTF_8), BUFFER);
            T result = producer.apply(record -> {
                try {
                    text.append(JsonText.STANDARD.of(record)).append('\n');
                } catch (IOException failure) {
                    throw new UncheckedIOException(failure);
                }
            });
            text.flush();
            zipped.finish();
            bytes.getFD().sync();
            return result;
        }
    }

    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, BUFFER);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }

    /** Tells whether the file starts as a backup does. */
    boolean isArchive() {
        try (InputStream bytes = Files.newInputStream(file);
                InputStream text = new GZIPInputStream(bytes)) {
            return new String(text.readNBytes(START.length()), UTF_8).equals(START);
        } catch (IOException other) {
            return false;
        }
    }

    @Override
    public void read(Consumer<ObjectValue> records) {
        readWhile(record -> {
            records.accept(record);
            return true;
        });
    }

    /** Returns the texts of the definition's files by their relative paths, the definition first. */
    ObjectValue files() {
        List<ObjectValue> first = new ArrayList<>();
        readWhile(record -> !first.add(record));
        return !first.isEmpty() && ArchiveRecord.of(first.getFirst()) instanceof ArchiveRecord.Start start
                ? start.files()
                : ObjectValue.EMPTY;
    }

    private void readWhile(Predicate<ObjectValue> wantsMore) {
        try (InputStream bytes = Files.newInputStream(file);
                BufferedReader lines = new BufferedReader(
                        new InputStreamReader(new GZIPInputStream(bytes, BUFFER), UTF_8.newDecoder()), BUFFER)) {
            String line = lines.readLine();
            while (line != null && wantsMore.test(parse(line))) {
                line = lines.readLine();
            }
        } catch (EOFException cut) {
            throw ArchiveRecord.damaged("it is cut short");
        } catch (ZipException | CharacterCodingException wrong) {
            throw ArchiveRecord.damaged("it cannot be decompressed");
        } catch (IOException failure) {
            throw new StartException("cannot read " + file + ": " + failure.getMessage(), failure);
        }
    }

    /** A record adds levels around a document, which may itself be as deep as any limit allows. */
    private static ObjectValue parse(String line) {
        try {
            return Json.read(line, 2 * Limit.BODY_DEPTH.highest() + 2) instanceof ObjectValue record
                    ? record
                    : ObjectValue.EMPTY;
        } catch (LaminaException malformed) {
            throw ArchiveRecord.damaged("a record is malformed");
        }
    }
}

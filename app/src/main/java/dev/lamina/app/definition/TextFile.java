package dev.lamina.app.definition;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.Internal;
import dev.lamina.query.rows.EncodingDetector;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;

/** Reads a file that a person saved: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
@Internal
public final class TextFile {
    private static final long LARGEST = 8 << 20;

    private TextFile() {}

    /** @throws UsageException when it cannot be read, or is in another encoding */
    public static String read(Path file) {
        byte[] bytes;
        try (InputStream stream = Files.newInputStream(file)) {
            bytes = stream.readNBytes((int) LARGEST + 1);
        } catch (IOException failure) {
            String why = failure instanceof NoSuchFileException
                    ? "no such file"
                    : failure instanceof AccessDeniedException
                            ? "no permission to read it"
                            : Files.isDirectory(file) ? "it is a folder" : failure.getMessage();
            throw new UsageException(file + ": " + why);
        }
        if (bytes.length > LARGEST) {
            throw new UsageException(file + ": over " + (LARGEST >> 20) + " MiB, so hardly a definition");
        }
        Charset charset = EncodingDetector.marked(HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length)))
                .orElse(UTF_8);
        CharBuffer text = CharBuffer.allocate(bytes.length);
        boolean valid =
                !charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
        String decoded = text.flip().toString().replaceFirst("^\uFEFF+", "").replaceAll("\r\n?", "\n");
        if (!valid) {
            throw new UsageException(
                    file + ":" + positionAfter(decoded) + ": this is not " + charset + " text; save the file as UTF-8");
        }
        return decoded;
    }

    /** Returns the position after the text, as {@code line:column}. */
    static String positionAfter(String text) {
        return (text.chars().filter(unit -> unit == '\n').count() + 1) + ":"
                + (text.codePointCount(text.lastIndexOf('\n') + 1, text.length()) + 1);
    }
}

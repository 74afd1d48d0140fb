package dev.lamina.query.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Decodes a file to characters, and detects its encoding. It can be read any number of times. */
public final class TextDecoder {
    /** Opens the bytes anew. */
    @FunctionalInterface
    public interface Bytes {
        InputStream open() throws IOException;
    }

    interface Reading<T> {
        T from(Reader reader) throws IOException;
    }

    private static final Charset WESTERN = Charset.forName("windows-1252");
    /**
     * Western words rarely have more non-ASCII letters than this in a row, whereas words in other scripts have only
     * such letters.
     */
    private static final int LONGEST_WESTERN_RUN = 3;

    private static final int CHARACTERS_SEARCHED = 1 << 18;
    private static final Pattern JSON_START = Pattern.compile("(?s)\\s*(|\\[\\s*([\\]{\\[\"].*)?|\\{.*)");

    private final Bytes bytes;
    private final FileOptions fileOptions;
    private final Charset charset;

    /** @param notices receives a message when the encoding is guessed */
    public TextDecoder(Bytes bytes, FileOptions fileOptions, Consumer<String> notices) {
        this.bytes = bytes;
        this.fileOptions = fileOptions;
        try {
            this.charset = detect(notices);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** @param line 0 if the failure is not of one line */
    public static LaminaException unreadable(long line, String why) {
        return new LaminaException(Failure.MALFORMED_BODY, (line > 0 ? "line " + line + ": " : "") + why);
    }

    private Charset detect(Consumer<String> notices) throws IOException {
        String start;
        try (InputStream stream = bytes.open()) {
            start = HexFormat.of().formatHex(stream.readNBytes(4));
        }
        if (start.matches("504b0304|d0cf11e0|1f8b....")) {
            throw unreadable(0, "this is a workbook or a compressed file; save it as CSV");
        }
        Optional<Charset> marked = EncodingDetector.marked(start);
        if (marked.isPresent() || fileOptions.encoding().isPresent()) {
            return marked.or(fileOptions::encoding).orElseThrow();
        }
        try (Reader reader = new InputStreamReader(bytes.open(), UTF_8.newDecoder())) {
            reader.transferTo(Writer.nullWriter());
            return UTF_8;
        } catch (CharacterCodingException notUtf8) {
            requireWestern();
            notices.accept("It is not UTF-8, so it is read as windows-1252. For another code page, give "
                    + fileOptions.hint("encoding", "NAME") + ".");
            return WESTERN;
        }
    }

    /**
     * Checks that the file looks like Western text. It also refuses slightly damaged UTF-8, whose non-ASCII letters
     * would all be misread.
     */
    private void requireWestern() throws IOException {
        try (InputStream stream = new BufferedInputStream(bytes.open())) {
            long line = 1;
            int run = 0;
            for (int last = 0, octet = stream.read(); octet >= 0; last = octet, octet = stream.read()) {
                line += octet == '\n' ? 1 : 0;
                run = octet > 0xa0 ? run + 1 : 0;
                if (run > LONGEST_WESTERN_RUN || (last == 0xc3 && octet >= 0x80 && octet < 0xc0)) {
                    throw unreadable(
                            line,
                            "the file is neither all UTF-8 nor Western text; name its code page, as in "
                                    + fileOptions.hint("encoding", "windows-1251"));
                }
            }
        }
    }

    /** Tells whether it starts as an array or an object of JSON does, or is empty. A title may start with a bracket too. */
    public boolean isJson() {
        return JSON_START.matcher(start()).matches() || endOfJsonFence() > 0;
    }

    /** Returns the number of characters up to the end of a Markdown fence that opens JSON, or 0 if there is none. */
    int endOfJsonFence() {
        String start = start();
        return JSON_START.matcher(start).matches() ? 0 : MarkdownFence.endOfJsonOpening(start);
    }

    /** Returns the first characters, among which the format and the header must show. */
    String start() {
        return read(reader -> {
            CharBuffer start = CharBuffer.allocate(CHARACTERS_SEARCHED);
            while (start.hasRemaining() && reader.read(start) >= 0) {}
            return start.flip().toString();
        });
    }

    <T> T read(Reading<T> reading) {
        try (BufferedReader reader = new BufferedReader(new InputStreamReader(bytes.open(), charset.newDecoder()))) {
            do {
                reader.mark(1);
            } while (reader.read() == '\uFEFF');
            reader.reset();
            return reading.from(reader);
        } catch (CharacterCodingException wrong) {
            throw unreadable(
                    0,
                    "this is not " + charset + " text; name its encoding with " + fileOptions.hint("encoding", "NAME"));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}

package dev.lamina.query.rows;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Gives the JSON between two Markdown fences. It keeps the line ends above, so that messages name the lines of the
 * file. No line of JSON can start as a fence does.
 */
final class FencedJsonReader extends Reader {
    private final BufferedReader text;
    private final Consumer<String> notices;
    private int aboveJson;
    private long line = 1;
    private int previous;
    private boolean isLineBlank;
    private boolean hasEnded;

    /** @param aboveJson the number of characters up to the end of the opening fence */
    FencedJsonReader(Reader text, int aboveJson, Consumer<String> notices) {
        this.text = new BufferedReader(text);
        this.aboveJson = aboveJson;
        this.notices = notices;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        int count = 0;
        while (count < length && !hasEnded) {
            int unit = text.read();
            if (unit < 0) {
                hasEnded = true;
            } else if (aboveJson == 0 && isLineBlank && (unit == '`' || unit == '~')) {
                end((char) unit + Objects.requireNonNullElse(text.readLine(), ""));
            } else {
                buffer[offset + count++] = take((char) unit);
            }
        }
        return count == 0 && hasEnded ? -1 : count;
    }

    private char take(char unit) {
        boolean isLineEnd = unit == '\r' || unit == '\n';
        line += isLineEnd && !(unit == '\n' && previous == '\r') ? 1 : 0;
        previous = unit;
        isLineBlank = isLineEnd || (isLineBlank && unit == ' ');
        if (aboveJson == 0) {
            return unit;
        }
        if (--aboveJson == 0) {
            notices.accept("The JSON starts after the Markdown fence of line " + line + "."
                    + (line == 1
                            ? ""
                            : line == 2
                                    ? " Line 1 is ignored."
                                    : " The " + (line - 1) + " lines above it are ignored."));
        }
        return isLineEnd ? unit : ' ';
    }

    private void end(String fence) throws IOException {
        if (!MarkdownFence.is(fence)) {
            throw TextDecoder.unreadable(line, "not valid JSON");
        }
        Predicate<String> isJson = rest -> rest.matches("\\s*[\\[{].*");
        MarkdownFence.skipRest(line, text, rest -> !isJson.test(rest) && Prose.is(rest, ""), isJson, notices);
        hasEnded = true;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}

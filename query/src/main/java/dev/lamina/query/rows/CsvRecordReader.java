package dev.lamina.query.rows;

import dev.lamina.resource.Limit;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PushbackReader;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits text into the records of RFC 4180, with any line end. Space outside quotes is dropped, unless the text is read verbatim. */
final class CsvRecordReader {
    private static final int END = -1;
    /** DOS programs end a file with this character, Ctrl-Z. */
    private static final int SUBSTITUTE = 0x1a;

    /**
     * Empty cells are not counted as values, so this limit keeps a row of them from filling the memory. No spreadsheet
     * has more columns.
     */
    private static final int WIDEST_SHEET = 16_384;

    private static final int BUFFER_SIZE = 1 << 13;

    private final Reader reader;
    private final char delimiter;
    private final boolean isVerbatim;
    private final int longest;
    private final Runnable onValue;
    private final StringBuilder cell = new StringBuilder();
    private char[] buffer = new char[BUFFER_SIZE];
    /** The buffer is known to hold data at this index, so no Ctrl-Z before it ends the file. */
    private int dataAhead;

    private int at;
    private int filled;
    private long line = 1;
    private long start;
    private long length;
    private boolean hasQuotes;
    private boolean wasTrimmed;

    /** @param longest the characters of one record */
    CsvRecordReader(Reader reader, char delimiter, boolean isVerbatim, int longest, Runnable onValue) {
        this.isVerbatim = isVerbatim;
        this.onValue = onValue;
        this.reader = reader;
        this.delimiter = delimiter;
        this.longest = longest;
    }

    /** Returns the line on which the last record began. */
    long line() {
        return start;
    }

    /** Tells whether a cell of the last record lost spaces. */
    boolean wasTrimmed() {
        return wasTrimmed;
    }

    /** Tells whether the last record, which has these cells, is a Markdown fence. A fence in quotes is data. */
    boolean isFence(List<String> cells) {
        return cells.size() == 1 && !hasQuotes && MarkdownFence.is(cells.getFirst());
    }

    /** Returns the text after the last record. No more records can be read then. */
    BufferedReader rest() throws IOException {
        PushbackReader rest = new PushbackReader(reader, buffer.length);
        rest.unread(buffer, at, filled - at);
        return new BufferedReader(rest);
    }

    /** Returns the next record, or null at the end. */
    @Nullable
    List<String> next() throws IOException {
        start = line;
        length = 0;
        hasQuotes = false;
        wasTrimmed = false;
        if (peek() == END || (peek() == SUBSTITUTE && isRestPadding())) {
            return null;
        }
        List<String> cells = new ArrayList<>();
        int after;
        do {
            String next = cell();
            if (!next.isEmpty() || cells.size() >= WIDEST_SHEET) {
                onValue.run();
            }
            cells.add(next);
            after = take();
        } while (after == delimiter);
        if (after == '\r' && peek() == '\n') {
            take();
        }
        line++;
        return cells;
    }

    static boolean isPadding(int unit) {
        return unit == SUBSTITUTE || Character.isWhitespace(unit);
    }

    /** Looks ahead without consuming anything. Padding that is longer than a record may be counts as data. */
    private boolean isRestPadding() throws IOException {
        if (at < dataAhead) {
            return false;
        }
        int ahead = 0;
        while (ahead < longest && isPadding(buffer[at + ahead])) {
            if (at + ++ahead == filled && !readMore()) {
                return true;
            }
        }
        dataAhead = at + ahead;
        return false;
    }

    /** Adds to the unread characters of the buffer, and tells whether there were more. */
    private boolean readMore() throws IOException {
        if (filled == buffer.length) {
            filled -= at;
            buffer = Arrays.copyOfRange(buffer, at, at + Math.max(BUFFER_SIZE, 2 * filled));
            at = 0;
        }
        int count = reader.read(buffer, filled, buffer.length - filled);
        filled += Math.max(0, count);
        return count > 0;
    }

    private String cell() throws IOException {
        cell.setLength(0);
        while (peek() == ' ' && delimiter != ' ' && !isVerbatim) {
            wasTrimmed = true;
            take();
        }
        if (peek() != '"') {
            return plain();
        }
        take();
        hasQuotes = true;
        long opened = line;
        for (int unit = take(); unit != '"' || peek() == '"'; unit = take()) {
            if (unit == END) {
                throw TextDecoder.unreadable(opened, "a quote is never closed");
            }
            line += unit == '\n' || (unit == '\r' && peek() != '\n') ? 1 : 0;
            cell.append((char) (unit == '"' ? take() : unit));
        }
        String quoted = cell.toString();
        cell.setLength(0);
        String after = plain();
        if (!after.isBlank()) {
            throw TextDecoder.unreadable(
                    line, "text follows a closing quote; a quote within a quoted cell is written twice");
        }
        return after.isEmpty() ? quoted : quoted + after;
    }

    private String plain() throws IOException {
        for (int unit = peek(); unit != delimiter && unit != '\n' && unit != '\r' && unit != END; unit = peek()) {
            cell.append((char) take());
        }
        String text = isVerbatim ? cell.toString() : cell.toString().strip();
        wasTrimmed |= text.length() < cell.length();
        return text;
    }

    private int peek() throws IOException {
        if (at == filled) {
            at = 0;
            dataAhead = 0;
            filled = Math.max(0, reader.read(buffer));
        }
        return at < filled ? buffer[at] : END;
    }

    private int take() throws IOException {
        int unit = peek();
        at += unit == END ? 0 : 1;
        if (++length > longest) {
            throw TextDecoder.unreadable(
                    start, "the row is " + Limit.BODY_BYTES.refusal(longest) + "; is a quote not closed?");
        }
        return unit;
    }
}

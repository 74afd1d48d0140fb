package dev.lamina.query.rows;

import dev.lamina.value.Texts;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises the lines that enclose a block of code in Markdown, which come along when data is copied from a page. */
final class MarkdownFence {
    private static final String FENCE = " *+(?:`{3,}+|~{3,}+) *+([\\w-]*+)[ \\t]*+";
    private static final Pattern WHOLE = Pattern.compile(FENCE);
    private static final Pattern LINE = Pattern.compile("(?m)^" + FENCE + "$");
    private static final Pattern JSON_START = Pattern.compile("\\s*+(?:\\{\\s*+[\"}]|\\[\\s*+[\\]{\\[\"])");

    private MarkdownFence() {}

    static boolean is(String line) {
        return WHOLE.matcher(line).matches();
    }

    /**
     * Tells whether a fence opens a block. Without a language it may be the underline of a title, so it must then be of
     * backticks and follow an empty line or a colon.
     *
     * @param previous the line above, which is empty at the top of the file
     */
    static boolean opens(String fence, String previous) {
        Matcher parts = WHOLE.matcher(fence);
        boolean isIntroduced = previous.isBlank() || previous.strip().endsWith(":");
        return parts.matches() && (!parts.group(1).isEmpty() || (fence.contains("`") && isIntroduced));
    }

    static boolean closes(String fence, String opening) {
        return fence.strip().charAt(0) == opening.strip().charAt(0);
    }

    /** Returns the index after the fence that opens JSON, or 0 if there is none or the lines above it may be a table. */
    static int endOfJsonOpening(String start) {
        Matcher fence = LINE.matcher(start);
        while (fence.find()) {
            if (JSON_START.matcher(start).region(fence.end(), start.length()).lookingAt()) {
                return opensJson(fence.group(), start.substring(0, fence.start())) ? fence.end() : 0;
            }
        }
        return 0;
    }

    /** One line that is not prose may be a title, but two may be a header and a row. */
    private static boolean opensJson(String fence, String above) {
        boolean isInQuotes = above.chars().filter(unit -> unit == '"').count() % 2 == 1;
        List<String> lines = above.lines().toList();
        long possibleRows = lines.stream()
                .filter(line -> !line.isBlank() && !is(line) && !Prose.is(line, ",;\t|"))
                .count();
        return !isInQuotes && (possibleRows == 0 || (possibleRows == 1 && opens(fence, lines.getLast())));
    }

    /**
     * Skips the text after a closing fence, and refuses it if it may hold rows. One line that is neither prose nor like
     * a row passes as a greeting.
     *
     * @param line the line of the fence
     * @param rest the text from the next line on
     */
    static void skipRest(
            long line,
            BufferedReader rest,
            Predicate<String> isProse,
            Predicate<String> isRow,
            Consumer<String> notices)
            throws IOException {
        String firstText = "";
        long first = 0;
        long last = 0;
        long count = 0;
        int unclearLines = 0;
        long at = line + 1;
        for (String text = rest.readLine(); text != null; text = rest.readLine(), at++) {
            if (text.chars().allMatch(CsvRecordReader::isPadding)) {
                continue;
            }
            if (is(text) || (!isProse.test(text) && (isRow.test(text) || ++unclearLines > 1))) {
                throw TextDecoder.unreadable(
                        at,
                        "more data may follow the Markdown fence of line " + line
                                + "; remove that fence if these are rows, or else the text after it");
            }
            if (count++ == 0) {
                first = at;
                firstText = Texts.quote(text);
            }
            last = at;
        }
        if (count == 0) {
            notices.accept(skipped(line));
        } else if (count == 1) {
            notices.accept(skipped(line) + " So is 1 line of text after it, line " + first + ": " + firstText + ".");
        } else {
            notices.accept(skipped(line) + " So are " + count + " lines of text after it, from line " + first + " ("
                    + firstText + ") to line " + last + ".");
        }
    }

    static String skipped(long line) {
        return "Line " + line + " is a Markdown fence, and is skipped.";
    }
}

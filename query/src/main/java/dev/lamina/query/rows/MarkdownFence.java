package dev.lamina.query.rows;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises the lines that enclose a block of code in Markdown, which come along when data is copied from a page. */
final class MarkdownFence {
    private static final String FENCE = " *+(?:`{3,}+|~{3,}+) *+[\\w-]*+[ \\t]*+";
    private static final Pattern WHOLE = Pattern.compile(FENCE);
    private static final Pattern LINE = Pattern.compile("(?m)^" + FENCE + "$");

    private MarkdownFence() {}

    static boolean is(String line) {
        return WHOLE.matcher(line).matches();
    }

    /** Returns the index after the first fence of a text, or 0 if there is none or it is inside quotes. */
    static int endOfFirst(String start) {
        Matcher fence = LINE.matcher(start);
        boolean isOutsideQuotes = fence.find()
                && start.chars()
                                        .limit(fence.start())
                                        .filter(unit -> unit == '"')
                                        .count()
                                % 2
                        == 0;
        return isOutsideQuotes ? fence.end() : 0;
    }

    /**
     * Skips the prose after a closing fence. More data there is refused, because it would be lost.
     *
     * @param line the line of the fence
     * @param rest the text from the next line on
     */
    static void skipRest(long line, BufferedReader rest, Predicate<String> isData, Consumer<String> notices)
            throws IOException {
        boolean hasProse = false;
        long at = line + 1;
        for (String text = rest.readLine(); text != null; text = rest.readLine(), at++) {
            if (is(text) || (!text.isBlank() && isData.test(text))) {
                throw TextDecoder.unreadable(
                        at, "more data may follow the Markdown fence of line " + line + "; remove one or the other");
            }
            hasProse |= !text.isBlank();
        }
        notices.accept(skipped(line) + (hasProse ? " So is the text after it." : ""));
    }

    static String skipped(long line) {
        return "Line " + line + " is a Markdown fence, and is skipped.";
    }
}

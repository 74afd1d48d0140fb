package dev.lamina.query.rows;

import java.util.regex.Pattern;

/** Tells the text around a Markdown block from rows of data. */
final class Prose {
    /** A closing quote, emphasis or an emoji may follow the punctuation. */
    private static final Pattern SENTENCE_END = Pattern.compile("[.!?:…。！？：][\"'”’)*_\\s\\p{So}\\p{M}]*+$");

    private static final Pattern HEADING_OR_LIST_ITEM = Pattern.compile(" *+(?:#{1,6}|[-*]|[0-9]{1,2}\\.) ");
    private static final Pattern CODE_OR_THOUSANDS = Pattern.compile("`[^`]*+`|(?<= )[0-9]{1,3}(?:,[0-9]{3})++(?= )");

    private Prose() {}

    /**
     * Tells whether a line ends like a sentence, or is a heading or an item of a list. A delimiter without a space after
     * it shows a row, such as {@code 7,Acme Inc.}
     */
    static boolean is(String line, String delimiters) {
        String words = CODE_OR_THOUSANDS.matcher(line).replaceAll("x");
        for (int i = 0; i + 1 < words.length(); i++) {
            if (delimiters.indexOf(words.charAt(i)) >= 0 && words.charAt(i + 1) != ' ') {
                return false;
            }
        }
        return SENTENCE_END.matcher(line).find()
                || HEADING_OR_LIST_ITEM.matcher(line).lookingAt();
    }
}

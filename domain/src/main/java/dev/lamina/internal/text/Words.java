package dev.lamina.internal.text;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Splits text into words without case and accents. Letters, digits and marks form words, and all else separates them. */
public final class Words {
    private static final int KATAKANA_LONG_VOWEL = 0x30fc;
    private static final int ZERO_WIDTH_SPACE = 0x200b;

    private static final Set<Character.UnicodeScript> WITHOUT_SPACES = EnumSet.of(
            Character.UnicodeScript.HAN,
            Character.UnicodeScript.HIRAGANA,
            Character.UnicodeScript.KATAKANA,
            Character.UnicodeScript.BOPOMOFO,
            Character.UnicodeScript.YI,
            Character.UnicodeScript.THAI,
            Character.UnicodeScript.LAO,
            Character.UnicodeScript.KHMER,
            Character.UnicodeScript.MYANMAR,
            Character.UnicodeScript.TIBETAN,
            Character.UnicodeScript.TAI_LE,
            Character.UnicodeScript.NEW_TAI_LUE,
            Character.UnicodeScript.TAI_THAM,
            Character.UnicodeScript.JAVANESE,
            Character.UnicodeScript.BALINESE);

    /** @param isUnspaced whether it is in a script that has no spaces, so that it may hold several words */
    public record Word(String text, boolean isUnspaced) {}

    private enum Part {
        SEPARATOR,
        WORD,
        UNSPACED
    }

    private Words() {}

    public static List<Word> of(String text) {
        String plain = TextFolding.withoutCaseAndAccents(separated(text));
        List<Word> words = new ArrayList<>();
        Part current = Part.SEPARATOR;
        int start = 0;
        int at = 0;
        while (at <= plain.length()) {
            int point = at < plain.length() ? plain.codePointAt(at) : ' ';
            Part part = partOf(point, current);
            if (part != current) {
                if (current != Part.SEPARATOR) {
                    words.add(new Word(plain.substring(start, at), current == Part.UNSPACED));
                }
                current = part;
                start = at;
            }
            at += Character.charCount(point);
        }
        return words;
    }

    /** Prepares the characters that folding would join to their neighbours, as it turns ™ into "tm" and ½ into "1⁄2". */
    private static String separated(String text) {
        StringBuilder result = new StringBuilder(text.length());
        text.codePoints().forEach(point -> {
            if (point < 0x80) {
                result.append((char) point);
            } else if (isSeparatingSymbol(point)) {
                result.append(' ');
            } else if (Character.getType(point) == Character.OTHER_NUMBER) {
                result.append(isFraction(point) ? " " + Character.toString(point) + " " : Character.toString(point));
            } else if (point != ZERO_WIDTH_SPACE
                    || result.isEmpty()
                    || partOf(result.codePointBefore(result.length()), Part.SEPARATOR) != Part.UNSPACED) {
                // Text without spaces may mark the ends of its words invisibly, which a reader cannot know.
                result.appendCodePoint(point);
            }
        });
        return result.toString();
    }

    /** Radicals are symbols that stand for ideographs. The modifier letters from U+02B9 on look like apostrophes. */
    private static boolean isSeparatingSymbol(int point) {
        int type = Character.getType(point);
        return (point >= 0x2b9 && point <= 0x2bf)
                || ((type == Character.OTHER_SYMBOL || type == Character.CURRENCY_SYMBOL)
                        && (point < 0x2e80 || point > 0x2fdf));
    }

    private static boolean isFraction(int point) {
        return (point >= 0xbc && point <= 0xbe) || (point >= 0x2150 && point <= 0x215f) || point == 0x2189;
    }

    private static Part partOf(int point, Part before) {
        if (point < 0x80) {
            return Character.isLetterOrDigit(point) ? Part.WORD : Part.SEPARATOR;
        }
        // Unicode keeps adding ideographs to these two planes, and a newer Java must not split them differently.
        if ((point >= 0x20000 && point <= 0x3ffff) || point == KATAKANA_LONG_VOWEL) {
            return Part.UNSPACED;
        }
        int type = Character.getType(point);
        boolean isMark = type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
        if (!isMark
                && !Character.isLetterOrDigit(point)
                && type != Character.LETTER_NUMBER
                && type != Character.OTHER_NUMBER) {
            return Part.SEPARATOR;
        }
        return WITHOUT_SPACES.contains(Character.UnicodeScript.of(point)) ? Part.UNSPACED : isMark ? before : Part.WORD;
    }
}

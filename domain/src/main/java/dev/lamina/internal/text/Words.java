package dev.lamina.internal.text;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Splits text into words without case and accents. Letters, digits and marks form words, and all else separates them. */
public final class Words {
    private static final int KATAKANA_LONG_VOWEL = 0x30fc;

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

    /** @param isPhrase whether it is in a script that has no spaces, so that it may hold several words */
    public record Word(String text, boolean isPhrase) {}

    private enum Part {
        SEPARATOR,
        WORD,
        PHRASE
    }

    private Words() {}

    public static List<Word> of(String text) {
        String plain = TextFolding.withoutCaseAndAccents(text);
        List<Word> words = new ArrayList<>();
        Part current = Part.SEPARATOR;
        int start = 0;
        int at = 0;
        while (at <= plain.length()) {
            int point = at < plain.length() ? plain.codePointAt(at) : ' ';
            Part part = partOf(point, current);
            if (part != current) {
                if (current != Part.SEPARATOR) {
                    words.add(new Word(plain.substring(start, at), current == Part.PHRASE));
                }
                current = part;
                start = at;
            }
            at += Character.charCount(point);
        }
        return words;
    }

    private static Part partOf(int point, Part before) {
        if (point < 0x80) {
            return Character.isLetterOrDigit(point) ? Part.WORD : Part.SEPARATOR;
        }
        // Unicode keeps adding ideographs to these two planes, and a newer Java must not split them differently.
        if ((point >= 0x20000 && point <= 0x3ffff) || point == KATAKANA_LONG_VOWEL) {
            return Part.PHRASE;
        }
        int type = Character.getType(point);
        boolean isMark = type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
        if (!isMark
                && !Character.isLetterOrDigit(point)
                && type != Character.LETTER_NUMBER
                && type != Character.OTHER_NUMBER) {
            return Part.SEPARATOR;
        }
        return WITHOUT_SPACES.contains(Character.UnicodeScript.of(point)) ? Part.PHRASE : isMark ? before : Part.WORD;
    }
}

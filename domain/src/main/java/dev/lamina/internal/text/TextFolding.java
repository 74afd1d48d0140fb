package dev.lamina.internal.text;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Map;

/**
 * Removes case and accents from text, in the same way under any locale. It relies only on normalization and case mapping,
 * which Unicode keeps stable for each character once it is assigned, so stored results outlast a Java upgrade.
 */
public final class TextFolding {
    private static final int DOTLESS_I = 'ı';
    private static final int BREVE = 0x306;

    /** Unicode does not decompose these letters, but people type and sort them as the plain ones. */
    private static final Map<Integer, String> PLAIN_SPELLINGS = Map.of(
            (int) 'æ', "ae", (int) 'œ', "oe", (int) 'ø', "o", (int) 'ł', "l", (int) 'đ', "d", (int) 'ð', "d", (int) 'þ',
            "th", (int) 'ħ', "h", (int) 'ŧ', "t", DOTLESS_I, "i");

    private TextFolding() {}

    /** Returns the same text for any two that are a canonical caseless match, as the Unicode standard defines it in section 3.13. */
    public static String withoutCase(String text) {
        return isAscii(text)
                ? text.toLowerCase(Locale.ROOT)
                : Normalizer.normalize(fold(Normalizer.normalize(text, Normalizer.Form.NFD)), Normalizer.Form.NFC);
    }

    /** Also removes accents and invisible characters, and replaces variants such as ligatures and full-width letters. */
    public static String withoutCaseAndAccents(String text) {
        if (isAscii(text)) {
            return text.toLowerCase(Locale.ROOT);
        }
        // A variant may stand for a capital, as ™ does, so case is folded again afterwards.
        String decomposed = Normalizer.normalize(
                fold(Normalizer.normalize(withoutCase(text), Normalizer.Form.NFKD)), Normalizer.Form.NFKD);
        StringBuilder plain = new StringBuilder(decomposed.length());
        decomposed.codePoints().forEach(point -> {
            // The Cyrillic й is a letter of its own.
            boolean isShortI = point == BREVE && !plain.isEmpty() && plain.charAt(plain.length() - 1) == 'и';
            if (PLAIN_SPELLINGS.containsKey(point)) {
                plain.append(PLAIN_SPELLINGS.get(point));
            } else if (isShortI || !(isAccent(point) || isInvisible(point))) {
                plain.appendCodePoint(point);
            }
        });
        return Normalizer.normalize(plain, Normalizer.Form.NFC);
    }

    /** Each character is mapped alone, because the lower case of a Greek sigma depends on its neighbours. */
    private static String fold(String text) {
        StringBuilder folded = new StringBuilder(text.length());
        text.codePoints().forEach(point -> {
            if (point < 0x80 || point == DOTLESS_I) {
                folded.appendCodePoint(Character.toLowerCase(point));
            } else {
                Character.toString(Character.toLowerCase(point))
                        .toUpperCase(Locale.ROOT)
                        .codePoints()
                        .forEach(upper -> folded.appendCodePoint(Character.toLowerCase(upper)));
            }
        });
        return folded.toString();
    }

    /** Covers the combining accents, and the optional points of Hebrew and Arabic. The marks of other scripts are parts of their letters. */
    private static boolean isAccent(int point) {
        return Character.getType(point) == Character.NON_SPACING_MARK
                && (point <= 0x36f
                        || (point >= 0x591 && point <= 0x5c7)
                        || (point >= 0x610 && point <= 0x6ed)
                        || (point >= 0x1ab0 && point <= 0x1aff)
                        || (point >= 0x1dc0 && point <= 0x1dff));
    }

    /** Covers the soft hyphen, the Arabic tatweel, joiners, direction marks and variation selectors. */
    private static boolean isInvisible(int point) {
        return point == 0xad
                || point == 0x640
                || (point >= 0x200c && point <= 0x200f)
                || point == 0x2060
                || (point >= 0xfe00 && point <= 0xfe0f)
                || point == 0xfeff
                || (point >= 0xe0100 && point <= 0xe01ef);
    }

    private static boolean isAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }
}

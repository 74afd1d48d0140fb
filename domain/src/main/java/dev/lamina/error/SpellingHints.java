package dev.lamina.error;

import dev.lamina.Internal;
import dev.lamina.value.Texts;
import java.util.Collection;
import java.util.Locale;

/** Suggests the valid word that is closest to a misspelt one. */
@Internal
public final class SpellingHints {
    private SpellingHints() {}

    /** Returns a hint such as {@code ; did you mean "name"?}, or an empty string when no valid word is close. */
    public static String hint(String wrong, Collection<String> valid) {
        String typed = wrong.toLowerCase(Locale.ROOT);
        String nearest = null;
        int least = Math.max(1, Math.min(3, typed.length() / 3)) + 1;
        for (String word : valid) {
            String known = word.toLowerCase(Locale.ROOT);
            int distance = Math.abs(known.length() - typed.length()) < least ? distance(typed, known) : least;
            if (typed.length() >= 3 && known.startsWith(typed)) {
                distance = Math.min(distance, 1);
            }
            if (distance < least
                    || (distance == least
                            && nearest != null
                            && word.length() < nearest.length()
                            && nearest.toLowerCase(Locale.ROOT).startsWith(typed)
                            && known.startsWith(typed))) {
                least = distance;
                nearest = word;
            }
        }
        return nearest == null ? "" : "; did you mean " + Texts.quote(nearest) + "?";
    }

    /** Returns the hint if there is one, else the valid words. */
    public static String hintOrChoices(String wrong, Collection<String> valid) {
        String hint = hint(wrong, valid);
        return !hint.isEmpty() || valid.isEmpty() ? hint : "; expected one of: " + String.join(", ", valid);
    }

    /** Edit distance, in which swapping two neighbours is one edit. */
    private static int distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replaced = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replaced, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }
}

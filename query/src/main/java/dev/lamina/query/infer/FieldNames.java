package dev.lamina.query.infer;

import dev.lamina.value.Texts;
import java.text.Normalizer;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** Hands out distinct field names that are close to the names of columns, without their spaces and punctuation. */
final class FieldNames {
    private static final int LONGEST = 200;
    private static final String OTHERS = "[^\\p{L}\\p{M}\\p{Nd}_]++";
    private static final Pattern VALID = Pattern.compile("[^$.,*\\s\\p{Cc}]([^.,\\p{Cc}]*[^.,\\s\\p{Cc}])?");

    private final Set<String> taken = new HashSet<>(Set.of("id"));

    static boolean isValidNested(String name) {
        return name.length() <= LONGEST
                && VALID.matcher(name).matches()
                && Texts.flaw(name).isEmpty();
    }

    static boolean isValid(String name) {
        return isValidNested(name) && !name.startsWith("_");
    }

    /** Keeps letters, digits and underscores, and puts one underscore in place of each run of other characters. */
    static String plain(String column) {
        return Normalizer.normalize(column, Normalizer.Form.NFC)
                .replaceFirst(OTHERS + "$", "")
                .replaceAll(OTHERS, "_")
                .replaceFirst("^_+", "")
                .codePoints()
                .limit(LONGEST)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }

    /** @return whether the name was free */
    boolean reserve(String name) {
        return taken.add(name);
    }

    /** Returns the name, with a number after it if it is taken. */
    String claim(String wanted) {
        String name = wanted;
        for (int number = 2; !reserve(name); number++) {
            name = wanted + "_" + number;
        }
        return name;
    }
}

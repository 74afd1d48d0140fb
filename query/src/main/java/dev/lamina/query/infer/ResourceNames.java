package dev.lamina.query.infer;

import java.text.Normalizer;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** Hands out distinct resource names that are close to the names of files, and that every store accepts. */
public final class ResourceNames {
    /** PostgreSQL's names have at most 63 bytes, and a number may still follow. */
    private static final int LONGEST = 50;

    /** SQLite ignores case in the names of tables, so these are in lower case. */
    private final Set<String> taken = new HashSet<>(Set.of("graphql"));

    public String claim(String fileName) {
        String plain = Normalizer.normalize(fileName.replaceFirst("\\.[^.]*$", ""), Normalizer.Form.NFKD)
                .replace("ß", "ss")
                .replaceAll("\\p{M}", "")
                .replaceAll("[^\\w-]+", "_")
                .replaceAll("^[_-]+|[_-]+$", "")
                // SQLite keeps this prefix for itself.
                .replaceFirst("(?i)^(sqlite)_", "$1-");
        String wanted = plain.isEmpty() ? "items" : plain.substring(0, Math.min(plain.length(), LONGEST));
        String name = wanted;
        for (int number = 2; !taken.add(name.toLowerCase(Locale.ROOT)); number++) {
            name = wanted + "-" + number;
        }
        return name;
    }
}

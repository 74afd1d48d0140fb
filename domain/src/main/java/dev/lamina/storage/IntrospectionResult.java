package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Holds the definition that introspection suggests for a database, as a starting point for a person.
 *
 * @param notes what could not be mapped at all
 */
@Internal
public record IntrospectionResult(List<Source> sources, List<String> notes) {
    private static final Pattern SECRET = Pattern.compile(
            ".*(passw|passphrase|secret|credential|api_?key|access_?key|private_?key|card_?number|recovery_?code).*|(.*_)?(pass|pwd?|token|salt|hash|digest|otp|totp|pin|ssn|cvv|cvc)(_.*)?");

    /**
     * Describes a table, a view or a collection, as a resource.
     *
     * @param keys those of the resource in a definition
     */
    public record Source(String name, ObjectValue keys, List<String> notes) {}

    /** Tells whether a column or a member with this name probably holds a secret and should be hidden. */
    public static boolean looksSecret(String name) {
        return SECRET.matcher(name.replaceAll("(?<=[a-z])(?=[A-Z])|[\\s-]", "_").toLowerCase(Locale.ROOT))
                .matches();
    }

    /** Returns a valid and unused resource name, and adds it to the taken names. */
    public static String resourceName(String wanted, Set<String> taken) {
        String plain = wanted.replaceAll("[^A-Za-z0-9_-]+", "_").replaceFirst("^[_-]+", "");
        return free(plain.isEmpty() || plain.equals("graphql") ? "table_" + plain : plain, taken);
    }

    /** Returns a valid and unused name for a top-level field, and adds it to the taken names. */
    public static String fieldName(String wanted, Set<String> taken) {
        String plain = wanted.strip().replaceAll("[.,\\p{Cc}]", "_").replaceFirst("^[_$*\\s]+", "");
        return free(plain.isEmpty() ? "field" : plain, taken);
    }

    private static String free(String plain, Set<String> taken) {
        String name = plain;
        for (int number = 2; !taken.add(name.toLowerCase(Locale.ROOT)); number++) {
            name = plain + "_" + number;
        }
        return name;
    }
}

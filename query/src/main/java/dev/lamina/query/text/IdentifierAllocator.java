package dev.lamina.query.text;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Hands out distinct names that GraphQL and code generators accept. */
public final class IdentifierAllocator {
    private static final Pattern VALID = Pattern.compile("(?!__)[A-Za-z_]\\w*");

    private final Set<String> taken;

    public IdentifierAllocator(String... reserved) {
        this.taken = new HashSet<>(List.of(reserved));
    }

    public static boolean isValid(String name) {
        return VALID.matcher(name).matches();
    }

    /** {@code usersPosts} for {@code users.posts}, and for {@code users-posts}. */
    public static String camel(String path) {
        return Pattern.compile("[.-]+(.?)")
                .matcher(path)
                .replaceAll(part -> Matcher.quoteReplacement(part.group(1).toUpperCase(Locale.ROOT)));
    }

    public static String capital(String name) {
        return name.isEmpty() ? name : Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }

    /** Returns the name itself, if it is valid and free. Otherwise other characters become {@code _}, and a number may follow. */
    public String claim(String wanted) {
        String plain = wanted.replaceAll("\\W", "_").replaceFirst("^_+", "_");
        String valid = isValid(plain) ? plain : "_" + plain;
        String name = valid;
        for (int number = 2; !taken.add(name); number++) {
            name = (valid.equals("_") ? "" : valid) + "_" + number;
        }
        return name;
    }
}

package dev.lamina.query.text;

import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.Value;
import java.math.BigInteger;
import java.util.regex.Pattern;

/** Reads unquoted scalars by the core schema of YAML 1.2, in which {@code no} and {@code on} are strings. */
public final class YamlScalars {
    private static final Pattern NULL = Pattern.compile("|~|null|Null|NULL");
    private static final Pattern BOOLEAN = Pattern.compile("true|True|TRUE|false|False|FALSE");
    private static final Pattern BASED = Pattern.compile("0x\\p{XDigit}{1,100}|0o[0-7]{1,100}");
    private static final Pattern DECIMAL = Pattern.compile("[-+]?(\\.[0-9]++|[0-9]++(\\.[0-9]*+)?)([eE][-+]?[0-9]++)?");

    private YamlScalars() {}

    /** Returns the value of an unquoted scalar. */
    public static Value plain(String word) {
        if (NULL.matcher(word).matches()) {
            return NullValue.NULL;
        }
        if (BOOLEAN.matcher(word).matches()) {
            return Value.of(Boolean.parseBoolean(word));
        }
        if (BASED.matcher(word).matches()) {
            return Value.from(new BigInteger(word.substring(2), word.charAt(1) == 'x' ? 16 : 8));
        }
        return DECIMAL.matcher(word).matches() ? Numbers.parse(word).orElse(Value.of(word)) : Value.of(word);
    }

    /** Tells whether the word is a number that no value can hold. {@link #plain} reads such a word as a string. */
    public static boolean isUnboundedNumber(String word) {
        return word.matches("[-+]?\\.(inf|Inf|INF|nan|NaN|NAN)")
                || (DECIMAL.matcher(word).matches() && Numbers.parse(word).isEmpty());
    }
}

package dev.lamina.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.Internal;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;

/** Provides the operations on text that must work the same on all stores. */
@Internal
public final class Texts {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final MessageDigest SHA_256 = newSha256();

    private Texts() {}

    /** Orders by code point, as UTF-8 bytes do. {@link String#compareTo} goes by UTF-16 unit, which differs. */
    static int compare(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            char a = left.charAt(i);
            char b = right.charAt(i);
            if (a != b) {
                return Integer.compare(rank(a), rank(b));
            }
        }
        return Integer.compare(left.length(), right.length());
    }

    private static int rank(char unit) {
        return Character.isSurrogate(unit) ? unit + 0x10000 : unit;
    }

    /** Returns why some store could not keep this text, or nothing if all can. */
    public static Optional<String> flaw(String text) {
        for (int i = 0; i < text.length(); i++) {
            char unit = text.charAt(i);
            if (unit == 0) {
                return Optional.of("contains U+0000");
            }
            if (Character.isSurrogate(unit) && isLone(text, i)) {
                return Optional.of("contains a lone surrogate");
            }
        }
        return Optional.empty();
    }

    static boolean isLone(String text, int at) {
        return Character.isHighSurrogate(text.charAt(at))
                ? at + 1 == text.length() || !Character.isLowSurrogate(text.charAt(at + 1))
                : at == 0 || !Character.isHighSurrogate(text.charAt(at - 1));
    }

    /** Tells whether a database column that ignores case or trailing spaces might take the two for equal. */
    public static boolean areAlike(String one, String other) {
        return one.replace(" ", "").equalsIgnoreCase(other.replace(" ", ""));
    }

    /** Returns the length in UTF-8. */
    public static int bytes(String text) {
        int bytes = text.length();
        for (int i = 0; i < text.length(); i++) {
            char unit = text.charAt(i);
            if (unit >= 0x80) {
                bytes += unit < 0x800 || Character.isSurrogate(unit) ? 1 : 2;
            }
        }
        return bytes;
    }

    /** Returns the text as a JSON string, which is also how messages and logs show a user's text. */
    public static String quote(String text) {
        return JsonText.PRINTABLE.quote(text);
    }

    /** Returns the first 128 bits of its SHA-256, in hexadecimal. */
    public static String digest(CharSequence text) {
        MessageDigest digest = sha256();
        digest.update(text.toString().getBytes(UTF_8));
        return digest(digest);
    }

    /** Completes a digest, and returns it as {@link #digest(CharSequence)} does. */
    public static String digest(MessageDigest digest) {
        return HexFormat.of().formatHex(digest.digest(), 0, 16);
    }

    /** Returns the first text that sorts after all with a prefix, or nothing if there is none, as for the empty prefix. */
    public static Optional<String> firstAfterAllWith(String prefix) {
        if (prefix.isEmpty()) {
            return Optional.empty();
        }
        int last = prefix.codePointBefore(prefix.length());
        String before = prefix.substring(0, prefix.length() - Character.charCount(last));
        return last == Character.MAX_CODE_POINT
                ? firstAfterAllWith(before)
                : Optional.of(before
                        + Character.toString(
                                last + 1 == Character.MIN_SURROGATE ? Character.MAX_SURROGATE + 1 : last + 1));
    }

    /** Cloning is cheaper than looking up the algorithm. */
    public static MessageDigest sha256() {
        try {
            return (MessageDigest) SHA_256.clone();
        } catch (CloneNotSupportedException otherProvider) {
            return newSha256();
        }
    }

    private static MessageDigest newSha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Returns this many cryptographically random bytes, in hexadecimal. */
    public static String random(int bytes) {
        byte[] random = new byte[bytes];
        RANDOM.nextBytes(random);
        return HexFormat.of().formatHex(random);
    }
}

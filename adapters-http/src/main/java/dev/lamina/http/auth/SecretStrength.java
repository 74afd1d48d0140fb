package dev.lamina.http.auth;

import dev.lamina.value.Texts;

/** Refuses secrets that could be guessed. */
final class SecretStrength {
    private static final int MIN_DIFFERENT_CHARACTERS = 8;

    private SecretStrength() {}

    static String requireStrong(String secret, int leastBytes) {
        if (Texts.bytes(secret) < leastBytes || secret.chars().distinct().count() < MIN_DIFFERENT_CHARACTERS) {
            throw new IllegalArgumentException("too weak: it needs at least " + leastBytes
                    + " varied characters, such as \"openssl rand -hex 32\" gives");
        }
        return secret;
    }
}

package dev.lamina.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.value.ObjectValue;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Makes tokens by hand, so that they can also be wrong. */
public final class Tokens {
    public static final String SECRET = "a-secret-for-tests-0123456789-abcdef";

    /** The start of a definition that takes these tokens. */
    public static final String AUTH = "auth: {jwt: {secret: '${SECRET}'}}\n";

    private Tokens() {}

    /** The header of one who has these roles. */
    public static String as(String subject, String... roles) {
        return with(ObjectValue.of("sub", subject, "roles", List.of(roles)));
    }

    public static String with(ObjectValue claims) {
        return bearer(
                "HS256",
                claims.has("exp") ? claims : claims.with("exp", Instant.now().getEpochSecond() + 600),
                SECRET.getBytes(UTF_8));
    }

    /** The signature is HS256, whatever the header says. */
    public static String bearer(String algorithm, ObjectValue claims, byte[] key) {
        String signed = part(ObjectValue.of("alg", algorithm).toString().getBytes(UTF_8)) + "."
                + part(claims.toString().getBytes(UTF_8));
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            return "Authorization: Bearer " + signed + "."
                    + (algorithm.equals("none") ? "" : part(mac.doFinal(signed.getBytes(UTF_8))));
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public static String basic(String identity, String password) {
        return "Authorization: Basic "
                + Base64.getEncoder().encodeToString((identity + ":" + password).getBytes(UTF_8));
    }

    private static String part(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}

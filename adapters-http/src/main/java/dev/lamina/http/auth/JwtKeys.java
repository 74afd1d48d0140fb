package dev.lamina.http.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.proc.JWSKeySelector;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.proc.SingleKeyJWSKeySelector;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.X509CertUtils;
import dev.lamina.value.Texts;
import java.net.MalformedURLException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.X509EncodedKeySpec;
import java.time.Duration;
import java.util.Base64;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;

/**
 * Holds the keys that verify tokens, and the one algorithm that is accepted. A token's header cannot choose another
 * algorithm.
 *
 * @param secret present when tokens can also be signed
 */
record JwtKeys(JWSAlgorithm algorithm, JWSKeySelector<SecurityContext> selector, Optional<String> secret) {
    private static final int MIN_RSA_BITS = 2048;
    private static final int FETCH_MILLIS = 3_000;
    private static final int LARGEST_KEY_SET = 1 << 20;
    private static final Duration KEPT = Duration.ofMinutes(5);

    /** A token with an unknown key causes the key set to be fetched again, at most twice within this time. */
    private static final Duration BETWEEN_FETCHES = Duration.ofSeconds(10);

    static JwtKeys secret(String secret, Optional<String> name) {
        JWSAlgorithm algorithm = algorithm(name.orElse("HS256"), JWSAlgorithm.Family.HMAC_SHA);
        SecretStrength.requireStrong(
                secret, Integer.parseInt(algorithm.getName().substring(2)) / Byte.SIZE);
        return new JwtKeys(
                algorithm,
                new SingleKeyJWSKeySelector<>(algorithm, new SecretKeySpec(secret.getBytes(UTF_8), "HMAC")),
                Optional.of(secret));
    }

    static JwtKeys publicKey(String pem, Optional<String> name) {
        PublicKey key = parse(pem);
        Set<JWSAlgorithm> fitting = new LinkedHashSet<>();
        if (key instanceof RSAPublicKey rsa && rsa.getModulus().bitLength() >= MIN_RSA_BITS) {
            fitting.addAll(JWSAlgorithm.Family.RSA);
        } else if (key instanceof ECPublicKey ec) {
            Stream.of(JWSAlgorithm.ES256, JWSAlgorithm.ES384, JWSAlgorithm.ES512)
                    .filter(each -> Curve.forJWSAlgorithm(each).contains(Curve.forECParameterSpec(ec.getParams())))
                    .forEach(fitting::add);
        }
        if (fitting.isEmpty()) {
            throw new IllegalArgumentException(
                    "must be an RSA key of at least " + MIN_RSA_BITS + " bits, or an EC key on P-256, P-384 or P-521");
        }
        JWSAlgorithm algorithm = algorithm(name.orElse(fitting.iterator().next().getName()), fitting);
        return new JwtKeys(algorithm, new SingleKeyJWSKeySelector<>(algorithm, key), Optional.empty());
    }

    static JwtKeys keySet(URI url, Optional<String> name) {
        boolean local = String.valueOf(url.getHost()).matches("localhost|127(\\.[0-9]+){3}|\\[::1]");
        if (!"https".equals(url.getScheme()) && !(local && "http".equals(url.getScheme()))) {
            throw new IllegalArgumentException(
                    "must be an https URL, since whoever can change its answer can forge tokens");
        }
        JWSAlgorithm algorithm = algorithm(
                name.orElse("RS256"),
                Stream.concat(
                                JWSAlgorithm.Family.RSA.stream(),
                                Stream.of(JWSAlgorithm.ES256, JWSAlgorithm.ES384, JWSAlgorithm.ES512))
                        .toList());
        try {
            JWKSource<SecurityContext> keys = JWKSourceBuilder.create(
                            url.toURL(), new DefaultResourceRetriever(FETCH_MILLIS, FETCH_MILLIS, LARGEST_KEY_SET))
                    .cache(KEPT.toMillis(), 2L * FETCH_MILLIS)
                    .refreshAheadCache(false)
                    .rateLimited(BETWEEN_FETCHES.toMillis())
                    .outageTolerant(true)
                    .build();
            return new JwtKeys(algorithm, new JWSVerificationKeySelector<>(algorithm, keys), Optional.empty());
        } catch (MalformedURLException wrong) {
            throw new IllegalArgumentException("not a URL", wrong);
        }
    }

    private static JWSAlgorithm algorithm(String name, Collection<JWSAlgorithm> fitting) {
        return fitting.stream()
                .filter(each -> each.getName().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "does not go with the algorithm " + Texts.quote(name) + "; it takes "
                                + fitting.stream().map(JWSAlgorithm::getName).collect(Collectors.joining(", "))));
    }

    private static PublicKey parse(String pem) {
        X509Certificate certificate = X509CertUtils.parse(pem);
        if (certificate != null) {
            return certificate.getPublicKey();
        }
        IllegalArgumentException wrong =
                new IllegalArgumentException("not PEM text with a PUBLIC KEY or a CERTIFICATE");
        for (String type : pem.contains("BEGIN PUBLIC KEY") ? List.of("RSA", "EC") : List.<String>of()) {
            try {
                return KeyFactory.getInstance(type)
                        .generatePublic(new X509EncodedKeySpec(
                                Base64.getMimeDecoder().decode(pem.replaceAll("-----[A-Z ]+-----", ""))));
            } catch (GeneralSecurityException | IllegalArgumentException ofAnotherType) {
                wrong.addSuppressed(ofAnotherType);
            }
        }
        throw wrong;
    }

    @Override
    public String toString() {
        return algorithm.getName();
    }

    boolean areFixed() {
        return selector instanceof SingleKeyJWSKeySelector;
    }
}

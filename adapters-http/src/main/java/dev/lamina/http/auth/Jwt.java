package dev.lamina.http.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.BoundedCache;
import dev.lamina.query.json.Json;
import dev.lamina.storage.Caller;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Authenticates callers by bearer tokens, which are signed JWTs with an expiry. It is immutable. Its factory methods
 * throw IllegalArgumentException for a weak or unsuitable key.
 */
public final class Jwt implements Authenticator {
    private static final int CLOCK_SKEW_SECONDS = 5;

    private static final String FINGERPRINT_ALGORITHM = "HmacSHA256";
    private static final int MAX_REMEMBERED = 2_000;
    private static final int LONGEST_REMEMBERED = 2_000;

    private record Verified(Caller caller, long untilEpochSecond) {}

    private final BoundedCache<String, Verified> verified = new BoundedCache<>(MAX_REMEMBERED);
    private final JwtKeys keys;
    private final Optional<String> issuer;
    private final Optional<String> audience;
    private final String rolesClaim;
    private final Clock clock;
    private final DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();

    private Jwt(JwtKeys keys, Optional<String> issuer, Optional<String> audience, String rolesClaim, Clock clock) {
        this.clock = clock;
        this.keys = keys;
        this.issuer = issuer;
        this.audience = audience;
        this.rolesClaim = rolesClaim;
        DefaultJWTClaimsVerifier<SecurityContext> claims =
                new DefaultJWTClaimsVerifier<>(
                        audience.orElse(null),
                        issuer.map(name ->
                                        new JWTClaimsSet.Builder().issuer(name).build())
                                .orElse(null),
                        Collections.singleton("exp")) {
                    @Override
                    protected Date currentTime() {
                        return Date.from(clock.instant());
                    }
                };
        claims.setMaxClockSkew(CLOCK_SKEW_SECONDS);
        processor.setJWTClaimsSetVerifier(claims);
        // RFC 7515 allows each type with or without "application/".
        processor.setJWSTypeVerifier(new DefaultJOSEObjectTypeVerifier<>(
                JOSEObjectType.JWT,
                new JOSEObjectType("at+jwt"),
                new JOSEObjectType("application/jwt"),
                new JOSEObjectType("application/at+jwt"),
                null));
        processor.setJWSKeySelector(keys.selector());
    }

    private static Jwt of(JwtKeys keys) {
        return new Jwt(keys, Optional.empty(), Optional.empty(), "roles", Clock.systemUTC());
    }

    /** @param algorithm by default HS256 */
    public static Jwt secret(String secret, Optional<String> algorithm) {
        return of(JwtKeys.secret(secret, algorithm));
    }

    /** @param algorithm by default RS256, or that of the key's curve */
    public static Jwt publicKey(String pem, Optional<String> algorithm) {
        return of(JwtKeys.publicKey(pem, algorithm));
    }

    /** Keys from a JWKS, which is kept for five minutes and fetched anew for an unknown key. By default RS256. */
    public static Jwt jwksUrl(URI url, Optional<String> algorithm) {
        return of(JwtKeys.keySet(url, algorithm));
    }

    public Jwt issuer(String wanted) {
        return new Jwt(keys, Optional.of(wanted), audience, rolesClaim, clock);
    }

    public Jwt audience(String wanted) {
        return new Jwt(keys, issuer, Optional.of(wanted), rolesClaim, clock);
    }

    /** Sets a claim, or a dotted path to one, that holds a list of roles or one text with spaces. By default {@code roles}. */
    public Jwt rolesClaim(String name) {
        return new Jwt(keys, issuer, audience, name, clock);
    }

    Jwt withClock(Clock other) {
        return new Jwt(keys, issuer, audience, rolesClaim, other);
    }

    @Override
    public Optional<Caller> authenticate(Credentials credentials) {
        return credentials.authorization("Bearer").map(this::recall);
    }

    private Caller recall(String token) {
        long now = clock.instant().getEpochSecond();
        Verified known = verified.find(token);
        if (known != null && now < known.untilEpochSecond()) {
            return known.caller();
        }
        Caller caller = verify(token);

        // Tokens are cached only for fixed keys, so that removing a key from a JWKS invalidates its tokens at once.
        if (keys.areFixed() && token.length() <= LONGEST_REMEMBERED) {
            verified.put(token, new Verified(caller, (long)
                    caller.claims().get("exp").asDouble()));
        }
        return caller;
    }

    private Caller verify(String token) {
        ObjectValue claims;
        try {
            SignedJWT signed = SignedJWT.parse(token);
            processor.process(signed, null);
            claims = Json.read(signed.getPayload().toString()).asObject();
        } catch (RateLimitReachedException unknownKey) {
            throw Credentials.rejected("The token's key is not known");
        } catch (KeySourceException away) {
            throw new LaminaException(Failure.UNAVAILABLE, "The keys to check the token with cannot be fetched", away);
        } catch (ParseException | BadJOSEException | JOSEException | RuntimeException wrong) {
            throw Credentials.rejected(
                    "The token is malformed, expired, wrongly signed, or meant for another application");
        }
        // The library accepts an expiry that is null, so we check it here.
        if (claims.get("exp").kind() != Kind.NUMBER) {
            throw Credentials.rejected("The token has no expiry");
        }
        Value roles = Caller.of(claims, Set.of()).claim(rolesClaim).orElse(NullValue.NULL);
        return Caller.of(
                claims, roles instanceof StringValue text ? List.of(text.value().split(" +", -1)) : roles(roles));
    }

    /** Reads roles from a single string or from a list of strings. */
    static List<String> roles(Value value) {
        return (value instanceof ListValue list ? list.elements() : List.of(value))
                .stream()
                        .filter(StringValue.class::isInstance)
                        .map(Value::asString)
                        .toList();
    }

    boolean canSign() {
        return keys.secret().isPresent();
    }

    /** Returns the claims that a token for this caller has. */
    ObjectValue claims(Caller caller) {
        return ObjectValue.builder()
                .putAll(caller.claims().members())
                .put("iss", issuer.map(Value::of).orElse(null))
                .put("aud", audience.map(Value::of).orElse(null))
                .put(rolesClaim, Value.from(caller.roles()))
                .build();
    }

    /** Returns a keyed digest of the text, which reveals nothing about it to someone without the secret. */
    String fingerprint(String text) {
        try {
            Mac mac = Mac.getInstance(FINGERPRINT_ALGORITHM);
            mac.init(new SecretKeySpec(keys.secret().orElseThrow().getBytes(UTF_8), FINGERPRINT_ALGORITHM));
            // The part of a token that is signed has no space, so a fingerprint can never serve as a signature.
            return HexFormat.of().formatHex(mac.doFinal(("fingerprint " + text).getBytes(UTF_8)), 0, 16);
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    String sign(Caller caller, Duration lifetime) {
        Instant now = clock.instant();
        ObjectValue claims = claims(caller)
                .with("iat", now.getEpochSecond())
                .with("exp", now.plus(lifetime).getEpochSecond());
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(keys.algorithm()).type(JOSEObjectType.JWT).build(),
                new Payload(claims.toString()));
        try {
            token.sign(new MACSigner(keys.secret().orElseThrow()));
        } catch (JOSEException impossible) {
            throw new IllegalStateException(impossible);
        }
        return token.serialize();
    }
}

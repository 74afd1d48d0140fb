package dev.lamina.http.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Deadline;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/**
 * Checks the passwords of a {@link Login} and issues its tokens. Failed attempts are limited for each identity, each
 * address, and each pair of the two.
 */
@Internal
public final class LoginService implements Authenticator {
    private static final String REFUSAL = "Too many failed logins";

    private final Login login;
    private final Jwt jwt;
    private final LoginTokens tokens;
    private final Api api;
    private final RateLimiter pairs = new RateLimiter(5, Duration.ofMinutes(1), REFUSAL);
    private final RateLimiter addresses = new RateLimiter(30, Duration.ofMinutes(1), REFUSAL);
    private final RateLimiter identities = new RateLimiter(60, Duration.ofMinutes(10), REFUSAL);

    /** Concurrent attempts take turns. Otherwise all of them would pass the rate limits before any had failed. */
    private final Semaphore turns = new Semaphore(Runtime.getRuntime().availableProcessors(), true);

    LoginService(Login login, Jwt jwt, Api api) {
        this.login = login;
        this.jwt = jwt;
        this.api = api;
        this.tokens = new LoginTokens(login, jwt, api.resource(login.resource()));
        login.mistakes(api.resource(login.resource()).shape()).forEach((key, mistake) -> {
            throw new StartException("the login's " + key + ": " + mistake);
        });
    }

    /**
     * Returns the given authenticators with this login added. The authenticator that signs the login's tokens then also
     * checks their accounts.
     */
    public List<Authenticator> joining(List<Authenticator> others) {
        return Stream.<Authenticator>concat(
                        others.stream().map(each -> each.equals(jwt) ? tokens : each), Stream.of(this))
                .toList();
    }

    @Override
    public Optional<Caller> authenticate(Credentials credentials) {
        return credentials.authorization("Basic").map(encoded -> {
            String[] pair;
            try {
                pair = new String(Base64.getDecoder().decode(encoded), UTF_8).split(":", 2);
            } catch (IllegalArgumentException notBase64) {
                throw Credentials.rejected("The Basic credentials are malformed");
            }
            return tokens.callerOf(verify(pair[0], pair.length > 1 ? pair[1] : "", credentials.address()));
        });
    }

    @Override
    public String challenge() {
        return "Basic realm=\"" + login.resource() + "\", charset=\"UTF-8\"";
    }

    /** Returns the answer to {@code POST /_login}, whose body has the identity and the password under their fields' names. */
    public ObjectValue token(ObjectValue body, String address) {
        Issues issues = new Issues();
        Stream.of(login.identity(), login.password())
                .filter(key -> !(body.find(key) instanceof StringValue))
                .forEach(key -> issues.add(key, body.has(key) ? "not a string" : "required"));
        if (!issues.isEmpty()) {
            throw LaminaException.invalidDocument(issues);
        }
        ObjectValue account = verify(
                body.get(login.identity()).asString(),
                body.get(login.password()).asString(),
                address);
        return ObjectValue.of(
                "access_token",
                tokens.issue(account),
                "token_type",
                "Bearer",
                "expires_in",
                login.lifetime().toSeconds());
    }

    private ObjectValue verify(String identity, String password, String address) {
        // Where the identity ignores case, each other spelling would otherwise get attempts of its own.
        String who = Texts.digest(ComparisonKeys.of(
                        Forms.orAny(api.resource(login.resource()).shape().member(login.identity())),
                        Value.of(identity))
                .asString());
        Map<RateLimiter, String> keys = Map.of(pairs, who + address, addresses, address, identities, who);
        keys.forEach(RateLimiter::check);
        Deadline.after(api.limits().timeout()).await(turns::tryAcquire);
        try {
            keys.forEach(RateLimiter::check);
            Optional<ObjectValue> found =
                    api.resource(login.resource()).verify(login.identity(), identity, login.password(), password);
            if (found.isEmpty()) {
                keys.forEach(RateLimiter::charge);
                throw Credentials.rejected("The identity or the password is wrong");
            }
            return found.get();
        } finally {
            turns.release();
        }
    }
}

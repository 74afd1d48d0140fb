package dev.lamina.http.auth;

import dev.lamina.Endpoint;
import dev.lamina.internal.BoundedCache;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;

/**
 * Issues the tokens of a login, and checks each against its account on every request. A token holds a fingerprint of the
 * account's password hash. Each hash has its own salt, so the fingerprint changes with the password, and also when someone
 * else takes the id. Servers share nothing but the store and the secret.
 */
final class LoginTokens implements Authenticator {
    /**
     * Tokens of other issuers lack this claim, and so do those of the first release. They are not checked against an
     * account.
     */
    private static final String ACCOUNT_CLAIM = "lamina_account";

    private static final int MAX_FINGERPRINTS = 2_000;

    /** The account is still read for each request. Only the digest of an unchanged password hash is remembered. */
    private final BoundedCache<String, Value> fingerprints = new BoundedCache<>(MAX_FINGERPRINTS);

    private final Login login;
    private final Jwt jwt;
    private final Endpoint accounts;

    LoginTokens(Login login, Jwt jwt, Endpoint accounts) {
        this.login = login;
        this.jwt = jwt;
        this.accounts = accounts;
    }

    String issue(ObjectValue account) {
        Caller caller = callerOf(account);
        return jwt.sign(
                Caller.of(caller.claims().with(ACCOUNT_CLAIM, fingerprint(account)), caller.roles()), login.lifetime());
    }

    @Override
    public Optional<Caller> authenticate(Credentials credentials) {
        return jwt.authenticate(credentials)
                .map(signed -> signed.claims().has(ACCOUNT_CLAIM) ? current(signed) : signed);
    }

    private Caller current(Caller signed) {
        Caller current = accounts.account(signed.subject())
                .filter(account -> fingerprint(account).equals(signed.claims().get(ACCOUNT_CLAIM)))
                .map(this::callerOf)
                .orElseThrow(() -> Credentials.rejected(
                        "The token's account no longer exists, or its password has changed; log in again"));
        ObjectValue claims = ObjectValue.builder()
                .putAll(current.claims().members())
                .put("iat", signed.claims().find("iat"))
                .put("exp", signed.claims().find("exp"))
                .build();
        return Caller.of(claims, current.roles());
    }

    /** Returns the caller with the roles and the claims that the account has now. */
    Caller callerOf(ObjectValue account) {
        Value id = account.get("id");
        ObjectValue claims = account.map((key, value) -> login.claims().contains(key) ? value.plain() : null)
                .with("sub", id instanceof StringValue ? id : id.toString());
        List<String> roles = login.roles().map(account::find).map(Jwt::roles).orElse(List.of());
        return Caller.of(jwt.claims(Caller.of(claims, roles)), roles);
    }

    private Value fingerprint(ObjectValue account) {
        return fingerprints.get(
                account.get("id") + " " + account.find(login.password()), text -> Value.of(jwt.fingerprint(text)));
    }
}

package dev.lamina.http.auth;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.error.StartException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Lists the ways in which callers can authenticate. It is immutable. If there is any, each resource must have access
 * rules.
 *
 * @param tokenInQuery whether a bearer token may also be sent as the parameter {@code access_token}
 */
public record Authentication(
        @Internal List<Authenticator> authenticators,
        @Internal Optional<Login> login,
        @Internal boolean tokenInQuery) {
    public static final Authentication NONE = new Authentication(List.of(), Optional.empty(), false);

    public Authentication {
        authenticators = List.copyOf(authenticators);
    }

    /** The authenticators are asked in order, and the first that recognises the caller decides. */
    public static Authentication of(Authenticator... authenticators) {
        return new Authentication(List.of(authenticators), Optional.empty(), false);
    }

    /** Needs a {@link Jwt} with a secret among the authenticators, to sign its tokens. */
    public Authentication login(Login added) {
        return new Authentication(authenticators, Optional.of(added), tokenInQuery);
    }

    public Authentication withTokenInQuery() {
        return new Authentication(authenticators, login, true);
    }

    @Internal
    public boolean isOn() {
        return !authenticators.isEmpty() || login.isPresent();
    }

    /** Returns the authenticator that a login's tokens are signed by. */
    private Optional<Jwt> signer() {
        return authenticators.stream()
                .flatMap(each -> each instanceof Jwt jwt && jwt.canSign() ? Stream.of(jwt) : Stream.empty())
                .findFirst();
    }

    /** @throws StartException when the login does not fit the API */
    @Internal
    public Optional<LoginService> logins(Api api) {
        return login.map(settings -> new LoginService(
                settings,
                signer().orElseThrow(() -> new StartException("a login needs a JWT secret to sign its tokens")),
                api));
    }
}

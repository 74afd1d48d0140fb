package dev.lamina.http.internal.stage;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.HttpFilters;
import dev.lamina.http.auth.ApiKeys;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.http.auth.Credentials;
import dev.lamina.http.auth.RateLimiter;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.route.ServerRoute;
import dev.lamina.storage.Caller;
import dev.lamina.value.NullValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Identifies the caller of a request, and applies the rate limit. */
public final class AuthenticationStage implements Stage {
    private static final String TOKEN = "access_token";

    private final List<Authenticator> authenticators;
    private final boolean tokenInQuery;
    private final Optional<RateLimiter> rate;

    public AuthenticationStage(
            List<Authenticator> authenticators, boolean tokenInQuery, Optional<HttpFilters.Rate> rate) {
        this.authenticators = authenticators;
        this.tokenInQuery = tokenInQuery;
        this.rate = rate.map(limit -> new RateLimiter(
                limit.requests(),
                limit.period(),
                "More than " + limit.requests() + " requests in "
                        + limit.period().toMillis() + " ms (filters.rateLimit)"));
    }

    @Override
    public Reply handle(Request request, Function<Request, Reply> rest) {
        Reply reply = ErrorReplies.caught(
                () -> rest.apply((tokenInQuery ? request.without(TOKEN) : request).by(admit(request))));
        if (reply.status() != Failure.UNAUTHENTICATED.status()) {
            return reply;
        }
        return reply.with(
                "WWW-Authenticate",
                authenticators.isEmpty()
                        ? "Bearer"
                        : authenticators.stream()
                                .map(Authenticator::challenge)
                                .distinct()
                                .collect(Collectors.joining(", ")));
    }

    /**
     * Wrong credentials count against the rate limit of their address. Health checks are not rate-limited, so their
     * credentials are not checked.
     */
    private Caller admit(Request request) {
        Caller caller = Caller.ANONYMOUS;
        if ((authenticators.isEmpty() && rate.isEmpty()) || ServerRoute.isHealthCheck(request.target())) {
            return caller;
        }
        try {
            caller = authenticators.isEmpty() ? caller : identify(request);
        } finally {
            if (rate.isPresent()) {
                rate.get()
                        .use(
                                caller.subject() instanceof NullValue
                                        ? request.remoteClient().address()
                                        : "caller " + caller.subject());
            }
        }
        return caller;
    }

    private Caller identify(Request request) {
        RequestHeaders headers = request.headers();
        Optional<String> authorization = headers.find("Authorization")
                .or(() -> request.target()
                        .find(TOKEN)
                        .filter(token -> tokenInQuery)
                        .map(token -> "Bearer " + token));
        Credentials credentials = new Credentials(
                name -> name.equalsIgnoreCase("Authorization") ? authorization : headers.find(name),
                request.remoteClient().address());
        // A browser attaches a remembered Basic login to requests that any other site triggers.
        String mode = headers.find("Sec-Fetch-Mode").orElse("");
        if ((mode.equals("no-cors")
                        || (mode.equals("navigate") && !request.method().equals("GET")))
                && credentials.authorization("Basic").isPresent()) {
            throw new LaminaException(
                    Failure.FORBIDDEN,
                    "Basic credentials are not accepted from an HTML form or element; use fetch or a bearer token");
        }
        // Every authenticator is asked, so that wrong credentials are refused even when others are right.
        List<Caller> callers = new ArrayList<>();
        authenticators.forEach(
                authenticator -> authenticator.authenticate(credentials).ifPresent(callers::add));
        // A browser also attaches cookies, which a custom authenticator may rely on.
        if (!callers.isEmpty()
                && headers.find("Cookie").isPresent()
                && request.method().equals("POST")
                && headers.mayBeAnotherSitesForm()) {
            throw new LaminaException(
                    Failure.FORBIDDEN, "Cookies are not accepted with a form from another site; send JSON");
        }
        if (callers.isEmpty()
                && (authorization.isPresent() || headers.find(ApiKeys.HEADER).isPresent())) {
            throw Credentials.rejected(
                    "This kind of credentials is not accepted here; see WWW-Authenticate for the accepted kinds");
        }
        return callers.isEmpty() ? Caller.ANONYMOUS : callers.getFirst();
    }
}

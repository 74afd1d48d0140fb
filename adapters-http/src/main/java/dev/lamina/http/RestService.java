package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import io.helidon.http.HeaderValues;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.webserver.WebServerConfig;
import io.helidon.webserver.http.HttpRules;
import io.helidon.webserver.http.HttpService;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import io.helidon.webserver.http1.Http1Config;

/**
 * An API's routes. Register it at any path, as in {@code routing.register("/api", service)}; it answers all requests
 * beneath that path that no earlier route took.
 */
public final class RestService implements HttpService {
    /** A body that is somewhat too large is read to its end, so that a client still sending can hear the refusal. */
    private static final int DRAINED_MULTIPLE = 4;

    private final Api api;

    private RestService(Api api) {
        this.api = api;
    }

    public static RestService of(Api api) {
        return new RestService(api);
    }

    /**
     * Sets a server up to keep the protocol where a service cannot: raw braces and quotes in a query, the limits on the
     * request line and the body, compressed bodies, and the shape of the errors that come before routing.
     */
    public WebServerConfig.Builder tune(WebServerConfig.Builder server) {
        Limits limits = api.limits();
        return server.addProtocol(Http1Config.builder()
                        .validatePrologue(false)
                        .maxPrologueLength(limits.of(Limit.REQUEST_LINE_BYTES) + 1)
                        .build())
                .maxPayloadSize((long) DRAINED_MULTIPLE * limits.of(Limit.BODY_BYTES))
                .contentEncoding(new Decompression())
                .directHandlers(EarlyErrors.handlers(limits))
                .connectionOptions(socket -> socket.tcpNoDelay(true));
    }

    @Override
    public void routing(HttpRules rules) {
        rules.any(this::handle);
    }

    private void handle(ServerRequest request, ServerResponse response) {
        Body body = new Body(request, api.limits());
        Reply reply;
        try {
            Target target = Target.of(request, api.limits());
            reply = new Exchange(request, target, body).answer(Route.of(api, target));
        } catch (LaminaException failure) {
            reply = Errors.reply(failure);
        } catch (RuntimeException | StackOverflowError bug) {
            reply = Errors.reply(new LaminaException(Failure.INTERNAL, "Internal Server Error", bug));
        }
        if (body.isBrokenOff()) {
            response.header(HeaderValues.CONNECTION_CLOSE);
        }
        ReplyWriter.write(reply, request, response);
        if (body.isBrokenOff()) {
            throw new CloseConnectionException("the rest of the request's body cannot be told from the next request");
        }
    }
}

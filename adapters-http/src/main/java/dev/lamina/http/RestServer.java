package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.error.StartException;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.http.internal.server.HelidonSettings;
import dev.lamina.http.internal.server.ReplyWriter;
import io.helidon.common.tls.Tls;
import io.helidon.webserver.WebServer;
import io.helidon.webserver.WebServerConfig;
import io.helidon.webserver.http.Filter;
import io.helidon.webserver.http.Handler;
import io.helidon.webserver.http.HttpService;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Runs an HTTP server for one API. Closing it lets running requests finish within their deadline, and leaves the API
 * open.
 */
public final class RestServer implements AutoCloseable {
    /** Leaves time to transfer bodies and blobs, which does not count against a request's deadline. */
    private static final Duration MIN_GRACE = Duration.ofSeconds(10);

    private final WebServer server;
    private final URI uri;

    private RestServer(WebServer server, URI uri) {
        this.server = server;
        this.uri = uri;
    }

    public static Builder builder(Api api) {
        return new Builder(api);
    }

    /** Returns the base URI of the API, without a trailing slash. */
    public URI uri() {
        return uri;
    }

    @Override
    public void close() {
        server.stop();
    }

    /** Collects the settings of a server. */
    public static final class Builder {
        private final Api api;
        private String host = "127.0.0.1";
        private int port = 8080;
        private String basePath = "";
        private Authentication authentication = Authentication.NONE;
        private HttpFilters filters = HttpFilters.DEFAULT;
        private HttpFeatures features = HttpFeatures.DEFAULT;
        private final List<Filter> own = new ArrayList<>();
        private @Nullable Tls tls;
        private OptionalInt redirectFrom = OptionalInt.empty();

        private Builder(Api api) {
            this.api = api;
        }

        /** Sets the address to listen on. The default is 127.0.0.1, which only this machine can reach. */
        public Builder host(String nameOrAddress) {
            host = nameOrAddress;
            return this;
        }

        /** Sets the port. The default is 8080, and 0 picks a free one. */
        public Builder port(int number) {
            port = number;
            return this;
        }

        /** Sets the prefix of every route, such as {@code /api/v1}. */
        public Builder basePath(String path) {
            if (!RequestTarget.isBasePath(path)) {
                throw new IllegalArgumentException("not a base path such as /api/v1: " + path);
            }
            basePath = path.replaceFirst("/$", "");
            return this;
        }

        public Builder authentication(Authentication ways) {
            authentication = ways;
            return this;
        }

        public Builder filters(HttpFilters settings) {
            filters = settings;
            return this;
        }

        public Builder features(HttpFeatures served) {
            features = served;
            return this;
        }

        /** Adds a filter of your own, which runs before Lamina's. */
        public Builder filter(Filter added) {
            own.add(added);
            return this;
        }

        /** Serves HTTPS. */
        public Builder tls(Tls settings) {
            tls = settings;
            return this;
        }

        /** With TLS, also listens for plain HTTP on this port and redirects each request to HTTPS. */
        public Builder redirectFrom(int plainPort) {
            redirectFrom = OptionalInt.of(plainPort);
            return this;
        }

        /** @throws StartException when it cannot listen there, or the authentication does not fit the API */
        public RestServer start() {
            RestService service = service();
            return listen(config -> service.tune(config).shutdownGracePeriod(grace()), service, service::notFound);
        }

        /**
         * Starts a server whose API can be replaced while it runs.
         *
         * @throws StartException as {@link #start} does
         */
        @Internal
        public ReloadableServer startReloadable() {
            return new ReloadableServer(this);
        }

        RestService service() {
            return RestService.of(api, authentication, filters, features);
        }

        /** Returns how long a stop waits for the requests in flight. */
        Duration grace() {
            return Collections.max(List.of(api.limits().timeout(), MIN_GRACE));
        }

        /** @param outside answers the requests that are not under the base path */
        RestServer listen(UnaryOperator<WebServerConfig.Builder> tune, HttpService service, Handler outside) {
            InetAddress address = free(port);
            // By default Helidon adds every feature on the class path, and a second HTTP/1.1 handler. With more than
            // one protocol, it waits forever for a connection's first byte.
            WebServerConfig.Builder config = tune.apply(
                            WebServer.builder().featuresDiscoverServices(false).protocolsDiscoverServices(false))
                    .address(address)
                    .port(port)
                    .shutdownHook(false)
                    .routing(routing -> {
                        own.forEach(routing::addFilter);
                        routing.register(basePath.isEmpty() ? "/" : basePath, service)
                                .any(outside);
                    });
            AtomicInteger securePort = new AtomicInteger(port);
            if (tls != null) {
                config.tls(tls);
                redirectFrom.ifPresent(plain -> config.putSocket(
                        "redirect",
                        socket -> socket.protocolsDiscoverServices(false)
                                .idleConnectionTimeout(api.limits().clientTimeout())
                                .address(free(plain))
                                .port(plain)
                                .addConnectionSelector(HelidonSettings.http1(api.limits()))
                                .routing(routing -> routing.any(
                                        (request, response) -> redirect(request, response, securePort.get())))));
            }
            WebServer server = config.build().start();
            if (!server.isRunning()) {
                throw new StartException(
                        "cannot listen on " + authority(port) + ": another program has just taken the port");
            }
            securePort.set(server.port());
            return new RestServer(
                    server, URI.create((tls == null ? "http://" : "https://") + authority(server.port()) + basePath));
        }

        private void redirect(ServerRequest request, ServerResponse response, int securePort) {
            String query = request.prologue().query().rawValue();
            String target = request.prologue().uriPath().rawPath() + (query.isEmpty() ? "" : "?" + query);
            String location = "https://" + request.authority().replaceFirst(":[0-9]+$", "")
                    + (securePort == 443 ? "" : ":" + securePort) + (target.matches("/[!-~]*") ? target : "/");
            new ReplyWriter(request, response, api.limits().clientTimeout(), () -> {})
                    .send(Reply.empty(308).with("Location", location));
        }

        /** Helidon only logs why it could not listen, so we bind the address first to get the reason. */
        private InetAddress free(int wanted) {
            try {
                InetAddress address = InetAddress.getAllByName(host)[0];
                new ServerSocket(wanted, 1, address).close();
                return address;
            } catch (IOException failure) {
                throw new StartException("cannot listen on " + authority(wanted) + ": " + why(failure), failure);
            }
        }

        private String authority(int number) {
            return ((host.contains(":") && !host.startsWith("[")) ? "[" + host + "]" : host) + ":" + number;
        }

        private static String why(IOException cause) {
            String message = String.valueOf(cause.getMessage());
            return cause instanceof UnknownHostException
                    ? "no such host"
                    : message.contains("already in use") ? "the port is taken" : message;
        }
    }
}

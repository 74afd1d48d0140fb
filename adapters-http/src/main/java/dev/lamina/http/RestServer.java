package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import io.helidon.webserver.WebServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;

/** A server for one API and nothing else. Closing it finishes the requests under way, and leaves the API open. */
public final class RestServer implements AutoCloseable {
    private static final Duration GRACE = Duration.ofSeconds(10);

    private final WebServer server;
    private final URI uri;

    private RestServer(WebServer server, URI uri) {
        this.server = server;
        this.uri = uri;
    }

    public static Builder builder(Api api) {
        return new Builder(api);
    }

    /** Where the API is, with no slash at the end. */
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

        private Builder(Api api) {
            this.api = api;
        }

        /** By default 127.0.0.1, which only this machine can reach. */
        public Builder host(String nameOrAddress) {
            host = nameOrAddress;
            return this;
        }

        /** By default 8080. With 0, any that is free. */
        public Builder port(int number) {
            port = number;
            return this;
        }

        /** What each route starts with, such as {@code /api/v1}. */
        public Builder basePath(String path) {
            if (!isBasePath(path)) {
                throw new IllegalArgumentException("not a base path such as /api/v1: " + path);
            }
            basePath = path.replaceFirst("/$", "");
            return this;
        }

        public static boolean isBasePath(String path) {
            return path.matches("(/[\\w~-][\\w.~-]*)*/?");
        }

        /** @throws StartException when it cannot listen there */
        public RestServer start() {
            RestService service = RestService.of(api);
            String authority = host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
            try {
                InetAddress address = InetAddress.getAllByName(host)[0];
                // Helidon only logs why it could not listen, so the reason comes from trying first.
                new ServerSocket(port, 1, address).close();
                WebServer server = service.tune(WebServer.builder())
                        .address(address)
                        .port(port)
                        .shutdownHook(false)
                        .shutdownGracePeriod(GRACE)
                        .routing(routing -> routing.register(basePath.isEmpty() ? "/" : basePath, service)
                                .any((request, response) ->
                                        ReplyWriter.write(Errors.reply(LaminaException.notFound()), request, response)))
                        .build()
                        .start();
                if (!server.isRunning()) {
                    throw new IOException("another program has just taken the port");
                }
                return new RestServer(server, URI.create("http://" + authority + ":" + server.port() + basePath));
            } catch (IOException failure) {
                throw new StartException("cannot listen on " + authority + ":" + port + ": " + why(failure), failure);
            }
        }

        private static String why(IOException cause) {
            String message = String.valueOf(cause.getMessage());
            return cause instanceof UnknownHostException
                    ? "no such host"
                    : message.contains("already in use") ? "the port is taken" : message;
        }
    }
}

package dev.lamina.app.definition;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.call.GraphQlRequest;
import dev.lamina.graphql.GraphQl;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.RestServer;
import dev.lamina.http.RestService;
import dev.lamina.http.auth.Authentication;
import dev.lamina.middleware.AuditLog;
import dev.lamina.resource.Resource;
import dev.lamina.value.ObjectValue;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Holds the contents of a definition file, with defaults filled in.
 *
 * @param storage the URL of the store for resources that name none
 * @param blobs returns the URL of the blob store, given the URL of the store in use
 * @param audit the file of the audit log
 */
public record Definition(
        @Internal String title,
        @Internal Optional<String> version,
        @Internal Optional<String> description,
        @Internal String storage,
        @Internal Function<String, String> blobs,
        @Internal Optional<String> audit,
        @Internal ServerSettings server,
        @Internal Authentication auth,
        @Internal List<Resource> resources) {
    /** Returns a builder for the API, without touching any file. */
    @Internal
    public Api.Builder builder() {
        return builder(storage);
    }

    /** Returns a builder for the API on another store. */
    public Api.Builder builder(String url) {
        Api.Builder builder = Api.builder()
                .storage(url)
                .blobs(blobs.apply(url))
                .limits(server.limits())
                .sweepEvery(server.sweepEvery())
                .slowQuery(server.slowQuery());
        builder.title(title);
        version.ifPresent(builder::version);
        description.ifPresent(builder::description);
        resources.forEach(builder::resource);
        return auth.isOn() ? builder.requireAccess() : builder;
    }

    /** Opens the API for serving, with the audit log. */
    public Api open(String url) {
        return audited(url).open();
    }

    /** Returns a builder for serving, with the audit log. */
    @Internal
    public Api.Builder audited(String url) {
        Api.Builder builder = builder(url);
        audit.ifPresent(file -> builder.use(new AuditLog(new AuditFile(Path.of(file)).checked())));
        return builder;
    }

    public RestServer.Builder server(Api api) {
        RestServer.Builder builder = RestServer.builder(api)
                .host(server.host())
                .port(server.port())
                .basePath(server.basePath())
                .authentication(auth)
                .filters(server.filters())
                .features(features(GraphQl.of(api)));
        server.tls()
                .ifPresent(tls -> tls.redirectFrom()
                        .ifPresentOrElse(
                                port -> builder.tls(tls.tls()).redirectFrom(port), () -> builder.tls(tls.tls())));
        return builder;
    }

    /** Returns the Helidon service, for a server of your own or for a test without a socket. */
    public RestService service(Api api) {
        return RestService.of(api, auth, server.filters(), features(GraphQl.of(api)));
    }

    /** Returns the OpenAPI document, without opening a store. */
    @Internal
    public ObjectValue openApi() {
        // Describing the route runs no operation.
        return RestService.openApi(
                builder().outline(), auth, server.filters(), features(request -> ObjectValue.EMPTY), server.basePath());
    }

    private HttpFeatures features(Function<GraphQlRequest, ObjectValue> graphql) {
        return server.graphql() ? server.features().graphql(graphql) : server.features();
    }

    /** Returns the paths of all resources, such as {@code users.posts}, parents first. */
    @Internal
    public List<String> paths() {
        return paths("", resources).toList();
    }

    private static Stream<String> paths(String prefix, List<Resource> resources) {
        return resources.stream()
                .flatMap(resource -> Stream.concat(
                        Stream.of(prefix + resource.name()),
                        paths(prefix + resource.name() + ".", resource.resources())));
    }
}

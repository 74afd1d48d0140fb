package dev.lamina.http;

import dev.lamina.Internal;
import dev.lamina.call.GraphQlRequest;
import dev.lamina.http.codec.Codec;
import dev.lamina.http.internal.monitor.CompletedRequest;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Chooses the formats, and the routes that are served besides the resources. It is immutable. By default everything is
 * on except GraphQL and field filters.
 */
public final class HttpFeatures {
    public static final HttpFeatures DEFAULT = new HttpFeatures();

    private List<Codec> codecs = Codec.standard();
    private Envelope envelope = Envelope.NONE;
    private Optional<Function<GraphQlRequest, ObjectValue>> graphql = Optional.empty();
    private boolean docs = true;
    private boolean ui = true;
    private boolean publicSchemas = true;
    private boolean metrics = true;
    private boolean fieldFilters;
    private String adminRole = "admin";
    private Optional<Consumer<CompletedRequest>> accessLog = Optional.empty();

    private HttpFeatures() {}

    /** Adds a format. It replaces any codec that handles the new codec's first media type. */
    public HttpFeatures codec(Codec added) {
        String type = added.mediaTypes().getFirst();
        List<Codec> all = new ArrayList<>(codecs);
        all.replaceAll(codec -> codec.mediaTypes().contains(type) ? added : codec);
        all.add(added);
        return edit(copy -> copy.codecs = all.stream().distinct().toList());
    }

    public HttpFeatures envelope(Envelope shapes) {
        return edit(copy -> copy.envelope = shapes);
    }

    /** Serves {@code /graphql}, as in {@code graphql(GraphQl.of(api))}. */
    public HttpFeatures graphql(Function<GraphQlRequest, ObjectValue> service) {
        return edit(copy -> copy.graphql = Optional.of(service));
    }

    /** Swagger UI at {@code /_docs}. */
    public HttpFeatures docs(boolean on) {
        return edit(copy -> copy.docs = on);
    }

    /** Turns on the data browser at {@code /_ui}. */
    public HttpFeatures ui(boolean on) {
        return edit(copy -> copy.ui = on);
    }

    @Internal
    public boolean hasUi() {
        return ui;
    }

    /** When off, callers without credentials get no schema, no introspection, and an OpenAPI document with no resources. */
    public HttpFeatures publicSchemas(boolean on) {
        return edit(copy -> copy.publicSchemas = on);
    }

    /** Makes a parameter that names a filterable field an equality filter, as in {@code GET /tasks?status=done}. */
    public HttpFeatures fieldFilters(boolean on) {
        return edit(copy -> copy.fieldFilters = on);
    }

    /** Prometheus metrics at {@code /_metrics}. */
    public HttpFeatures metrics(boolean on) {
        return edit(copy -> copy.metrics = on);
    }

    /**
     * Sets the role that {@code /_metrics} and {@code /_logs} require when authentication is on. The default is {@code
     * admin}.
     */
    public HttpFeatures adminRole(String role) {
        return edit(copy -> copy.adminRole = role);
    }

    /** @param lines receives one line after each answer, on that request's thread */
    public HttpFeatures accessLog(AccessLog form, Consumer<String> lines) {
        return edit(copy ->
                copy.accessLog = Optional.of(completed -> lines.accept(form.line(completed, Instant.now()))));
    }

    @Internal
    public List<Codec> codecs() {
        return codecs;
    }

    @Internal
    public Envelope envelope() {
        return envelope;
    }

    @Internal
    public Optional<Function<GraphQlRequest, ObjectValue>> graphql() {
        return graphql;
    }

    @Internal
    public boolean hasDocs() {
        return docs;
    }

    @Internal
    public boolean hasMetrics() {
        return metrics;
    }

    @Internal
    public boolean hasFieldFilters() {
        return fieldFilters;
    }

    @Internal
    public String adminRole() {
        return adminRole;
    }

    @Internal
    public Optional<Consumer<CompletedRequest>> accessLog() {
        return accessLog;
    }

    @Internal
    public boolean describesTo(Caller caller) {
        return publicSchemas || caller.standing() != Caller.Standing.ANONYMOUS;
    }

    private HttpFeatures edit(Consumer<HttpFeatures> change) {
        HttpFeatures copy = new HttpFeatures();
        copy.codecs = codecs;
        copy.envelope = envelope;
        copy.graphql = graphql;
        copy.docs = docs;
        copy.ui = ui;
        copy.publicSchemas = publicSchemas;
        copy.metrics = metrics;
        copy.fieldFilters = fieldFilters;
        copy.adminRole = adminRole;
        copy.accessLog = accessLog;
        change.accept(copy);
        return copy;
    }
}

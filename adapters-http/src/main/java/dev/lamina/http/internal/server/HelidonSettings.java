package dev.lamina.http.internal.server;

import dev.lamina.Api;
import dev.lamina.http.Envelope;
import dev.lamina.http.HttpFilters;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import io.helidon.webserver.WebServerConfig;
import io.helidon.webserver.cors.CorsFeature;
import io.helidon.webserver.http1.Http1Config;
import io.helidon.webserver.spi.ServerConnectionSelector;
import java.util.Set;

/**
 * Applies the Helidon server settings that the API needs. They cannot change while the server runs, so {@code serve
 * --watch} must know each key that they depend on. Its class {@code FixedSettings} lists them.
 */
public final class HelidonSettings {
    private static final Set<String> EXPOSED = Set.of(
            "ETag",
            "Location",
            "Content-Location",
            "Link",
            "X-Total",
            "X-Offset",
            "Allow",
            "Accept-Patch",
            "Preference-Applied",
            "Retry-After",
            "WWW-Authenticate",
            "X-Request-Id",
            "Idempotent-Replayed",
            "Accept-Ranges",
            "Content-Range",
            "Content-Disposition",
            "Tus-Resumable",
            "Tus-Version",
            "Tus-Extension",
            "Tus-Max-Size",
            "Upload-Offset",
            "Upload-Length",
            "Upload-Metadata",
            "Upload-Expires");

    private HelidonSettings() {}

    public static WebServerConfig.Builder apply(
            WebServerConfig.Builder server, Api api, HttpFilters filters, Envelope envelope) {
        Limits limits = api.limits();
        // Blobs have their own size limits, which are enforced while they are read.
        boolean hasBlobs = api.blobStore().isPresent();
        filters.cors()
                .ifPresent(cors -> server.addFeature(CorsFeature.builder()
                        .addDefaults(false)
                        .addPath(path -> path.pathPattern("/*")
                                .allowOrigins(cors.origins())
                                .allowCredentials(cors.credentials())
                                .exposeHeaders(EXPOSED))
                        .build()));
        return server.addConnectionSelector(http1(limits))
                .maxPayloadSize(hasBlobs ? -1 : LimitedBodyReader.maxBytesToDrain(limits))
                .contentEncoding(new RequestDecompression())
                .directHandlers(PreRoutingErrors.handlers(limits, envelope))
                // This is for a connection that has sent nothing yet.
                .idleConnectionTimeout(limits.clientTimeout())
                .idleConnectionPeriod(limits.clientTimeout())
                .connectionOptions(socket -> socket.tcpNoDelay(true));
    }

    public static ServerConnectionSelector http1(Limits limits) {
        return new Http1Selector(Http1Config.builder()
                .validatePrologue(false)
                .addReceiveListener(new RequestHeadListener(limits.clientTimeout()))
                .addSendListener(new DateHeader())
                .maxPrologueLength(limits.of(Limit.REQUEST_LINE_BYTES) + 1)
                .build());
    }
}

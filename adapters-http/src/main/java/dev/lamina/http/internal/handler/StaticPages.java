package dev.lamina.http.internal.handler;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lamina.error.LaminaException;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.route.ServerRoute;
import dev.lamina.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Serves the files of the data browser and of Swagger UI from the class path. */
final class StaticPages {
    private static final String FOLDER = "/dev/lamina/http/";
    private static final Pattern FILE = Pattern.compile("[a-z-]+\\.(js|css|svg)");
    private static final Set<String> OF_SWAGGER = Set.of("swagger-ui-bundle.js", "swagger-ui.css");
    private static final Map<String, String> TYPES = Map.of(
            "html",
            "text/html; charset=utf-8",
            "js",
            "text/javascript; charset=utf-8",
            "css",
            "text/css; charset=utf-8",
            "svg",
            "image/svg+xml");
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; style-src 'self'";

    private StaticPages() {}

    static Reply serve(ServerRoute page, Optional<String> file, Request request) {
        boolean isDocs = page == ServerRoute.DOCS;
        String name = file.orElse("index.html");
        if (file.isPresent() && !FILE.matcher(name).matches()) {
            throw LaminaException.notFound();
        }
        String stored =
                isDocs && OF_SWAGGER.contains(name) ? swagger(name) : text(FOLDER + (isDocs ? "docs/" : "ui/") + name);
        String text = file.isPresent()
                ? stored
                : stored.replace("MOUNT", request.target().mount());
        String tag = Texts.digest(text);
        boolean known = request.headers()
                .preconditions()
                .ifNoneMatch()
                .filter(tags -> tags.contains(tag))
                .isPresent();
        return Reply.bytes(
                        known ? 304 : 200,
                        requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1))),
                        out -> out.write(text.getBytes(UTF_8)))
                .with("ETag", '"' + tag + '"')
                .with("Cache-Control", "no-cache")
                // Swagger UI sets styles on its elements.
                .with("Content-Security-Policy", POLICY + (isDocs ? " 'unsafe-inline'" : ""));
    }

    private static String swagger(String name) {
        String version = text("/META-INF/maven/org.webjars/swagger-ui/pom.properties")
                .replaceFirst("(?s).*version=(\\S+).*", "$1");
        return text("/META-INF/resources/webjars/swagger-ui/" + version + "/" + name);
    }

    private static String text(String resource) {
        try (InputStream stream = StaticPages.class.getResourceAsStream(resource)) {
            if (stream == null) {
                throw LaminaException.notFound();
            }
            return new String(stream.readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}

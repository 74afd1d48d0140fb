package dev.lamina.app.definition;

import dev.lamina.http.HttpFilters;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.definition.MappingReader;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Reads {@code server.filters}. */
final class FiltersReader {
    private FiltersReader() {}

    static HttpFilters read(MappingReader keys) {
        MappingReader.Chain<HttpFilters> filters = keys.refine(HttpFilters.DEFAULT)
                .with("cors", Optional::of, FiltersReader::cors)
                .with("rateLimit", Optional::of, FiltersReader::rateLimit)
                .with(
                        "trustedProxies",
                        Optional::of,
                        (before, entry) -> entry.attempt(() -> before.trustedProxies(entry.list(DefinitionNode::text)))
                                .orElse(before));
        for (HttpFilters.Switch filter : HttpFilters.Switch.values()) {
            filters.with(
                    DefinitionNode.spelling(filter), DefinitionNode::flag, (before, on) -> before.with(filter, on));
        }
        keys.finish("in filters");
        return filters.done();
    }

    private static HttpFilters cors(HttpFilters filters, DefinitionNode entry) {
        MappingReader keys = entry.keys();
        List<String> origins = keys.find("origins")
                .map(found -> found.list(DefinitionNode::text))
                .orElse(List.of());
        boolean credentials = keys.read("credentials", DefinitionNode::flag).orElse(false);
        keys.finish("in cors");
        return entry.attempt(() -> filters.cors(origins, credentials)).orElse(filters);
    }

    private static HttpFilters rateLimit(HttpFilters filters, DefinitionNode entry) {
        MappingReader keys = entry.keys();
        int requests = keys.read("requests", DefinitionNode::count).orElse(0);
        Duration period = keys.read("per", ServerSettings::duration).orElse(Duration.ofMinutes(1));
        keys.finish("in rateLimit");
        return entry.attempt(() -> filters.rateLimit(requests, period)).orElse(filters);
    }
}

package dev.lamina.app.definition;

import dev.lamina.http.HttpFilters;
import dev.lamina.schema.definition.Entry;
import dev.lamina.schema.definition.Keys;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Reads {@code server.filters}. */
final class FiltersReader {
    private FiltersReader() {}

    static HttpFilters read(Keys keys) {
        Keys.Chain<HttpFilters> filters = keys.refine(HttpFilters.DEFAULT)
                .with("cors", Optional::of, FiltersReader::cors)
                .with("rateLimit", Optional::of, FiltersReader::rateLimit)
                .with(
                        "trustedProxies",
                        Optional::of,
                        (before, entry) -> entry.attempt(() -> before.trustedProxies(entry.list(Entry::text)))
                                .orElse(before));
        for (HttpFilters.Switch filter : HttpFilters.Switch.values()) {
            filters.with(Entry.spelling(filter), Entry::flag, (before, on) -> before.with(filter, on));
        }
        keys.finish("in filters");
        return filters.done();
    }

    private static HttpFilters cors(HttpFilters filters, Entry entry) {
        Keys keys = entry.keys();
        List<String> origins =
                keys.find("origins").map(found -> found.list(Entry::text)).orElse(List.of());
        boolean credentials = keys.read("credentials", Entry::flag).orElse(false);
        keys.finish("in cors");
        return entry.attempt(() -> filters.cors(origins, credentials)).orElse(filters);
    }

    private static HttpFilters rateLimit(HttpFilters filters, Entry entry) {
        Keys keys = entry.keys();
        int requests = keys.read("requests", Entry::count).orElse(0);
        Duration period = keys.read("per", ServerSettings::duration).orElse(Duration.ofMinutes(1));
        keys.finish("in rateLimit");
        return entry.attempt(() -> filters.rateLimit(requests, period)).orElse(filters);
    }
}

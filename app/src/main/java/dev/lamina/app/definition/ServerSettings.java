package dev.lamina.app.definition;

import static java.util.Objects.requireNonNull;

import dev.lamina.Internal;
import dev.lamina.http.AccessLog;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.HttpFilters;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.definition.MappingReader;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and holds the settings under the {@code server} key. */
@Internal
public record ServerSettings(
        String host,
        int port,
        String basePath,
        Limits limits,
        Duration sweepEvery,
        Duration slowQuery,
        HttpFilters filters,
        HttpFeatures features,
        boolean graphql,
        Optional<TlsSettings> tls) {
    public static final int LAST_PORT = 65_535;

    private static final Pattern DURATION = Pattern.compile("([1-9][0-9]{0,8}) ?(ms|s|m|h|d)");
    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "ms",
            ChronoUnit.MILLIS,
            "s",
            ChronoUnit.SECONDS,
            "m",
            ChronoUnit.MINUTES,
            "h",
            ChronoUnit.HOURS,
            "d",
            ChronoUnit.DAYS);

    static ServerSettings read(MappingReader keys, Path folder) {
        ServerSettings settings = new ServerSettings(
                keys.read("host", DefinitionNode::text).orElse("127.0.0.1"),
                keys.read("port", entry -> entry.integer(0, LAST_PORT)).orElse(8080),
                keys.read("basePath", ServerSettings::basePath).orElse(""),
                timeouts(keys.within("timeouts"), limits(keys.within("limits"))),
                keys.read("sweepEvery", ServerSettings::duration).orElse(Duration.ofMinutes(1)),
                keys.read("slowQuery", ServerSettings::duration).orElse(Duration.ofSeconds(1)),
                FiltersReader.read(keys.within("filters")),
                keys.refine(HttpFeatures.DEFAULT)
                        .with("docs", DefinitionNode::flag, HttpFeatures::docs)
                        .with("ui", DefinitionNode::flag, HttpFeatures::ui)
                        .with("publicSchemas", DefinitionNode::flag, HttpFeatures::publicSchemas)
                        .with("fieldFilters", DefinitionNode::flag, HttpFeatures::fieldFilters)
                        .with("metrics", DefinitionNode::flag, HttpFeatures::metrics)
                        .with("adminRole", DefinitionNode::text, HttpFeatures::adminRole)
                        .with(
                                "accessLog",
                                ServerSettings::accessLog,
                                (features, form) -> features.accessLog(form, System.out::println))
                        .done(),
                keys.read("graphql", DefinitionNode::flag).orElse(true),
                keys.read("tls", entry -> TlsSettings.read(entry, folder)));
        keys.finish("in server");
        return settings;
    }

    private static Optional<String> basePath(DefinitionNode entry) {
        return entry.text()
                .flatMap(path ->
                        RequestTarget.isBasePath(path) ? Optional.of(path) : entry.expected("a path such as /api/v1"));
    }

    private static Optional<AccessLog> accessLog(DefinitionNode entry) {
        return entry.text()
                .flatMap(name -> name.matches("apache|json")
                        ? Optional.of(AccessLog.valueOf(name.toUpperCase(Locale.ROOT)))
                        : entry.expected("apache or json"));
    }

    private static Limits limits(MappingReader keys) {
        MappingReader.Chain<Limits> limits = keys.refine(Limits.DEFAULT);
        for (Limit limit : Limit.values()) {
            limits.with(
                    limit.key(),
                    entry -> entry.integer(1, limit.highest()),
                    (before, value) -> before.with(limit, value));
        }
        keys.finish("in limits");
        return limits.done();
    }

    private static Limits timeouts(MappingReader keys, Limits limits) {
        Limits timed = keys.refine(limits)
                .with("request", ServerSettings::duration, Limits::timeout)
                .with("client", ServerSettings::duration, Limits::clientTimeout)
                .done();
        keys.finish("in timeouts");
        return timed;
    }

    static Optional<Duration> duration(DefinitionNode entry) {
        return entry.text().flatMap(text -> {
            Matcher parts = DURATION.matcher(text);
            return parts.matches()
                    ? Optional.of(
                            Duration.of(Long.parseLong(parts.group(1)), requireNonNull(UNITS.get(parts.group(2)))))
                    : entry.expected("a duration such as 500ms, 30s, 5m, 1h or 30d");
        });
    }
}

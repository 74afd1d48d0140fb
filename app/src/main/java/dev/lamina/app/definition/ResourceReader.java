package dev.lamina.app.definition;

import dev.lamina.call.Options;
import dev.lamina.middleware.CircuitBreaker;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.BlobRules;
import dev.lamina.resource.Resource;
import dev.lamina.resource.SoftDeleteRules;
import dev.lamina.resource.Total;
import dev.lamina.schema.Types;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.definition.MappingReader;
import dev.lamina.schema.definition.TypeReader;
import dev.lamina.shape.Schema;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ObjectValue;
import java.time.Duration;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the {@code resources} key. */
record ResourceReader(TypeReader types) {
    List<Resource> resources(DefinitionNode entry) {
        return entry.map().entrySet().stream()
                .map(named -> resource(named.getKey(), named.getValue()))
                .toList();
    }

    private Resource resource(String name, DefinitionNode entry) {
        MappingReader keys = entry.keys();
        Resource resource = keys.refine(Resource.of(name, schema(entry, keys)))
                .with("modes", found -> Optional.of(modes(found)), Resource::modes)
                .with("parent", DefinitionNode::text, Resource::parent)
                .with("defaultLimit", DefinitionNode::count, Resource::defaultLimit)
                .with("maxLimit", DefinitionNode::count, Resource::maxLimit)
                .with("total", found -> found.choice("total", Total.class), Resource::total)
                .with("storage", DefinitionFile::storageUrl, Resource::storage)
                .with("collection", DefinitionNode::text, Resource::collection)
                .with("table", DefinitionNode::text, Resource::table)
                .with("key", found -> Optional.of(found.list(DefinitionNode::text)), Resource::key)
                .with(
                        "access",
                        found -> Optional.of(
                                found.list().stream().map(ResourceReader::rule).toList()),
                        Resource::access)
                .with("blob", ResourceReader::blob, Resource::blob)
                .each("was", DefinitionNode::texts, Resource::was)
                .with("softDelete", Optional::of, ResourceReader::softDelete)
                .when("history", Resource::history)
                .when("aggregates", Resource::aggregates)
                .with("expires", DefinitionNode::text, Resource::expires)
                .with("cacheControl", DefinitionNode::text, Resource::cacheControl)
                .with("circuitBreaker", ResourceReader::circuitBreaker, Resource::use)
                .each("indexes", DefinitionNode::list, ResourceReader::index)
                .each(
                        "aliases",
                        found -> found.map().entrySet(),
                        (before, alias) -> before.alias(alias.getKey(), alias(alias.getValue())))
                .each("resources", this::resources, Resource::resource)
                .done();
        keys.finish("in a resource");
        return resource;
    }

    private Schema schema(DefinitionNode entry, MappingReader keys) {
        Optional<DefinitionNode> fields = keys.find("fields");
        Optional<DefinitionNode> schema = keys.find("schema");
        if (fields.isPresent() == schema.isPresent() && entry.content() instanceof DefinitionNode.Content.Mapping) {
            entry.report(
                    fields.isPresent()
                            ? "give either \"fields\" or \"schema\", not both"
                            : "a resource needs \"fields\" or \"schema\"");
        }
        return fields.<Schema>map(types::fields)
                .or(() -> schema.map(types::read))
                .orElseGet(() -> Types.object().field("id", Types.id()));
    }

    private static Set<Mode> modes(DefinitionNode entry) {
        Map<String, Set<Mode>> names = new LinkedHashMap<>(Map.of("all", EnumSet.allOf(Mode.class)));
        Stream.of(Mode.values()).forEach(mode -> names.put(mode.key(), Set.of(mode)));
        List<DefinitionNode> listed =
                entry.content() instanceof DefinitionNode.Content.Sequence ? entry.list() : List.of(entry);
        return listed.stream()
                .flatMap(each -> each.choice("mode", names).orElse(Set.of(Mode.LIST)).stream())
                .collect(Collectors.toSet());
    }

    private static AccessRule rule(DefinitionNode entry) {
        MappingReader keys = entry.keys();
        AccessRule rule = new AccessRule(
                keys.required("who", entry).orElse("anyone"),
                keys.find("modes").map(ResourceReader::modes).orElse(EnumSet.allOf(Mode.class)),
                keys.read("where", DefinitionNode::filter),
                keys.find("set")
                        .filter(found -> !found.map().isEmpty())
                        .map(found -> found.value().asObject())
                        .orElse(ObjectValue.EMPTY));
        keys.finish("in an access rule");
        return rule;
    }

    /** Reads {@code true}, or {@code {keep, releaseUnique}}. */
    private static Resource softDelete(Resource resource, DefinitionNode entry) {
        if (!(entry.content() instanceof DefinitionNode.Content.Mapping)) {
            return entry.flag().orElse(false) ? resource.softDelete() : resource;
        }
        MappingReader keys = entry.keys();
        SoftDeleteRules rules = keys.refine(keys.read(
                                "keep",
                                found -> ServerSettings.duration(found)
                                        .flatMap(time -> found.attempt(() -> SoftDeleteRules.DEFAULT.keep(time))))
                        .orElse(SoftDeleteRules.DEFAULT))
                .when("releaseUnique", SoftDeleteRules::releaseUnique)
                .done();
        keys.finish("in softDelete");
        return resource.softDelete(rules);
    }

    /** {@code true}, or {@code {maxBytes, types}}. */
    private static Optional<BlobRules> blob(DefinitionNode entry) {
        if (!(entry.content() instanceof DefinitionNode.Content.Mapping)) {
            return entry.flag().filter(on -> on).map(on -> BlobRules.DEFAULT);
        }
        MappingReader keys = entry.keys();
        long most = keys.read("maxBytes", ResourceReader::bytes).orElse(BlobRules.DEFAULT.maxBytes());
        List<String> types = keys.find("types")
                .map(found -> found.list(DefinitionNode::text))
                .orElse(List.of());
        keys.finish("in blob");
        return entry.attempt(() -> new BlobRules(most, types));
    }

    private static Optional<Long> bytes(DefinitionNode entry) {
        return entry.text().flatMap(text -> {
            Matcher parts = Pattern.compile("([0-9]{1,18})|([0-9]{1,6}) ?([kKMGT])(i?)B")
                    .matcher(text);
            if (!parts.matches()) {
                return entry.expected("a size such as 500000, 10MB or 2GiB");
            }
            return Optional.of(
                    parts.group(1) != null
                            ? Long.parseLong(text)
                            : Long.parseLong(parts.group(2))
                                    * (long) Math.pow(
                                            parts.group(4).isEmpty() ? 1000 : 1024,
                                            "KMGT".indexOf(parts.group(3).toUpperCase(Locale.ROOT)) + 1));
        });
    }

    private static Optional<Middleware> circuitBreaker(DefinitionNode entry) {
        MappingReader keys = entry.keys();
        Middleware breaker = new CircuitBreaker(
                keys.read("failures", found -> found.integer(1, Integer.MAX_VALUE))
                        .orElse(5),
                keys.read("pause", ServerSettings::duration).orElse(Duration.ofSeconds(10)));
        keys.finish("in circuitBreaker");
        return Optional.of(breaker);
    }

    /** Reads a list of fields, or {@code {fields, unique}}. */
    private static Resource index(Resource resource, DefinitionNode entry) {
        if (!(entry.content() instanceof DefinitionNode.Content.Mapping)) {
            return resource.index(entry.list(DefinitionNode::text).toArray(String[]::new));
        }
        MappingReader keys = entry.keys();
        String[] fields = keys.find("fields")
                .map(found -> found.list(DefinitionNode::text))
                .orElse(List.of())
                .toArray(String[]::new);
        boolean unique = keys.read("unique", DefinitionNode::flag).orElse(false);
        keys.finish("in an index");
        return unique ? resource.unique(fields) : resource.index(fields);
    }

    private static Options alias(DefinitionNode entry) {
        MappingReader keys = entry.keys();
        Options options = keys.refine(Options.options())
                .with("filter", DefinitionNode::filter, Options::filter)
                .with("q", DefinitionNode::text, Options::search)
                .with("sort", DefinitionNode::text, Options::sort)
                .with("fields", DefinitionNode::text, Options::fields)
                .with("skip", DefinitionNode::count, (before, items) -> before.skip(items))
                .with("page", DefinitionNode::count, (before, number) -> before.page(number))
                .with("limit", DefinitionNode::count, (before, items) -> before.limit(items))
                .with(
                        "total",
                        found -> found.value() instanceof IntegerValue
                                ? found.integer(0, 1).map(on -> on == 1)
                                : found.flag(),
                        Options::total)
                .done();
        keys.finish("in an alias");
        return options;
    }
}

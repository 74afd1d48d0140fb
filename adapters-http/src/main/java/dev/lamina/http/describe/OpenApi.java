package dev.lamina.http.describe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lamina.ApiOutline;
import dev.lamina.error.Failure;
import dev.lamina.http.Envelope;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.codec.Codec;
import dev.lamina.http.internal.route.ServerRoute;
import dev.lamina.query.json.Json;
import dev.lamina.query.text.IdentifierAllocator;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes an API's OpenAPI 3.1 document. What is the same for all APIs is in {@code components.json}. */
public final class OpenApi {
    /**
     * Describes how the API is served.
     *
     * @param parameters those that HTTP filters add to each GET
     * @param filtersByField whether a parameter of this name filters by the field that has the name
     */
    public record Site(
            String mount,
            Authentication authentication,
            List<Codec> codecs,
            Envelope envelope,
            Predicate<ServerRoute> serves,
            List<String> parameters,
            Predicate<String> filtersByField) {}

    private final Site site;
    private final IdentifierAllocator schemaNames;
    private final IdentifierAllocator operationIds = new IdentifierAllocator();
    private final ObjectValue common = common();
    private final Map<String, Value> schemas = new LinkedHashMap<>();
    private final Map<String, ObjectValue> paths = new LinkedHashMap<>();
    private final Map<String, ResourcePaths> resourcePaths = new LinkedHashMap<>();
    private final Map<String, Value> securitySchemes = new LinkedHashMap<>();

    private OpenApi(Site site) {
        this.site = site;
        this.schemaNames = new IdentifierAllocator(
                common.get("schemas").asObject().members().keySet().toArray(String[]::new));
        Authentication authentication = site.authentication();
        authentication.authenticators().forEach(authenticator -> secure(authenticator.describe()));
        authentication.login().ifPresent(login -> secure(ObjectValue.of("type", "http", "scheme", "basic")));
        if (authentication.tokenInQuery()) {
            secure(ObjectValue.of("type", "apiKey", "in", "query", "name", "access_token"));
        }
    }

    public static ObjectValue of(ApiOutline outline, List<ApiOutline.Part> resources, Site site) {
        OpenApi document = new OpenApi(site);
        resources.forEach(part -> new ResourcePaths(document, part, "", List.of()).add());
        document.addOwnPaths(!resources.isEmpty());
        document.resourcePaths
                .values()
                .forEach(paths -> paths.addInverses(path -> requireNonNull(document.resourcePaths.get(path))));
        document.resourcePaths.values().forEach(ResourcePaths::addAggregate);
        return document.build(outline.heading(), resources);
    }

    private static ObjectValue common() {
        try (InputStream stream = requireNonNull(OpenApi.class.getResourceAsStream("components.json"))) {
            return Json.read(new String(stream.readAllBytes(), UTF_8)).asObject();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void secure(ObjectValue scheme) {
        Value name = Objects.requireNonNullElse(
                scheme.find("scheme"), Objects.requireNonNullElse(scheme.find("name"), scheme.get("type")));
        securitySchemes.put(name.asString().replaceAll("[^\\w.-]", "_"), scheme);
    }

    void register(String resource, ResourcePaths described) {
        resourcePaths.put(resource, described);
    }

    Envelope envelope() {
        return site.envelope();
    }

    /** Adds a schema to the components, and refers to it. */
    ObjectValue schema(String name, ObjectValue schema) {
        String free = schemaNames.claim(IdentifierAllocator.capital(name));
        schemas.put(free, schema);
        return OperationBuilder.ref("schemas", free);
    }

    OperationBuilder operation(String id, String tag, String summary) {
        return new OperationBuilder(operationIds.claim(id), tag, summary);
    }

    /** @param open whether the operation can succeed without credentials */
    void add(String path, ObjectValue shared, String method, OperationBuilder operation, boolean open) {
        operation.fails(400, 429, 500, 503, 504).takes(method.equals("get") ? site.parameters() : List.of());
        if (!securitySchemes.isEmpty()) {
            operation.fails(401, 403);
            if (open) {
                operation.with(
                        "security",
                        Stream.concat(security().stream(), Stream.of(ObjectValue.EMPTY))
                                .toList());
            }
        }
        paths.put(path, paths.getOrDefault(path, shared).with(method, operation.build()));
    }

    private List<ObjectValue> security() {
        return securitySchemes.keySet().stream()
                .map(name -> ObjectValue.of(name, List.of()))
                .toList();
    }

    ObjectValue sent(ObjectValue schema) {
        return content(Codec::reads, codec -> schema);
    }

    ObjectValue shown(ObjectValue schema) {
        return content(Codec::writes, codec -> schema);
    }

    ObjectValue listed(ObjectValue item) {
        ObjectValue list = envelope().listSchema(ObjectValue.of("type", "array", "items", item));
        return content(Codec::writes, codec -> codec.writesRows() ? item : list);
    }

    private ObjectValue content(Predicate<Codec> able, Function<Codec, ObjectValue> schema) {
        ObjectValue.Builder content = ObjectValue.builder();
        site.codecs().stream()
                .filter(able)
                .forEach(codec ->
                        content.put(codec.mediaTypes().getFirst(), ObjectValue.of("schema", schema.apply(codec))));
        return content.build();
    }

    private void addOwnPaths(boolean hasResources) {
        ObjectValue none = ObjectValue.EMPTY;
        Function<String, ObjectValue> named = name -> OperationBuilder.ref("schemas", name);
        Function<String, ObjectValue> array = name -> ObjectValue.of("type", "array", "items", named.apply(name));
        add(
                ServerRoute.HEALTH.template(),
                none,
                "get",
                operation("health", "server", "Whether the stores answer")
                        .gives(200, "They do.", shown(named.apply("Health"))),
                true);
        add(
                ServerRoute.OPENAPI.template(),
                none,
                "get",
                operation("openApi", "server", "This document")
                        .gives(200, "It.", shown(ObjectValue.of("type", "object")))
                        .fails(406),
                true);
        site.authentication().login().ifPresent(login -> {
            ObjectValue credentials = ObjectValue.of(
                    "type", "object",
                    "properties",
                            ObjectValue.of(
                                    login.identity(),
                                    Map.of("type", "string"),
                                    login.password(),
                                    ObjectValue.of("type", "string", "format", "password")),
                    "required", List.of(login.identity(), login.password()));
            add(
                    ServerRoute.LOGIN.template(),
                    none,
                    "post",
                    operation("logIn", "server", "Exchange a password for a bearer token")
                            .body(sent(schema("Credentials", credentials)), true)
                            .gives(200, "The token.", shown(named.apply("Token")))
                            .fails(406, 413, 415, 422),
                    true);
        });
        if (hasResources) {
            add(
                    ServerRoute.BATCH.template(),
                    none,
                    "post",
                    operation("batch", "server", "Run several requests, all or none")
                            .takes(List.of("Idempotency-Key"))
                            .body(json(array.apply("BatchStep")), true)
                            .gives(
                                    200,
                                    "The answers, in order.",
                                    shown(array.apply("BatchAnswer")),
                                    "Idempotent-Replayed")
                            .fails(404, 405, 406, 409, 412, 413, 415, 422, 501),
                    true);
        }
        if (site.serves().test(ServerRoute.GRAPHQL)) {
            add(
                    ServerRoute.GRAPHQL.template(),
                    none,
                    "post",
                    operation("graphql", "server", "Run a GraphQL operation")
                            .body(json(named.apply("GraphQlRequest")), true)
                            .gives(
                                    200,
                                    "Its data, its errors, or both.",
                                    json(ObjectValue.of("type", "object"))
                                            .with(
                                                    "application/graphql-response+json",
                                                    Map.of("schema", Map.of("type", "object"))))
                            .fails(413, 415),
                    true);
        }
    }

    List<ObjectValue> fieldParameters(Shape resource) {
        return FieldParameters.of(resource, site.filtersByField());
    }

    private static ObjectValue json(ObjectValue schema) {
        return ObjectValue.of("application/json", Map.of("schema", schema));
    }

    private ObjectValue errors() {
        ObjectValue content = shown(envelope().errorSchema(OperationBuilder.ref("schemas", "Error")))
                .with("application/problem+json", Map.of("schema", OperationBuilder.ref("schemas", "Problem")));
        Map<Integer, String> slugs = Stream.of(Failure.values())
                .collect(Collectors.groupingBy(
                        Failure::status,
                        TreeMap::new,
                        Collectors.mapping(failure -> "`" + failure.slug() + "`", Collectors.joining(" or "))));
        Map<Integer, String> headers =
                Map.of(401, "WWW-Authenticate", 405, "Allow", 429, "Retry-After", 503, "Retry-After");
        ObjectValue.Builder responses = ObjectValue.builder();
        slugs.forEach((status, names) -> {
            ObjectValue response = ObjectValue.of("description", names, "content", content);
            String header = headers.get(status);
            responses.put(
                    "Error" + status,
                    header == null
                            ? response
                            : response.with("headers", Map.of(header, OperationBuilder.ref("headers", header))));
        });
        return responses.build();
    }

    private ObjectValue build(ApiOutline.Heading heading, List<ApiOutline.Part> resources) {
        schemas.putAll(common.get("schemas").asObject().members());
        ObjectValue components = common.with("schemas", schemas).with("responses", errors());
        ObjectValue info = ObjectValue.of(
                "title", heading.title(), "version", heading.version().orElse("1"));
        List<ObjectValue> tags = Stream.concat(
                        resources.stream()
                                .flatMap(ApiOutline.Part::andBeneath)
                                .map(part -> described(
                                        ObjectValue.of("name", part.path()),
                                        part.shape().description())),
                        Stream.of(ObjectValue.of("name", "server")))
                .filter(distinct(tag -> tag.get("name")))
                .toList();
        return ObjectValue.builder()
                .put("openapi", Value.of("3.1.0"))
                .put("info", described(info, heading.description()))
                .put("servers", Value.from(List.of(Map.of("url", site.mount().isEmpty() ? "/" : site.mount()))))
                .put("security", securitySchemes.isEmpty() ? null : Value.from(security()))
                .put("tags", Value.from(tags))
                .put("paths", new ObjectValue(paths))
                .put(
                        "components",
                        securitySchemes.isEmpty() ? components : components.with("securitySchemes", securitySchemes))
                .build();
    }

    private static Predicate<ObjectValue> distinct(Function<ObjectValue, Value> key) {
        Set<Value> seen = new HashSet<>();
        return object -> seen.add(key.apply(object));
    }

    private static ObjectValue described(ObjectValue object, Optional<String> description) {
        return description.map(text -> object.with("description", text)).orElse(object);
    }
}

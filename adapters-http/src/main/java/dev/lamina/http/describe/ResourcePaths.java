package dev.lamina.http.describe;

import dev.lamina.ApiOutline;
import dev.lamina.http.internal.route.ResourceRoute;
import dev.lamina.internal.Lists;
import dev.lamina.query.text.IdentifierAllocator;
import dev.lamina.resource.Action;
import dev.lamina.resource.BlobRules;
import dev.lamina.resource.Resource;
import dev.lamina.resource.Total;
import dev.lamina.shape.Forms;
import dev.lamina.shape.SchemaPurpose;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Adds the paths of one resource, and of those beneath it, to an OpenAPI document. */
final class ResourcePaths {
    private static final ObjectValue NO_BODY = ObjectValue.EMPTY;
    private static final ObjectValue ANY = ObjectValue.EMPTY;
    private static final List<String> READ_CONDITIONS =
            List.of("If-None-Match", "If-Modified-Since", "If-Match", "If-Unmodified-Since");
    private static final List<String> WRITE_CONDITIONS = List.of("If-Match", "If-None-Match", "If-Unmodified-Since");
    private static final String MINIMAL = "Done, and no body was wanted.";

    private final OpenApi document;
    private final ApiOutline.Part part;
    private final Resource resource;
    private final String name;
    private final String path;
    private final List<ObjectValue> ancestors;
    private final ObjectValue item;

    /** @param ancestors the path parameters of the prefix */
    ResourcePaths(OpenApi document, ApiOutline.Part part, String prefix, List<ObjectValue> ancestors) {
        this.document = document;
        this.part = part;
        this.resource = part.definition();
        this.name = IdentifierAllocator.capital(IdentifierAllocator.camel(part.path()));
        this.path = prefix + "/" + resource.name();
        this.ancestors = ancestors;
        this.item = document.schema(name, part.schema(SchemaPurpose.ANSWER));
    }

    void add() {
        document.register(part.path(), this);
        ObjectValue creation = part.schema(SchemaPurpose.CREATE);
        ObjectValue replacement = part.schema(SchemaPurpose.REPLACE);
        ObjectValue input = allows(Mode.CREATE) ? document.schema(name + "Input", creation) : ANY;
        collection(input);
        if (allows(Mode.CREATE) || allows(Mode.REPLACE)) {
            put(
                    allows(Mode.CREATE) && replacement.equals(creation)
                            ? input
                            : document.schema(name + "Replacement", replacement));
        }
        one();
        fields();
        lifecycle();
        resource.blob().ifPresent(this::blob);
        part.actions().forEach(this::action);
        String id = IdentifierAllocator.camel(part.path()) + "Id";
        part.resources()
                .forEach(child -> new ResourcePaths(
                                document, child, path + "/{" + id + "}", Lists.plus(ancestors, id(id)))
                        .add());
    }

    /** Adds the lists of its inverse relations, which use the schemas and the limits of the referring resources. */
    void addInverses(Function<String, ResourcePaths> byPath) {
        for (ApiOutline.Inverse inverse : part.inverses()) {
            ResourcePaths source = byPath.apply(inverse.source());
            String id = "list" + name + IdentifierAllocator.capital(IdentifierAllocator.camel(inverse.name()));
            OperationBuilder operation = source.filtered(source.listing(
                            id, "List the " + inverse.name() + " of an item of " + resource.name(), source.item))
                    .with("x-lamina-source", inverse.source());
            place(
                    ResourceRoute.RELATED.template(inverse.name()),
                    "GET",
                    operation,
                    isOpen(Mode.READ) && source.isOpen(Mode.LIST));
        }
    }

    private void collection(ObjectValue input) {
        add(ResourceRoute.COLLECTION, "GET", () -> filtered(listing("list" + name, "List " + resource.name(), item)));
        resource.aliases()
                .keySet()
                .forEach(alias -> add(
                        ResourceRoute.ALIAS,
                        ResourceRoute.ALIAS.template(alias),
                        "GET",
                        () -> filtered(listing(
                                "list" + name + IdentifierAllocator.capital(IdentifierAllocator.camel(alias)),
                                "List by the alias " + alias,
                                item))));
        add(
                ResourceRoute.COLLECTION,
                "POST",
                () -> creating(writing("create", "Create an item"), input, "Idempotent-Replayed")
                        .with("description", "An array of items creates all or none, and is answered with an array.")
                        .takes(List.of("Idempotency-Key")));
        add(
                ResourceRoute.COLLECTION,
                "DELETE",
                () -> filtered(operation("clear" + name, "Delete what a query selects"))
                        .takes(List.of("skip", "page", "If-Match", "If-None-Match"))
                        .takes(limit())
                        .gives(204, "Deleted.", NO_BODY, "X-Total")
                        .fails(409, 412, 422));
        document.add(
                path + ResourceRoute.SCHEMA.template(),
                shared(ancestors),
                "get",
                operation("describe" + name, "Its JSON Schema")
                        .takes(List.of("draft"))
                        .gives(200, "The schema.", document.shown(ObjectValue.of("type", "object")))
                        .fails(406, 422),
                true);
    }

    private void put(ObjectValue input) {
        add(
                ResourceRoute.ITEM,
                "PUT",
                () -> (Forms.orAny(part.shape().member("id")).is(Trait.SERIAL)
                                ? changing("replace", "Replace an item", item)
                                        .takes(List.of("fields"))
                                        .body(document.sent(input), true)
                                        .fails(409, 413, 415, 422)
                                : creating(changing("replace", "Create or replace an item", item), input))
                        .fails(405));
    }

    private void one() {
        add(
                ResourceRoute.ITEM,
                "GET",
                () -> reading("read" + name, "Read an item", item)
                        .takes(List.of("fields"))
                        .fails(422));
        add(
                ResourceRoute.ITEM,
                "PATCH",
                () -> changing("update", "Change some fields", item)
                        .takes(List.of("fields", "Idempotency-Key"))
                        .body(
                                document.sent(document.schema(name + "Patch", part.schema(SchemaPurpose.PATCH)))
                                        .with(
                                                "application/merge-patch+json",
                                                Map.of("schema", Map.of("type", "object")))
                                        .with(
                                                "application/json-patch+json",
                                                Map.of("schema", OperationBuilder.ref("schemas", "JsonPatch"))),
                                true));
        add(
                ResourceRoute.ITEM,
                "DELETE",
                () -> operation("delete" + name, "Delete an item")
                        .takes(WRITE_CONDITIONS)
                        .gives(204, "Deleted.", NO_BODY)
                        .fails(409, 412));
    }

    private void fields() {
        Function<Predicate<Shape>, ObjectValue> named = test -> {
            List<String> names = part.shape().fields().entrySet().stream()
                    .filter(field -> test.test(field.getValue()))
                    .map(Map.Entry::getKey)
                    .toList();
            ObjectValue text = ObjectValue.of("type", "string");
            return ObjectValue.of(
                    "name",
                    "field",
                    "in",
                    "path",
                    "required",
                    true,
                    "schema",
                    part.shape().values() == null && !names.isEmpty() ? text.with("enum", names) : text);
        };
        add(
                ResourceRoute.FIELD,
                "GET",
                () -> reading("read" + name + "Field", "Read one field", ANY)
                        .takes(named.apply(field -> !field.is(Trait.HIDDEN))));
        add(
                ResourceRoute.FIELD,
                "PUT",
                () -> changing("set", "Set one field", ANY)
                        .takes(named.apply(field -> !field.is(Trait.READ_ONLY) && field.computation() == null))
                        .body(ObjectValue.of("application/json", Map.of("schema", ANY)), true));
    }

    private void lifecycle() {
        add(
                ResourceRoute.RESTORE,
                "POST",
                () -> changing("restore", "Bring a deleted item back", item)
                        .takes(List.of("fields", "Idempotency-Key")));
        add(
                ResourceRoute.DELETED,
                "GET",
                () -> filtered(listing(
                        "list" + name + "Deleted",
                        "List the deleted items, each with its time of deletion in _deleted",
                        item)));
        add(
                ResourceRoute.PURGE,
                "POST",
                () -> operation("purge" + name, "Permanently delete a deleted item")
                        .takes(WRITE_CONDITIONS)
                        .takes(List.of("Idempotency-Key"))
                        .gives(204, "Purged.", NO_BODY)
                        .fails(409, 412));
        if (ResourceRoute.HISTORY.isOn(resource)) {
            ObjectValue version = ObjectValue.of(
                    "type",
                    "object",
                    "properties",
                    ObjectValue.of(
                            "version", ObjectValue.of("type", "integer", "format", "int64"),
                            "at", ObjectValue.of("type", "string", "format", "date-time"),
                            "by", ANY,
                            "deleted", Map.of("type", "boolean"),
                            "item", item,
                            "_etag", Map.of("type", "string")));
            add(
                    ResourceRoute.HISTORY,
                    "GET",
                    () -> listing(
                            "list" + name + "History",
                            "An item's versions, oldest first",
                            document.schema(name + "Version", version)));
        }
    }

    private void blob(BlobRules rules) {
        ObjectValue binary = ObjectValue.of("schema", ObjectValue.of("type", "string", "format", "binary"));
        ObjectValue.Builder types = ObjectValue.builder();
        (rules.types().isEmpty() ? List.of("application/octet-stream", "*/*") : rules.types())
                .forEach(type -> types.put(type, binary));
        ObjectValue bytes = types.build();
        add(
                ResourceRoute.BLOB,
                "GET",
                () -> operation("read" + name + "Blob", "Read the blob")
                        .takes(READ_CONDITIONS)
                        .takes(List.of("Range", "If-Range"))
                        .gives(200, "The bytes.", bytes, "ETag", "Last-Modified")
                        .gives(206, "Those of the range.", bytes, "ETag", "Last-Modified", "Content-Range")
                        .gives(304, "Not modified.", NO_BODY, "ETag", "Last-Modified")
                        .fails(412, 416));
        add(
                ResourceRoute.BLOB,
                "PUT",
                () -> operation("replace" + name + "Blob", "Replace the blob")
                        .takes(WRITE_CONDITIONS)
                        .takes(List.of("Prefer", "fields", "Content-Disposition"))
                        .body(
                                bytes.with(
                                        "multipart/form-data",
                                        Map.of(
                                                "schema",
                                                ObjectValue.of(
                                                        "type",
                                                        "object",
                                                        "properties",
                                                        Map.of("file", binary.get("schema"))))),
                                true)
                        .gives(200, "The item.", document.shown(item), "Content-Location")
                        .gives(201, "The item, which had no blob.", document.shown(item), "Content-Location")
                        .gives(204, MINIMAL, NO_BODY)
                        .fails(406, 412, 413, 415, 422));
        add(
                ResourceRoute.BLOB,
                "DELETE",
                () -> operation("delete" + name + "Blob", "Delete the blob")
                        .takes(WRITE_CONDITIONS)
                        .gives(204, "Deleted.", NO_BODY)
                        .fails(412));
        add(
                ResourceRoute.BLOB,
                "POST",
                () -> operation("upload" + name + "Blob", "Begin a resumable upload")
                        .with("description", "By tus 1.0, which goes on at the Location.")
                        .takes(List.of("Tus-Resumable", "Upload-Length", "Upload-Metadata"))
                        .gives(201, "Begun.", NO_BODY, "Location")
                        .fails(412, 413, 415));
    }

    private void action(ApiOutline.Operation compiled) {
        Action action = compiled.action();
        String own = name + IdentifierAllocator.capital(IdentifierAllocator.camel(action.name()));
        OperationBuilder operation = operation(
                        IdentifierAllocator.camel(action.name()) + name, "The action " + action.name())
                .takes(List.of("Prefer", "Idempotency-Key"))
                .takes(action.onItem() ? WRITE_CONDITIONS : List.of())
                .takes(action.onItem() && compiled.output().isEmpty() ? List.of("fields") : List.of())
                .gives(204, "Done, with nothing to show.", NO_BODY)
                .fails(404, 406, 409, 412, 413, 415, 422);
        compiled.input()
                .ifPresent(input -> operation.body(
                        document.sent(document.schema(own + "Input", input.describe(SchemaPurpose.CREATE, Set.of()))),
                        true));
        compiled.output()
                .map(output -> document.schema(own + "Result", output.describe(SchemaPurpose.ANSWER, Set.of())))
                .or(() -> action.onItem() ? Optional.of(item) : Optional.empty())
                .ifPresent(result -> operation.gives(200, "Done.", document.shown(result)));
        ResourceRoute route = action.onItem() ? ResourceRoute.ITEM_ACTION : ResourceRoute.COLLECTION_ACTION;
        place(route.template(action.name()), "POST", action.mode(), operation);
    }

    private OperationBuilder listing(String id, String summary, ObjectValue element) {
        return operation(id, summary)
                .takes(limit())
                .takes(List.of("skip", "page", "cursor", "fields", "If-None-Match", "If-Match"))
                .takes(resource.total() == Total.DENIED ? List.of() : List.of("total"))
                .gives(
                        200,
                        "One page.",
                        document.listed(element),
                        "ETag",
                        "Link",
                        "X-Total",
                        "X-Offset",
                        "Cache-Control")
                .gives(304, "Not modified.", NO_BODY, "ETag", "Link", "X-Total", "X-Offset")
                .fails(406, 412, 414, 422, 501);
    }

    private OperationBuilder filtered(OperationBuilder operation) {
        return selecting(operation.takes(List.of("filter", "sort")), List.of());
    }

    /** @param reserved the operation's own parameters, which win over fields with the same names */
    private OperationBuilder selecting(OperationBuilder operation, List<String> reserved) {
        List<String> own = part.isSearchable() ? Lists.plus(reserved, "q") : reserved;
        operation.takes(own);
        document.fieldParameters(part.shape()).stream()
                .filter(parameter -> !own.contains(parameter.get("name").asString()))
                .forEach(operation::takes);
        return operation;
    }

    /** It is added after all other operations, so that it takes no identifier from them. */
    void addAggregate() {
        add(
                ResourceRoute.AGGREGATE,
                "GET",
                () -> selecting(
                                operation("aggregate" + name, "Group, count and add up " + resource.name()),
                                List.of("by", "values", "zone"))
                        .takes(List.of("filter", "rowSort", "rowLimit", "If-None-Match", "If-Match"))
                        .gives(
                                200,
                                "One row for each group, with the names from by and values.",
                                document.listed(ObjectValue.of("type", "object", "additionalProperties", true)),
                                "ETag",
                                "Cache-Control")
                        .gives(304, "Not modified.", NO_BODY, "ETag")
                        .fails(406, 412, 414, 422, 501));
    }

    private ObjectValue limit() {
        return ObjectValue.of(
                "name",
                "limit",
                "in",
                "query",
                "description",
                "The most items. A list has " + resource.defaultLimit() + " by default.",
                "schema",
                ObjectValue.of("type", "integer", "minimum", 0, "maximum", resource.maxLimit()));
    }

    private OperationBuilder reading(String id, String summary, ObjectValue answer) {
        return operation(id, summary)
                .takes(READ_CONDITIONS)
                .gives(200, "Found.", document.shown(answer), "ETag", "Last-Modified", "Cache-Control")
                .gives(304, "Not modified.", NO_BODY, "ETag", "Last-Modified")
                .fails(406, 412);
    }

    private OperationBuilder writing(String verb, String summary) {
        return operation(verb + name + (verb.equals("set") ? "Field" : ""), summary)
                .takes(List.of("Prefer"))
                .fails(406, 409, 412, 413, 415, 422);
    }

    private OperationBuilder creating(OperationBuilder operation, ObjectValue input, String... headers) {
        return operation
                .takes(List.of("fields"))
                .body(document.sent(input), true)
                .gives(
                        201,
                        "Created.",
                        document.shown(item),
                        Stream.concat(
                                        Stream.of(
                                                "ETag",
                                                "Last-Modified",
                                                "Location",
                                                "Content-Location",
                                                "Preference-Applied"),
                                        Stream.of(headers))
                                .toArray(String[]::new));
    }

    private OperationBuilder changing(String verb, String summary, ObjectValue answer) {
        return writing(verb, summary)
                .takes(WRITE_CONDITIONS)
                .gives(200, "Changed.", document.shown(answer), "ETag", "Last-Modified")
                .gives(204, MINIMAL, NO_BODY, "ETag", "Last-Modified", "Preference-Applied");
    }

    private OperationBuilder operation(String id, String summary) {
        return document.operation(id, part.path(), summary);
    }

    private void add(ResourceRoute route, String method, Supplier<OperationBuilder> operation) {
        add(route, route.template(), method, operation);
    }

    /** Adds the operation if the resource has the route and a mode that turns the method on. */
    private void add(ResourceRoute route, String suffix, String method, Supplier<OperationBuilder> operation) {
        route.mode(resource, method).ifPresent(mode -> place(suffix, method, mode, operation.get()));
    }

    private void place(String suffix, String method, Mode mode, OperationBuilder operation) {
        place(suffix, method, operation, isOpen(mode));
    }

    private boolean isOpen(Mode mode) {
        return resource.access().orElse(List.of()).stream()
                .anyMatch(rule -> rule.who().equals("anyone") && rule.modes().contains(mode));
    }

    private void place(String suffix, String method, OperationBuilder operation, boolean open) {
        boolean onItem = suffix.startsWith("/{id}");

        document.add(
                path + suffix,
                shared(onItem ? Lists.plus(ancestors, id("id")) : ancestors),
                method.toLowerCase(Locale.ROOT),
                onItem || !ancestors.isEmpty() ? operation.fails(404) : operation,
                open);
    }

    private static ObjectValue shared(List<ObjectValue> parameters) {
        return parameters.isEmpty() ? ObjectValue.EMPTY : ObjectValue.of("parameters", parameters);
    }

    private ObjectValue id(String parameter) {
        boolean isText = Forms.orAny(part.shape().member("id")).allows(Kind.STRING);
        return ObjectValue.of(
                "name",
                parameter,
                "in",
                "path",
                "required",
                true,
                "schema",
                isText ? ObjectValue.of("type", "string") : ObjectValue.of("type", "integer", "format", "int64"));
    }

    private boolean allows(Mode mode) {
        return resource.modes().contains(mode);
    }
}

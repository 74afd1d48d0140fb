package dev.lamina.client;

import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.call.Preconditions;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.query.json.Json;
import dev.lamina.records.Binding;
import dev.lamina.records.OptimisticUpdate;
import dev.lamina.records.Tagged;
import dev.lamina.records.TaggedPage;
import dev.lamina.records.TypedResource;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Calls one resource on a server. It is immutable and thread-safe. A call that fails throws a {@link RemoteException}.
 */
public final class RemoteResource<T> implements TypedResource<T> {
    private static final String JSON = "application/json";
    private static final Pattern CURSOR = Pattern.compile("[?&]cursor=([\\w-]+)");

    private final LaminaClient client;
    private final String path;
    private final Function<T, ObjectValue> write;
    private final Function<ObjectValue, T> read;

    RemoteResource(LaminaClient client, String path, Function<T, ObjectValue> write, Function<ObjectValue, T> read) {
        this.client = client;
        this.path = path;
        this.write = write;
        this.read = read;
    }

    /** Returns the same resource, reading and writing records. See {@link Binding}. */
    public <R extends Record> RemoteResource<R> as(Class<R> type) {
        Binding<R> binding = Binding.of(type);
        return new RemoteResource<>(client, path, binding::write, binding::read);
    }

    /** Returns the sub-resource of the item with this id, as documents. */
    public RemoteResource<ObjectValue> under(Object id, String subResource) {
        return new RemoteResource<>(
                client,
                path + UrlBuilder.segment(id) + "/" + UrlBuilder.encode(subResource),
                document -> document,
                document -> document);
    }

    /** Lists the items that refer to the item with this id, by the name of their reference's inverse, as documents. */
    public TaggedPage<ObjectValue> related(Object id, String inverse, Options options) {
        return under(id, inverse).list(options);
    }

    @Override
    public <R extends Record> TaggedPage<R> related(Object id, String inverse, Class<R> type, Options options) {
        return under(id, inverse).as(type).list(options);
    }

    @Override
    public Tagged<T> read(Object id) {
        return read(id, Options.options());
    }

    /** Reads an item with the fields that {@link Options#fields} selects. */
    public Tagged<T> read(Object id, Options options) {
        return item(client.send(
                "GET", path + UrlBuilder.segment(id) + UrlBuilder.query(options), JSON, Map.of(), Optional.empty()));
    }

    @Override
    public TaggedPage<T> list(Options options) {
        HttpResponse<String> response = client.send(
                "GET", path + UrlBuilder.query(options), "application/x-ndjson", Map.of(), Optional.empty());
        return new TaggedPage<>(
                rows(response),
                response.headers().firstValueAsLong("X-Total"),
                response.headers()
                        .firstValue("Link")
                        .map(CURSOR::matcher)
                        .filter(Matcher::find)
                        .map(link -> link.group(1)));
    }

    /** Returns the rows of an aggregate, as {@link Options#by} and {@link Options#values} describe them. The resource needs {@code aggregates: true}. */
    public List<ObjectValue> aggregate(Options options) {
        return client.send(
                        "GET",
                        path + "/_aggregate" + UrlBuilder.query(options),
                        "application/x-ndjson",
                        Map.of(),
                        Optional.empty())
                .body()
                .lines()
                .map(RemoteResource::parsed)
                .toList();
    }

    @Override
    public <R extends Record> List<R> aggregate(Class<R> row, Options options) {
        return aggregate(options).stream().map(Binding.of(row)::read).toList();
    }

    @Override
    public Tagged<T> create(T value) {
        return item(client.send("POST", path, JSON, Map.of(), Optional.of(write.apply(value))));
    }

    /** A repeat with the same key, as after a timeout, creates nothing and gives the first answer. */
    public Tagged<T> create(T value, String idempotencyKey) {
        return item(client.send(
                "POST", path, JSON, Map.of("Idempotency-Key", idempotencyKey), Optional.of(write.apply(value))));
    }

    /** Creates all or none. */
    public List<Tagged<T>> createAll(List<T> values) {
        return rows(client.send(
                "POST",
                path,
                "application/x-ndjson",
                Map.of(),
                Optional.of(Value.from(values.stream().map(write).toList()))));
    }

    @Override
    public Tagged<T> put(Object id, T value, Options options) {
        return item(change("PUT", id, options, JSON, Optional.of(write.apply(value))));
    }

    @Override
    public Tagged<T> patch(Object id, Patch patch, Options options) {
        return item(
                switch (patch) {
                    case Patch.Fields fields -> change("PATCH", id, options, JSON, Optional.of(fields.fields()));
                    case Patch.Merge merge ->
                        change("PATCH", id, options, "application/merge-patch+json", Optional.of(merge.patch()));
                    case Patch.Operations list ->
                        change(
                                "PATCH",
                                id,
                                options,
                                "application/json-patch+json",
                                Optional.of(new ListValue(list.operations())));
                });
    }

    @Override
    public void delete(Object id, Options options) {
        change("DELETE", id, options, JSON, Optional.empty());
    }

    @Override
    public Tagged<T> update(Object id, UnaryOperator<T> change) {
        return OptimisticUpdate.run(this, write, id, change);
    }

    private HttpResponse<String> change(String method, Object id, Options options, String type, Optional<Value> body) {
        Preconditions conditions = options.preconditions();
        Map<String, String> headers = new HashMap<>(Map.of("Content-Type", type));
        conditions.ifMatch().ifPresent(tags -> headers.put("If-Match", quoted(tags)));
        conditions.ifNoneMatch().ifPresent(tags -> headers.put("If-None-Match", quoted(tags)));
        conditions
                .ifUnmodifiedSince()
                .ifPresent(time -> headers.put(
                        "If-Unmodified-Since",
                        DateTimeFormatter.RFC_1123_DATE_TIME.format(time.atOffset(ZoneOffset.UTC))));
        return client.send(method, path + UrlBuilder.segment(id) + UrlBuilder.query(options), JSON, headers, body);
    }

    private static String quoted(List<String> tags) {
        return tags.isEmpty()
                ? "\"\""
                : tags.stream()
                        .map(tag -> tag.equals(Preconditions.ANY) ? tag : '"' + tag + '"')
                        .collect(Collectors.joining(", "));
    }

    private Tagged<T> item(HttpResponse<String> response) {
        return tagged(
                parsed(response.body()),
                response.headers().firstValue("ETag").orElse("").replaceAll("^W/|\"", ""));
    }

    private List<Tagged<T>> rows(HttpResponse<String> response) {
        String tag = FieldPath.TAG.toString();
        return response.body()
                .lines()
                .map(RemoteResource::parsed)
                .map(row -> tagged(row.without(tag), row.get(tag).asString()))
                .toList();
    }

    private static ObjectValue parsed(String text) {
        try {
            return Json.read(text).asObject();
        } catch (LaminaException | IllegalStateException foreign) {
            throw RemoteException.unanswered(new IOException("the answer is not Lamina's", foreign));
        }
    }

    private Tagged<T> tagged(ObjectValue document, String tag) {
        return new Tagged<>(Objects.requireNonNullElse(document.find("id"), NullValue.NULL), tag, document, read);
    }
}

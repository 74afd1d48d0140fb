package dev.lamina.mongo;

import com.mongodb.MongoClientSettings;
import com.mongodb.MongoException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.lamina.error.StartException;
import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.bson.BsonDocument;

/** Suggests a definition from the first and the last documents of each collection. It only reads. */
final class MongoIntrospection {
    private static final int FROM_EACH_END = 500;
    private static final int DEEPEST = 6;
    /** An object with more distinct keys than this is probably a map, and not a set of fields. */
    private static final int MAX_FIELDS = 100;

    private static final Pattern NAME = Pattern.compile("[^$.,*\\s\\p{Cc}]([^.,\\p{Cc}]*[^.,\\s\\p{Cc}])?");

    private MongoIntrospection() {}

    static IntrospectionResult of(MongoClientSettings settings, String name, String description) {
        try (MongoClient client = MongoClients.create(settings)) {
            MongoDatabase database = client.getDatabase(name);
            List<IntrospectionResult.Source> sources = new ArrayList<>();
            List<String> notes = new ArrayList<>();
            Set<String> taken = new HashSet<>();
            for (String collection : database.listCollectionNames().into(new TreeSet<>())) {
                if (!collection.startsWith("system.")
                        && !collection.equals(MongoKeys.META)
                        && !collection.matches(
                                "_answers|.*\\._(history|uploads)|" + GridFsBlobStore.BUCKET + "\\..*")) {
                    source(collection, sample(database, collection), taken, notes)
                            .ifPresent(sources::add);
                }
            }
            return new IntrospectionResult(sources, notes);
        } catch (MongoException failure) {
            throw new StartException("cannot use " + description + ": " + MongoFailures.explain(failure), failure);
        }
    }

    private static List<Value> sample(MongoDatabase database, String collection) {
        List<Value> documents = new ArrayList<>();
        for (int direction : new int[] {1, -1}) {
            database.getCollection(collection, BsonDocument.class)
                    .find()
                    .sort(BsonDocument.parse("{_id: " + direction + "}"))
                    .limit(FROM_EACH_END)
                    .forEach(document -> documents.add(outline(BsonValues.read(document))));
        }
        return documents;
    }

    /** Returns a small value with the same structure and kinds, to save memory. */
    private static Value outline(Value value) {
        return value instanceof ObjectValue object
                ? object.map((key, member) -> outline(member))
                : value instanceof ListValue list
                        ? new ListValue(list.elements().stream()
                                .map(MongoIntrospection::outline)
                                .distinct()
                                .limit(MAX_FIELDS)
                                .toList())
                        : value instanceof StringValue
                                ? Value.of("")
                                : value instanceof IntegerValue ? Value.of(0) : value;
    }

    private static Optional<IntrospectionResult.Source> source(
            String collection, List<Value> documents, Set<String> taken, List<String> notes) {
        Map<String, List<Value>> members = members(documents);
        Set<Value> ids = new HashSet<>(members.getOrDefault("_id", List.of()));
        if (!ids.equals(Set.of(Value.of(""))) && !ids.equals(Set.of(Value.of(0)))) {
            notes.add(Texts.quote(collection) + " is left out: "
                    + (documents.isEmpty() ? "it is empty" : "its ids are not all text, or all integers"));
            return Optional.empty();
        }
        List<String> remarks = new ArrayList<>();
        members.keySet().removeAll(Set.of("_id", MongoKeys.META));
        members.keySet().removeIf(key -> (key.startsWith("_") || key.equals("id")) && remarks.add(unnamed(key)));
        ObjectValue id = ObjectValue.of(
                "type", ids.contains(Value.of(0)) ? "integer" : "string", "filterable", true, "sortable", true);
        ObjectValue fields = ObjectValue.builder()
                .put("id", id)
                .putAll(fields(members, 1, true, true, remarks).members())
                .build();
        return Optional.of(new IntrospectionResult.Source(
                IntrospectionResult.resourceName(collection, taken),
                ObjectValue.of(
                        "collection",
                        collection,
                        "modes",
                        List.of("read", "list"),
                        "aggregates",
                        true,
                        "fields",
                        fields),
                remarks));
    }

    private static String unnamed(String key) {
        return "The member " + Texts.quote(key) + " is left out: no field can have that name.";
    }

    private static Map<String, List<Value>> members(List<Value> values) {
        Map<String, List<Value>> members = new LinkedHashMap<>();
        values.stream()
                .filter(ObjectValue.class::isInstance)
                .forEach(object -> object.asObject()
                        .members()
                        .forEach((key, member) -> members.computeIfAbsent(key, first -> new ArrayList<>())
                                .add(member)));
        return members;
    }

    /** @param single whether the path goes through no array */
    private static ObjectValue fields(
            Map<String, List<Value>> members, int depth, boolean visible, boolean single, List<String> remarks) {
        ObjectValue.Builder fields = ObjectValue.builder();
        members.forEach((key, values) -> {
            if (!NAME.matcher(key).matches()) {
                remarks.add(unnamed(key));
                return;
            }
            boolean secret = IntrospectionResult.looksSecret(key);
            ObjectValue type = type(values, depth, visible && !secret, single, remarks);
            // A secret inside an object without declared fields cannot be hidden separately.
            fields.put(
                    key,
                    secret || (!hasFields(type) && values.stream().anyMatch(MongoIntrospection::holdsSecret))
                            ? plain(type).with("hidden", true)
                            : type);
        });
        return fields.build();
    }

    private static boolean hasFields(ObjectValue type) {
        return type.has("fields")
                || (type.has("items") && hasFields(type.get("items").asObject()));
    }

    private static ObjectValue plain(ObjectValue type) {
        return type.map((key, value) -> key.equals("items")
                ? plain(value.asObject())
                : Set.of("filterable", "sortable", "index").contains(key) ? null : value);
    }

    private static boolean holdsSecret(Value value) {
        return value instanceof ObjectValue object
                ? object.members().entrySet().stream()
                        .anyMatch(member ->
                                IntrospectionResult.looksSecret(member.getKey()) || holdsSecret(member.getValue()))
                : value instanceof ListValue list && list.elements().stream().anyMatch(MongoIntrospection::holdsSecret);
    }

    private static ObjectValue type(
            List<Value> values, int depth, boolean visible, boolean single, List<String> remarks) {
        Set<Kind> kinds = values.stream().map(Value::kind).collect(Collectors.toCollection(HashSet::new));
        boolean nullable = kinds.remove(Kind.NULL);
        Kind kind = kinds.size() == 1 && depth <= DEEPEST ? kinds.iterator().next() : Kind.NULL;
        Map<String, List<Value>> members = members(values);
        ObjectValue type = switch (kind) {
            case NULL -> ObjectValue.of("type", "any");
            case BOOLEAN, STRING, TIME -> ObjectValue.of("type", kind.name().toLowerCase(Locale.ROOT));
            case NUMBER ->
                ObjectValue.of("type", values.stream().anyMatch(DoubleValue.class::isInstance) ? "number" : "integer");
            case LIST ->
                ObjectValue.of(
                        "type",
                        "array",
                        "items",
                        plain(type(
                                values.stream()
                                        .filter(ListValue.class::isInstance)
                                        .flatMap(list -> list.asList().stream())
                                        .toList(),
                                depth + 1,
                                visible,
                                false,
                                remarks)));
            case OBJECT ->
                members.isEmpty() || members.size() > MAX_FIELDS
                        ? ObjectValue.of("type", "dict")
                        : ObjectValue.of("fields", fields(members, depth + 1, visible, single, remarks));
        };
        ObjectValue field = nullable && kind != Kind.NULL ? type.with("nullable", true) : type;
        // Serving the definition must not add an index to another program's collection.
        return !visible || hasFields(type)
                ? field
                : (single && kind.isScalar() ? field.with("sortable", true) : field)
                        .with("filterable", true)
                        .with("index", false);
    }
}

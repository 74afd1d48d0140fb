package dev.lamina.mongo;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.Updates;
import dev.lamina.error.StartException;
import dev.lamina.query.json.Json;
import dev.lamina.query.mongo.CollectionOrigin;
import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.query.mongo.MongoQueries;
import dev.lamina.shape.StoredForm;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;

/**
 * Creates the collections and records that a database lacks. The collection {@code _lamina} records the layout's
 * version, which collections Lamina created, and the form of each resource. For a read-only user nothing is created, and new records are kept in
 * memory only.
 */
final class MetadataCollection {
    private static final int LAYOUT = 1;

    /** The first release would write items without their keys and words. It refuses a database with this version. */
    private static final String WITH_DERIVED_VALUES = "1.1";

    private static final int NAMESPACE_EXISTS = 48;
    private static final String FOREIGN = "foreign";
    private static final String FORM = "form ";

    private final MongoDatabase database;
    private final MongoCollection<BsonDocument> records;
    private final boolean takesCommitQuorum;
    private final byte[] secret;
    private final Set<String> withObjectIds = ConcurrentHashMap.newKeySet();

    MetadataCollection(MongoDatabase database, String description, boolean takesCommitQuorum) {
        this.takesCommitQuorum = takesCommitQuorum;
        this.database = database;
        this.records = database.getCollection(MongoKeys.META, BsonDocument.class);
        String found = recorded("layout", () -> Integer.toString(LAYOUT));
        if (!Set.of(Integer.toString(LAYOUT), WITH_DERIVED_VALUES).contains(found)) {
            throw Storage.newerLayout(description, found, LAYOUT);
        }
        this.secret = HexFormat.of().parseHex(recorded("secret", () -> Texts.random(32)));
    }

    OpenCollection provide(Layout layout) {
        String name = collectionName(layout);
        if (name.isEmpty() || name.contains("$") || name.startsWith("system.") || name.equals(MongoKeys.META)) {
            throw new StartException(Texts.quote(name) + " cannot be the collection of " + layout.name());
        }
        Optional<Document> existing = existing(name);
        recorded("collection " + name, () -> existing.isPresent() ? FOREIGN : "lamina");
        if (existing.isEmpty()) {
            create(name);
        }

        OpenCollection openCollection = describe(layout, existing);
        if (existing.filter(each -> "view".equals(each.get("type"))).isEmpty()) {
            IndexCreator.provide(openCollection, takesCommitQuorum);
        }
        return openCollection;
    }

    /** Returns a collection as {@link #provide} does, but creates nothing. */
    OpenCollection describe(Layout layout) {
        return describe(layout, existing(collectionName(layout)));
    }

    private OpenCollection describe(Layout layout, Optional<Document> existing) {
        MongoCollection<RawBsonDocument> collection = collection(layout);
        if (collection.find(Filters.gte("_id", new ObjectId(new byte[12]))).first() != null) {
            withObjectIds.add(layout.name());
        }
        CollectionOrigin origin = withObjectIds.contains(layout.name())
                ? CollectionOrigin.FOREIGN_WITH_OBJECT_IDS
                : isForeign(layout, existing::isPresent) ? CollectionOrigin.FOREIGN : CollectionOrigin.LAMINA;
        boolean collated = existing.map(
                        each -> each.get("options", new Document()).containsKey("collation"))
                .orElse(false);
        return new OpenCollection(
                layout,
                collection,
                new MongoQueries(collectionName(layout), layout, origin),
                new DocumentMapper(layout, origin != CollectionOrigin.LAMINA, secret, withObjectIds::contains),
                collated ? Collation.builder().locale("simple").build() : null);
    }

    MongoCollection<RawBsonDocument> collection(Layout layout) {
        return database.getCollection(collectionName(layout), RawBsonDocument.class);
    }

    private Optional<Document> existing(String name) {
        return database.listCollections().filter(Filters.eq("name", name)).into(new ArrayList<>()).stream()
                .filter(each -> name.equals(each.get("name")))
                .findFirst();
    }

    boolean isForeign(Layout layout) {
        return isForeign(layout, () -> existing(collectionName(layout)).isPresent());
    }

    private boolean isForeign(Layout layout, BooleanSupplier exists) {
        return find(Filters.eq("_id", "collection " + collectionName(layout)))
                .map(origin -> origin.asString().getValue().equals(FOREIGN))
                .orElseGet(exists::getAsBoolean);
    }

    static String collectionName(Layout layout) {
        return layout.collection().orElse(layout.name().startsWith("system.") ? "_" + layout.name() : layout.name());
    }

    /** A form is stored as JSON text, because its keys are the names of fields. */
    Map<String, ObjectValue> forms() {
        Map<String, ObjectValue> forms = new TreeMap<>();
        recordsUnder(FORM).forEach((resource, text) -> forms.put(resource, parse(text)));
        return forms;
    }

    Optional<ObjectValue> form(String resource) {
        return find(Filters.eq("_id", FORM + resource)).map(MetadataCollection::parse);
    }

    Set<String> ownCollections() {
        Map<String, BsonValue> origins = recordsUnder("collection ");
        origins.values().removeIf(new BsonString(FOREIGN)::equals);
        return origins.keySet();
    }

    /** Returns the records whose names start with a prefix, by the rest of their names. */
    private Map<String, BsonValue> recordsUnder(String prefix) {
        List<BsonDocument> found = new ArrayList<>();
        MongoFailures.ifPermitted(
                () -> records.find(Filters.regex("_id", "^" + prefix)).into(found));
        Map<String, BsonValue> values = new TreeMap<>();
        found.forEach(record ->
                values.put(record.getString("_id").getValue().substring(prefix.length()), record.getString("value")));
        return values;
    }

    boolean updateForm(String resource, Function<Optional<ObjectValue>, ObjectValue> change) {
        return MongoFailures.ifPermitted(() -> {
            while (!tryUpdate(new BsonDocument("_id", new BsonString(FORM + resource)), change)) {
                Thread.onSpinWait();
            }
        });
    }

    /** @return false when another server changed the record first */
    private boolean tryUpdate(BsonDocument key, Function<Optional<ObjectValue>, ObjectValue> change) {
        Optional<BsonValue> before =
                Optional.ofNullable(records.find(key).first()).map(record -> record.get("value"));
        ObjectValue form = change.apply(before.map(MetadataCollection::parse));
        if (StoredForm.fromJson(form).hasDerivedValues()) {
            records.updateOne(Filters.eq("_id", "layout"), Updates.set("value", WITH_DERIVED_VALUES));
        }
        BsonString after = new BsonString(Json.canonical(form));
        if (before.isPresent()) {
            return records.updateOne(key.append("value", before.get()), Updates.set("value", after))
                            .getMatchedCount()
                    > 0;
        }
        try {
            records.insertOne(key.append("value", after));
            return true;
        } catch (MongoException failure) {
            if (!MongoFailures.isDuplicate(failure)) {
                throw failure;
            }
            return false;
        }
    }

    private static ObjectValue parse(BsonValue text) {
        return Json.read(text.asString().getValue()).asObject();
    }

    Set<String> flags(Layout layout) {
        return find(flagsKey(layout)).stream()
                .flatMap(flags -> flags.asArray().stream())
                .map(flag -> flag.asString().getValue())
                .collect(Collectors.toSet());
    }

    boolean addFlag(Layout layout, String flag) {
        return MongoFailures.ifPermitted(() ->
                records.updateOne(flagsKey(layout), Updates.addToSet("value", flag), new UpdateOptions().upsert(true)));
    }

    private static Bson flagsKey(Layout layout) {
        return Filters.eq("_id", "flags " + collectionName(layout));
    }

    /** A transaction cannot create a collection before MongoDB 4.4 or across shards, so it is created beforehand. */
    private void create(String name) {
        try {
            MongoFailures.ifPermitted(() -> database.createCollection(name));
        } catch (MongoException failure) {
            if (failure.getCode() != NAMESPACE_EXISTS) {
                throw failure;
            }
        }
    }

    /** The first server to record a value decides it. */
    private String recorded(String name, Supplier<String> first) {
        BsonDocument key = new BsonDocument("_id", new BsonString(name));
        return find(key).map(value -> value.asString().getValue()).orElseGet(() -> {
            String fresh = first.get();
            try {
                MongoFailures.ifPermitted(() -> records.insertOne(key.clone().append("value", new BsonString(fresh))));
                return fresh;
            } catch (MongoException failure) {
                if (!MongoFailures.isDuplicate(failure)) {
                    throw failure;
                }
                return find(key).orElseThrow().asString().getValue();
            }
        });
    }

    private Optional<BsonValue> find(Bson key) {
        List<BsonDocument> found = new ArrayList<>();
        MongoFailures.ifPermitted(() -> records.find(key).into(found));
        return found.stream().findFirst().map(record -> record.get("value"));
    }
}

package dev.lamina.mongo;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.Updates;
import dev.lamina.error.StartException;
import dev.lamina.query.mongo.CollectionOrigin;
import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.query.mongo.MongoQueries;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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
 * version, and which collections Lamina created. For a read-only user nothing is created, and new records are kept in
 * memory only.
 */
final class MetadataCollection {
    private static final int LAYOUT = 1;
    private static final int NAMESPACE_EXISTS = 48;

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
        if (!found.equals(Integer.toString(LAYOUT))) {
            throw Storage.newerLayout(description, found, LAYOUT);
        }
        this.secret = HexFormat.of().parseHex(recorded("secret", () -> Texts.random(32)));
    }

    OpenCollection provide(Layout layout) {
        String name = collectionName(layout);
        if (name.isEmpty() || name.contains("$") || name.startsWith("system.") || name.equals(MongoKeys.META)) {
            throw new StartException(Texts.quote(name) + " cannot be the collection of " + layout.name());
        }
        Optional<Document> existing =
                database.listCollections().filter(Filters.eq("name", name)).into(new ArrayList<>()).stream()
                        .filter(each -> name.equals(each.get("name")))
                        .findFirst();
        boolean foreign = recorded("collection " + name, () -> existing.isPresent() ? "foreign" : "lamina")
                .equals("foreign");
        if (existing.isEmpty()) {
            create(name);
        }
        MongoCollection<RawBsonDocument> collection = database.getCollection(name, RawBsonDocument.class);
        if (collection.find(Filters.gte("_id", new ObjectId(new byte[12]))).first() != null) {
            withObjectIds.add(layout.name());
        }
        CollectionOrigin origin = withObjectIds.contains(layout.name())
                ? CollectionOrigin.FOREIGN_WITH_OBJECT_IDS
                : foreign ? CollectionOrigin.FOREIGN : CollectionOrigin.LAMINA;
        boolean collated = existing.map(
                        each -> each.get("options", new Document()).containsKey("collation"))
                .orElse(false);
        OpenCollection openCollection = new OpenCollection(
                layout,
                collection,
                new MongoQueries(name, layout, origin),
                new DocumentMapper(layout, origin != CollectionOrigin.LAMINA, secret, withObjectIds::contains),
                collated ? Collation.builder().locale("simple").build() : null);
        if (existing.filter(each -> "view".equals(each.get("type"))).isEmpty()) {
            IndexCreator.provide(openCollection, takesCommitQuorum);
        }
        return openCollection;
    }

    private static String collectionName(Layout layout) {
        return layout.collection().orElse(layout.name().startsWith("system.") ? "_" + layout.name() : layout.name());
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

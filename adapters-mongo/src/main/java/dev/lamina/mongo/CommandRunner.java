package dev.lamina.mongo;

import com.mongodb.client.ClientSession;
import com.mongodb.client.FindIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.MongoIterable;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.Updates;
import dev.lamina.model.Query;
import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.query.mongo.MongoQueries;
import dev.lamina.storage.Context;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;

/**
 * Sends the commands of one call to one collection. Each command runs in the call's transaction, if there is one, and
 * with the call's remaining time.
 */
record CommandRunner(MongoStorage storage, OpenCollection openCollection, Context context) {

    void find(Query query, Consumer<RawBsonDocument> consumer) {
        // MongoDB reads a limit of 0 as no limit, and the driver accepts no offset beyond 32 bits.
        if (query.limit().orElse(1) == 0 || query.offset() > Integer.MAX_VALUE) {
            return;
        }
        openCollection.batchSizes().run(query, size -> find(query, size, consumer));
    }

    private void find(Query query, int batchSize, Consumer<RawBsonDocument> consumer) {
        try (MongoCursor<RawBsonDocument> cursor = storage.guarded(
                context, () -> documents(query).batchSize(batchSize).cursor())) {
            while (storage.guarded(context, cursor::hasNext)) {
                RawBsonDocument next = cursor.next();
                openCollection.batchSizes().observe(next.getByteBuffer().remaining());
                consumer.accept(
                        query.groups().isPresent() ? (RawBsonDocument) next.getDocument(MongoQueries.ITEM) : next);
            }
        }
    }

    private MongoIterable<RawBsonDocument> documents(Query query) {
        if (query.groups().isPresent()) {
            return results(openCollection.queries().perGroup(query));
        }
        BsonDocument selector = BsonValues.command(openCollection.queries().selector(query));
        FindIterable<RawBsonDocument> found =
                send(all -> all.find(selector), (all, session) -> all.find(session, selector));
        return found.allowDiskUse(true)
                .collation(openCollection.collation())
                .sort(BsonValues.command(MongoQueries.order(query.order())))
                .skip((int) query.offset())
                .limit((int) Math.min(query.limit().orElse(0), Integer.MAX_VALUE));
    }

    void aggregate(List<ObjectValue> pipeline, Consumer<RawBsonDocument> consumer) {
        try (MongoCursor<RawBsonDocument> cursor =
                storage.guarded(context, () -> results(pipeline).cursor())) {
            while (storage.guarded(context, cursor::hasNext)) {
                consumer.accept(cursor.next());
            }
        }
    }

    private MongoIterable<RawBsonDocument> results(List<ObjectValue> pipeline) {
        List<BsonDocument> stages = pipeline.stream().map(BsonValues::command).toList();
        return send(all -> all.aggregate(stages), (all, session) -> all.aggregate(session, stages))
                .allowDiskUse(true)
                .collation(openCollection.collation());
    }

    long count(BsonDocument selector) {
        CountOptions options = new CountOptions().collation(openCollection.collation());
        return send(
                all -> all.countDocuments(selector, options),
                (all, session) -> all.countDocuments(session, selector, options));
    }

    void insert(List<BsonDocument> documents) {
        send(
                all -> all.withDocumentClass(BsonDocument.class).insertMany(documents),
                (all, session) -> all.withDocumentClass(BsonDocument.class).insertMany(session, documents));
    }

    boolean update(BsonDocument selector, BsonDocument changes) {
        UpdateOptions options = new UpdateOptions().collation(openCollection.collation());
        return send(
                                all -> all.updateOne(selector, changes, options),
                                (all, session) -> all.updateOne(session, selector, changes, options))
                        .getMatchedCount()
                > 0;
    }

    long delete(BsonDocument selector) {
        DeleteOptions options = new DeleteOptions().collation(openCollection.collation());
        return send(
                        all -> all.deleteMany(selector, options),
                        (all, session) -> all.deleteMany(session, selector, options))
                .getDeletedCount();
    }

    /**
     * Locks documents by writing to them, because reads in a transaction lock nothing. Any other writer must then wait
     * or restart.
     */
    void lock(BsonDocument selector) {
        storage.session(context)
                .ifPresent(session -> storage.guarded(
                        context,
                        () -> openCollection
                                .collection()
                                .updateMany(
                                        session,
                                        selector,
                                        Updates.inc(MongoKeys.META + ".held", 1),
                                        new UpdateOptions().collation(openCollection.collation()))));
    }

    /** A transaction gets its time limit when it starts, and the driver refuses another limit inside it. */
    private <T> T send(
            Function<MongoCollection<RawBsonDocument>, T> alone,
            BiFunction<MongoCollection<RawBsonDocument>, ClientSession, T> inSession) {
        Optional<ClientSession> session = storage.session(context);
        return storage.guarded(
                context,
                () -> session.isPresent()
                        ? inSession.apply(openCollection.collection(), session.get())
                        : alone.apply(openCollection
                                .collection()
                                .withTimeout(MongoStorage.millisLeft(context.deadline()), TimeUnit.MILLISECONDS)));
    }
}

package dev.lamina.mongo;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.Updates;
import dev.lamina.storage.Context;
import dev.lamina.storage.IdCounters;
import dev.lamina.storage.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;

/**
 * Counts serial ids, with one record for each collection. No command joins the caller's transaction, since two transactions that
 * write one document conflict.
 */
record MongoCounters(MongoStorage storage, MongoCollection<BsonDocument> records) implements IdCounters {
    private static final String VALUE = "value";

    @Override
    public long last(Layout layout) {
        List<BsonDocument> found = new ArrayList<>();
        storage.starting(
                () -> MongoFailures.ifPermitted(() -> records.find(key(layout)).into(found)));
        return found.isEmpty() ? 0 : found.getFirst().getNumber(VALUE).longValue();
    }

    /** A user who may not do this cannot take a number either, and can still read. */
    @Override
    public void advance(Context context, Layout layout, long passed) {
        storage.guarded(
                context,
                () -> MongoFailures.ifPermitted(() -> within(context)
                        .updateOne(key(layout), Updates.max(VALUE, passed), new UpdateOptions().upsert(true))));
    }

    @Override
    public List<Long> take(Context context, Layout layout, int count) {
        FindOneAndUpdateOptions options =
                new FindOneAndUpdateOptions().upsert(true).returnDocument(ReturnDocument.BEFORE);
        long last = storage.guarded(
                        context,
                        () -> Optional.ofNullable(within(context)
                                .findOneAndUpdate(key(layout), Updates.inc(VALUE, (long) count), options)))
                .map(before -> before.getNumber(VALUE).longValue())
                .orElse(0L);
        return LongStream.rangeClosed(last + 1, last + count).boxed().toList();
    }

    private MongoCollection<BsonDocument> within(Context context) {
        return records.withTimeout(MongoStorage.millisLeft(context.deadline()), TimeUnit.MILLISECONDS);
    }

    private static Bson key(Layout layout) {
        return Filters.eq("_id", "serial " + MetadataCollection.collectionName(layout));
    }
}

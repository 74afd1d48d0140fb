package dev.lamina.mongo;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Collation;
import dev.lamina.query.mongo.MongoQueries;
import dev.lamina.storage.Layout;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Holds a resource's collection, and what Lamina found out about it at the start.
 *
 * @param collation compares by code point, and is needed when the collection has another default
 */
record OpenCollection(
        Layout layout,
        MongoCollection<RawBsonDocument> collection,
        MongoQueries queries,
        DocumentMapper documents,
        @Nullable Collation collation,
        BatchSizes batchSizes) {
    OpenCollection(
            Layout layout,
            MongoCollection<RawBsonDocument> collection,
            MongoQueries queries,
            DocumentMapper documents,
            @Nullable Collation collation) {
        this(layout, collection, queries, documents, collation, new BatchSizes());
    }
}

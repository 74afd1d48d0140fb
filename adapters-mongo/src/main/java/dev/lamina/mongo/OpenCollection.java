package dev.lamina.mongo;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Collation;
import dev.lamina.query.mongo.MongoQueries;
import dev.lamina.storage.Layout;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * A resource's collection, with all that was learnt of it at start.
 *
 * @param collation by code point, where the collection has another as its default
 */
record OpenCollection(
        Layout layout,
        MongoCollection<RawBsonDocument> collection,
        MongoQueries queries,
        DocumentMapper documents,
        @Nullable Collation collation) {}

package dev.lamina.mongo;

import com.mongodb.MongoException;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import dev.lamina.storage.Context;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonNumber;

/** Provides migrations and backups with the records, the indexes and the snapshots of a MongoDB database. */
record MongoMaintenance(MongoStorage storage, MetadataCollection catalog) implements Maintenance {
    private static final int INDEX_NOT_FOUND = 27;

    @Override
    public Map<String, ObjectValue> forms() {
        return storage.starting(catalog::forms);
    }

    @Override
    public Optional<ObjectValue> form(String resource) {
        return storage.starting(() -> catalog.form(resource));
    }

    @Override
    public boolean updateForm(String resource, Function<Optional<ObjectValue>, ObjectValue> change) {
        return storage.starting(() -> catalog.updateForm(resource, change));
    }

    @Override
    public Set<String> tables() {
        return storage.starting(catalog::ownCollections);
    }

    @Override
    public String tableOf(Layout layout) {
        return MetadataCollection.collectionName(layout);
    }

    @Override
    public boolean isForeign(Layout layout) {
        return storage.starting(() -> catalog.isForeign(layout));
    }

    /** Numbers sort before all other ids, so the first and the last id show every kind. */
    @Override
    public Set<Kind> idKinds(Layout layout) {
        return storage.starting(() -> Stream.of(Sorts.ascending("_id"), Sorts.descending("_id"))
                .flatMap(order -> Stream.ofNullable(catalog.collection(layout)
                        .find()
                        .sort(order)
                        .projection(Projections.include("_id"))
                        .first()))
                .map(document -> document.get("_id") instanceof BsonNumber ? Kind.NUMBER : Kind.STRING)
                .collect(Collectors.toSet()));
    }

    @Override
    public List<StoredIndex> unusedIndexes(Layout layout) {
        return storage.starting(() -> IndexCreator.unused(catalog.describe(layout)));
    }

    @Override
    public void dropIndex(Layout layout, StoredIndex index) {
        storage.starting(() -> {
            try {
                catalog.collection(layout).dropIndex(index.name());
            } catch (MongoException failure) {
                if (failure.getCode() != INDEX_NOT_FOUND) {
                    throw failure;
                }
            }
            return index;
        });
    }

    @Override
    public boolean hasSnapshots() {
        return storage.hasTransactions();
    }

    @Override
    public <T> T snapshot(Context context, Function<Context, T> work) {
        return storage.snapshot(context, work);
    }
}

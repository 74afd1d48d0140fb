package dev.lamina.mongo;

import com.mongodb.MongoException;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.IndexModel;
import com.mongodb.client.model.IndexOptions;
import dev.lamina.error.StartException;
import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.model.SortKey;
import dev.lamina.query.mongo.MongoQueries;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.value.JsonText;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;

/** Adds the indexes that a collection lacks. */
final class IndexCreator {
    private static final System.Logger LOG = System.getLogger(IndexCreator.class.getName());
    private static final String PREFIX = "lamina_";
    private static final int CANNOT_CREATE_INDEX = 67;
    private static final int SAME_UNDER_ANOTHER_NAME = 85;

    private final OpenCollection collection;
    private final boolean takesCommitQuorum;
    private final List<String> denied = new ArrayList<>();
    private final List<BsonDocument> present;
    /** Holds the indexes that the layout needs, by name. */
    private final Map<String, Wanted> wanted = new LinkedHashMap<>();

    private record Wanted(Index index, BsonDocument keys, IndexOptions options) {}

    /** Unique indexes come first, because a collection can have only 64 indexes and only unique ones are needed for correct answers. */
    private IndexCreator(OpenCollection collection, boolean takesCommitQuorum) {
        this.takesCommitQuorum = takesCommitQuorum;
        this.collection = collection;
        this.present = collection.collection().listIndexes(BsonDocument.class).into(new ArrayList<>());
        List<Index> plain = new ArrayList<>();
        for (Index index : collection.layout().indexes()) {
            if (!MongoQueries.isAmbiguous(collection.layout().shape(), index)
                    && (!index.unique() || !planUnique(index))) {
                plain.add(new Index(index.keys(), false));
            }
        }
        plain.forEach(index -> plan(index, "", index.keys(), new IndexOptions()));
    }

    static void provide(OpenCollection openCollection, boolean takesCommitQuorum) {
        IndexCreator indexes = new IndexCreator(openCollection, takesCommitQuorum);
        Layout layout = openCollection.layout();
        layout.indexes().stream()
                .filter(index -> MongoQueries.isAmbiguous(layout.shape(), index))
                .forEach(indexes::warnIfPresent);
        indexes.wanted.forEach(indexes::provide);
        if (!indexes.denied.isEmpty() && !layout.name().startsWith("_")) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "The user may not add indexes to {0}, so queries on {1} may be slow",
                    layout.name(),
                    String.join("; ", indexes.denied));
        }
    }

    /** Returns Lamina's indexes that the collection's layout does not need. */
    static List<Maintenance.StoredIndex> unused(OpenCollection openCollection) {
        IndexCreator indexes = new IndexCreator(openCollection, false);
        return indexes.present.stream()
                .map(index -> new Maintenance.StoredIndex(
                        index.getString("name").getValue(),
                        index.getBoolean("unique", BsonBoolean.FALSE).getValue()))
                .filter(index -> index.name().startsWith(PREFIX) && !indexes.wanted.containsKey(index.name()))
                .toList();
    }

    /**
     * A sparse index leaves out absent values, and also serves queries. Null values or several keys need a partial
     * index, which serves only queries that repeat its filter. That filter cannot ask for an absent member. So the time of
     * deletion is a last key instead, which all live items lack alike.
     *
     * @return whether the index serves queries
     */
    private boolean planUnique(Index index) {
        Shape field = collection.layout().shape();
        for (String key : index.keys().getFirst().path().keys()) {
            field = Forms.orAny(field.member(key));
        }
        Optional<String> exempting = collection.layout().uniqueUnless();
        List<SortKey> keys = Lists.concat(
                index.keys(),
                exempting.map(member -> SortKey.ascending(FieldPath.of(member))).stream()
                        .toList());
        String path =
                MongoQueries.order(index.keys()).members().keySet().iterator().next();
        boolean sparse = keys.size() == 1
                && !field.allows(Kind.NULL)
                && (has(name(index, "sparse"))
                        || collection
                                        .collection()
                                        .find(Filters.and(Filters.exists(path), Filters.eq(path, null)))
                                        .first()
                                == null);
        ObjectValue covered = collection.queries().present(index);
        IndexOptions options = new IndexOptions().unique(true);
        plan(
                index,
                sparse ? "sparse" : JsonText.DIGESTED.of(covered) + exempting.orElse(""),
                keys,
                sparse ? options.sparse(true) : options.partialFilterExpression(BsonValues.command(covered)));
        return sparse;
    }

    private void plan(Index index, String kind, List<SortKey> keys, IndexOptions options) {
        wanted.putIfAbsent(name(index, kind), new Wanted(index, BsonValues.command(MongoQueries.order(keys)), options));
    }

    private void provide(String name, Wanted planned) {
        Index index = planned.index();
        // The server lists an index that it is still building. Asking for it again waits until that is done, or has
        // failed.
        if (has(name) && !index.unique()) {
            return;
        }
        BsonDocument keys = planned.keys();
        IndexModel model = new IndexModel(keys, planned.options().name(name).collation(collection.collation()));
        try {
            if (!MongoFailures.ifPermitted(
                    () -> IndexBuild.run(collection, model, index.fields(), takesCommitQuorum))) {
                requireDispensable(index, keys);
            }
        } catch (MongoException failure) {

            if (MongoFailures.isDuplicate(failure)) {
                throw collection.layout().duplicatesIn(index);
            }
            if (failure.getCode() == CANNOT_CREATE_INDEX && !index.unique()) {
                LOG.log(
                        System.Logger.Level.WARNING,
                        "{0} has no index on {1}: {2}",
                        collection.layout().name(),
                        index.fields(),
                        MongoFailures.explain(failure));
            } else if (failure.getCode() != SAME_UNDER_ANOTHER_NAME) {
                throw failure;
            }
        }
    }

    /** A user who may not add an index may still be allowed to write, and nothing else would keep the values unique. */
    private void requireDispensable(Index index, BsonDocument keys) {
        if (!index.unique()) {
            denied.add(index.fields());
        } else if (present.stream()
                .noneMatch(other -> other.getBoolean("unique", BsonBoolean.FALSE)
                                .getValue()
                        && keys.keySet().containsAll(other.getDocument("key").keySet()))) {
            throw new StartException("cannot make " + index.fields() + " of "
                    + collection.layout().name()
                    + " unique: the user may not add an index. Start once as a user who may, or remove \"unique\"");
        }
    }

    /** Warns of an index on an ambiguous path, which the first release created. */
    private void warnIfPresent(Index ambiguous) {
        if (has(name(ambiguous, ""))) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "{0} has an index on {1}, with which MongoDB refuses to store that field. To remove it: dropIndex({2})",
                    collection.layout().name(),
                    ambiguous.fields(),
                    Texts.quote(name(ambiguous, "")));
        }
    }

    private boolean has(String name) {
        return present.stream()
                .anyMatch(index -> index.getString("name").getValue().equals(name));
    }

    private static String name(Index index, String kind) {
        return PREFIX + index.keys().getFirst().path() + "_"
                + Texts.digest(index.keys() + kind).substring(0, 10);
    }
}

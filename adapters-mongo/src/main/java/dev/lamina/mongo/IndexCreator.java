package dev.lamina.mongo;

import com.mongodb.MongoException;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.IndexModel;
import com.mongodb.client.model.IndexOptions;
import dev.lamina.error.StartException;
import dev.lamina.query.mongo.MongoQueries;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Index;
import dev.lamina.value.JsonText;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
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
    private final Set<String> wanted = new HashSet<>();

    private IndexCreator(OpenCollection collection, boolean takesCommitQuorum) {
        this.takesCommitQuorum = takesCommitQuorum;
        this.collection = collection;
        this.present = collection.collection().listIndexes(BsonDocument.class).into(new ArrayList<>());
    }

    /**
     * Unique indexes come first, because a collection can have only 64 indexes and only unique ones are needed for
     * correct answers.
     */
    static void provide(OpenCollection openCollection, boolean takesCommitQuorum) {
        IndexCreator indexes = new IndexCreator(openCollection, takesCommitQuorum);
        List<Index> plain = new ArrayList<>();
        for (Index index : openCollection.layout().indexes()) {
            if (MongoQueries.isAmbiguous(openCollection.layout().shape(), index)) {
                indexes.warnIfPresent(index);
            } else if (!index.unique() || !indexes.provideUnique(index)) {
                plain.add(new Index(index.keys(), false));
            }
        }
        plain.forEach(index -> indexes.provide(index, "", new IndexOptions()));
        if (!indexes.denied.isEmpty() && !openCollection.layout().name().startsWith("_")) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "The user may not add indexes to {0}, so queries on {1} may be slow",
                    openCollection.layout().name(),
                    String.join("; ", indexes.denied));
        }
        for (BsonDocument index : indexes.present) {
            String name = index.getString("name").getValue();
            if (index.getBoolean("unique", BsonBoolean.FALSE).getValue()
                    && name.startsWith(PREFIX)
                    && !indexes.wanted.contains(name)) {
                LOG.log(
                        System.Logger.Level.WARNING,
                        "{0} keeps a unique index that the definition no longer asks for. To remove it: dropIndex({1})",
                        openCollection.layout().name(),
                        Texts.quote(name));
            }
        }
    }

    /**
     * A sparse index leaves out absent values, and also serves queries. Null values or several keys need a partial
     * index, which serves only queries that repeat its filter.
     *
     * @return whether the index serves queries
     */
    private boolean provideUnique(Index index) {
        Shape field = collection.layout().shape();
        for (String key : index.keys().getFirst().path().keys()) {
            field = Forms.orAny(field.member(key));
        }
        String path =
                MongoQueries.order(index.keys()).members().keySet().iterator().next();
        boolean sparse = index.keys().size() == 1
                && !field.allows(Kind.NULL)
                && (has(name(index, "sparse"))
                        || collection
                                        .collection()
                                        .find(Filters.and(Filters.exists(path), Filters.eq(path, null)))
                                        .first()
                                == null);
        ObjectValue covered = collection.queries().present(index);
        IndexOptions options = new IndexOptions().unique(true);
        provide(
                index,
                sparse ? "sparse" : JsonText.DIGESTED.of(covered),
                sparse ? options.sparse(true) : options.partialFilterExpression(BsonValues.command(covered)));
        return sparse;
    }

    private void provide(Index index, String kind, IndexOptions options) {
        String name = name(index, kind);
        // The server lists an index that it is still building. Asking for it again waits until that is done, or has
        // failed.
        if (!wanted.add(name) || (has(name) && !index.unique())) {
            return;
        }
        BsonDocument keys = BsonValues.command(MongoQueries.order(index.keys()));
        IndexModel model = new IndexModel(keys, options.name(name).collation(collection.collation()));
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

package dev.lamina.mongo;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.mongo.MongoKeys;
import java.util.stream.Stream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonType;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;

/**
 * Holds a document as it was read, and builds an update that applies only if the document is unchanged. Another program
 * may write without changing the tag, so the server compares each member. Only changed members are sent, so a member
 * that was added meanwhile is kept.
 */
final class ConditionalUpdate {
    /** A command can be at most 16 MiB. */
    private static final int LARGEST_COMPARED = 4 << 20;

    private final BsonDocument document;
    private final boolean large;

    ConditionalUpdate(RawBsonDocument raw) {
        this.document = raw.decode(new BsonDocumentCodec());
        this.large = raw.getByteBuffer().remaining() > LARGEST_COMPARED;
    }

    BsonDocument document() {
        return document;
    }

    BsonDocument unchanged() {
        BsonDocument selector = new BsonDocument();
        boolean tagged = document.get(MongoKeys.META) instanceof BsonDocument meta && meta.containsKey("tag");
        document.forEach((name, value) -> {
            boolean comparable =
                    !name.equals(MongoKeys.META) && isNameable(name) && value.getBsonType() != BsonType.UNDEFINED;
            if (name.equals("_id") || (comparable && !(large && tagged))) {
                selector.put(name, new BsonDocument("$eq", value));
            }
        });
        return selector.append(
                MongoKeys.META + ".tag",
                tagged ? document.getDocument(MongoKeys.META).get("tag") : absent());
    }

    /** The condition also requires that no member which the new document adds has been written meanwhile. */
    BsonDocument unchangedUnder(BsonDocument after) {
        BsonDocument selector = unchanged();
        after.keySet().stream()
                .filter(name -> !document.containsKey(name) && !name.equals(MongoKeys.META))
                .forEach(name -> selector.put(name, absent()));
        return selector;
    }

    BsonDocument changesTo(BsonDocument after) {
        BsonDocument set = new BsonDocument();
        BsonDocument unset = new BsonDocument();
        after.forEach((name, value) -> {
            if (name.equals(MongoKeys.META) || !value.equals(document.get(name))) {
                set.put(name, value);
            }
        });
        document.keySet().stream()
                .filter(name -> !after.containsKey(name))
                .forEach(name -> unset.put(name, BsonBoolean.TRUE));
        if (!Stream.concat(set.keySet().stream(), unset.keySet().stream()).allMatch(ConditionalUpdate::isNameable)) {
            throw new LaminaException(
                    Failure.UNSUPPORTED, "Another program stored a top-level key with . or $, which cannot be changed");
        }
        BsonDocument changes = new BsonDocument("$set", set);
        return unset.isEmpty() ? changes : changes.append("$unset", unset);
    }

    private static boolean isNameable(String name) {
        return !name.isEmpty() && !name.startsWith("$") && !name.contains(".");
    }

    private static BsonDocument absent() {
        return new BsonDocument("$exists", BsonBoolean.FALSE);
    }
}

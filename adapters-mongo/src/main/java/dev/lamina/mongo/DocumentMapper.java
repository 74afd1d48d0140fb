package dev.lamina.mongo;

import dev.lamina.model.FieldPath;
import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.UnservableData;
import dev.lamina.storage.UnservableDataLog;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.zip.CRC32C;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.bson.BsonArray;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/**
 * Converts items to and from stored documents. Each document has a checksum beside its tag. If the checksum is missing
 * or wrong, another program wrote the document. Its tag is then a keyed digest of the content, which changes with the
 * content but reveals nothing about it.
 */
final class DocumentMapper {
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();
    private static final String MAC = "HmacSHA256";

    private final UnservableDataLog omissions = new UnservableDataLog();
    private final Layout layout;
    private final boolean isForeign;
    private final SecretKeySpec secret;
    private final Predicate<String> hasObjectIds;

    /**
     * @param isForeign whether another program created the collection
     * @param hasObjectIds tells from a resource's path whether its ids are ObjectIds
     */
    DocumentMapper(Layout layout, boolean isForeign, byte[] secret, Predicate<String> hasObjectIds) {
        this.layout = layout;
        this.isForeign = isForeign;
        this.secret = new SecretKeySpec(secret, MAC);
        this.hasObjectIds = hasObjectIds;
    }

    Item read(Context context, RawBsonDocument raw) {
        BsonDocument content = raw.decode(CODEC);
        BsonDocument meta = content.remove(MongoKeys.META) instanceof BsonDocument found ? found : new BsonDocument();
        if (isForeign) {
            reportLostValues(context, content);
        }
        ObjectValue document = BsonValues.read(content).asObject();
        document = document.with("id", document.get("_id")).without("_id");
        if (!context.usesStoredTypes()) {
            document = Forms.stored(layout.shape(), document).asObject();
        }
        if (meta.get("tag") instanceof BsonString tag
                && meta.get("updated") instanceof BsonDateTime updated
                && checksum(content).equals(meta.get("sum"))) {
            return new Item(document, tag.getValue(), Instant.ofEpochMilli(updated.getValue()));
        }
        return new Item(document, digest(content), Item.UNKNOWN_TIME);
    }

    private void reportLostValues(Context context, BsonDocument content) {
        content.forEach((key, member) -> {
            if (layout.shape().fields().containsKey(key) && BsonValues.losesValues(member)) {
                omissions.report(
                        context,
                        new UnservableData(
                                UnservableData.Reason.UNREADABLE_VALUE,
                                layout.collection().orElse(layout.name()),
                                key),
                        1);
            }
        });
    }

    /** @param before the document that it replaces, whose BSON types it keeps; empty for a new one */
    BsonDocument write(Item item, BsonDocument before) {
        BsonValue id = before.get("_id");
        boolean objectId = MongoKeys.isObjectId(item.id()) && hasObjectIds.test(layout.name());
        BsonDocument stored = new BsonDocument(
                "_id", id != null ? id : objectId ? BsonValues.objectId(item.id()) : BsonValues.scalar(item.id()));
        stored.putAll(members(layout.shape(), item.document().without("id"), before));
        // A stored member named "id" cannot be served, because the item's id has that name. It is still kept.
        Optional.ofNullable(before.get("id")).ifPresent(shadowed -> stored.put("id", shadowed));
        BsonValue sum = checksum(stored);
        return stored.append(
                MongoKeys.META,
                new BsonDocument("tag", new BsonString(item.tag()))
                        .append("updated", new BsonDateTime(item.updated().toEpochMilli()))
                        .append("sum", sum));
    }

    /** Returns a stored document without the members whose value, as it is stored, differs from the item's. They are then written anew. */
    static BsonDocument unchangedIn(BsonDocument stored, ObjectValue document) {
        BsonDocument kept = stored.clone();
        document.members().forEach((key, member) -> {
            if (!key.equals("id")) {
                kept.computeIfPresent(
                        MongoKeys.escape(key),
                        (name, value) -> BsonValues.read(value).equals(member) ? value : null);
            }
        });
        return kept;
    }

    private BsonDocument members(Shape shape, ObjectValue object, BsonDocument before) {
        BsonDocument stored = new BsonDocument();
        for (String key : object.sortedKeys()) {
            String name = before.containsKey(key) ? key : MongoKeys.escape(key);
            stored.put(name, value(Forms.orAny(shape.member(key)), object.get(key), before.get(name)));
        }
        return stored;
    }

    private BsonValue value(Shape shape, Value value, @Nullable BsonValue before) {
        if (value instanceof ObjectValue object && !(before != null && isSame(shape, before, value))) {
            return members(shape, object, before instanceof BsonDocument document ? document : new BsonDocument());
        }
        if (value instanceof ListValue list) {
            return elements(
                    Forms.orAny(shape.items()), list, before instanceof BsonArray array ? array : new BsonArray());
        }
        if (before != null && isSame(shape, before, value)) {
            return before;
        }
        Reference reference = shape.reference();
        if (MongoKeys.isObjectId(value)
                && ((before != null && before.isObjectId())
                        || (reference != null
                                && reference.key().equals(FieldPath.ID)
                                && hasObjectIds.test(reference.resource())))) {
            return BsonValues.objectId(value);
        }
        if (before != null && before.isDecimal128() && value.kind() == Kind.NUMBER) {
            return BsonValues.decimal(value.toString());
        }
        boolean narrow = before != null
                && before.isInt32()
                && value instanceof IntegerValue integer
                && (int) integer.value() == integer.value();
        return narrow ? new BsonInt32((int) value.asLong()) : BsonValues.scalar(value);
    }

    /** An element that has only moved is kept as it was stored. */
    private BsonArray elements(Shape items, ListValue list, BsonArray before) {
        Map<Value, BsonValue> unchanged = new TreeMap<>(ValueOrder::compare);
        before.forEach(element -> unchanged.putIfAbsent(BsonValues.read(element), element));
        BsonArray stored = new BsonArray();
        for (int i = 0; i < list.elements().size(); i++) {
            Value element = list.elements().get(i);
            BsonValue here = i < before.size() ? before.get(i) : null;
            stored.add(value(
                    items,
                    element,
                    here != null && isSame(items, here, element) ? here : unchanged.getOrDefault(element, here)));
        }
        return stored;
    }

    private static boolean isSame(Shape shape, BsonValue stored, Value value) {
        return Forms.stored(shape, BsonValues.read(stored)).equals(value);
    }

    private static BsonValue checksum(BsonDocument content) {
        CRC32C sum = new CRC32C();
        sum.update(bytes(content));
        return new BsonInt64(sum.getValue());
    }

    private String digest(BsonDocument content) {
        try {
            Mac mac = Mac.getInstance(MAC);
            mac.init(secret);
            mac.update(bytes(content));
            return HexFormat.of().formatHex(mac.doFinal(), 0, 12);
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static ByteBuffer bytes(BsonDocument content) {
        // The server appends new members in an order of its own.
        BsonDocument sorted = new BsonDocument();
        sorted.putAll(new TreeMap<>(content));
        return new RawBsonDocument(sorted, CODEC).getByteBuffer().asNIO();
    }
}

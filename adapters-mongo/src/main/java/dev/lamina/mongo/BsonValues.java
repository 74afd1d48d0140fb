package dev.lamina.mongo;

import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.Base64;
import org.bson.BsonArray;
import org.bson.BsonBinarySubType;
import org.bson.BsonBoolean;
import org.bson.BsonDateTime;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;

/** Converts values to and from BSON. */
final class BsonValues {
    private BsonValues() {}

    /**
     * Parses part of a command from Extended JSON. A user's key never starts with $ there, so none is mistaken for a
     * type marker.
     */
    static BsonDocument command(ObjectValue part) {
        return extended(part).asDocument();
    }

    private static BsonValue extended(Value value) {
        if (value instanceof ListValue list) {
            return new BsonArray(
                    list.elements().stream().map(BsonValues::extended).toList());
        }
        if (!(value instanceof ObjectValue object)) {
            return scalar(value);
        }
        if (object.has("$oid")) {
            return objectId(object.get("$oid"));
        }
        if (object.has("$numberDecimal")) {
            return decimal(object.get("$numberDecimal").asString());
        }
        BsonDocument document = new BsonDocument();
        object.members().forEach((key, member) -> document.put(key, extended(member)));
        return document;
    }

    static BsonValue objectId(Value hex) {
        return new BsonObjectId(new ObjectId(hex.asString()));
    }

    static BsonValue decimal(String number) {
        return new BsonDecimal128(Decimal128.parse(number));
    }

    static BsonValue scalar(Value value) {
        return switch (value) {
            case NullValue ignored -> BsonNull.VALUE;
            case BooleanValue flag -> BsonBoolean.valueOf(flag.value());
            case IntegerValue integer -> new BsonInt64(integer.value());
            case DoubleValue number -> new BsonDouble(number.value());
            case StringValue text -> new BsonString(text.value());
            case TimeValue time -> new BsonDateTime(time.value().toEpochMilli());
            case ListValue ignored -> throw new IllegalArgumentException("an array is no scalar");
            case ObjectValue ignored -> throw new IllegalArgumentException("an object is no scalar");
        };
    }

    /** Tells whether {@link #read} would turn part of the value into null, as it does with NaN. */
    static boolean losesValues(BsonValue stored) {
        if (stored instanceof BsonDocument document) {
            return document.values().stream().anyMatch(BsonValues::losesValues);
        }
        if (stored instanceof BsonArray array) {
            return array.stream().anyMatch(BsonValues::losesValues);
        }
        return !stored.isNull() && stored.getBsonType() != BsonType.UNDEFINED && read(stored) instanceof NullValue;
    }

    /** A BSON type that Lamina has no value for is returned as text if possible, and otherwise as null. */
    static Value read(BsonValue stored) {
        return switch (stored.getBsonType()) {
            case BOOLEAN -> Value.of(stored.asBoolean().getValue());
            case INT32, INT64 -> Value.of(stored.asNumber().longValue());
            case DOUBLE ->
                Double.isFinite(stored.asDouble().getValue())
                        ? Value.of(stored.asDouble().getValue())
                        : NullValue.NULL;
            case DECIMAL128 ->
                Numbers.parse(stored.asDecimal128().getValue().toString()).orElse(NullValue.NULL);
            case STRING -> Value.of(stored.asString().getValue());
            case OBJECT_ID -> Value.of(stored.asObjectId().getValue().toHexString());
            case DATE_TIME -> {
                Instant instant = Instant.ofEpochMilli(stored.asDateTime().getValue());
                yield TimeValue.inRange(instant) ? Value.of(instant) : NullValue.NULL;
            }
            case TIMESTAMP ->
                Value.of(Instant.ofEpochSecond(
                        Integer.toUnsignedLong(stored.asTimestamp().getTime())));
            case BINARY ->
                Value.of(
                        stored.asBinary().getType() == BsonBinarySubType.UUID_STANDARD.getValue()
                                ? stored.asBinary().asUuid().toString()
                                : Base64.getEncoder()
                                        .encodeToString(stored.asBinary().getData()));
            case REGULAR_EXPRESSION -> Value.of(stored.asRegularExpression().getPattern());
            case ARRAY ->
                new ListValue(stored.asArray().stream().map(BsonValues::read).toList());
            case DOCUMENT -> {
                ObjectValue.Builder members = ObjectValue.builder();
                stored.asDocument().forEach((key, member) -> members.put(MongoKeys.unescape(key), read(member)));
                yield members.build();
            }
            default -> NullValue.NULL;
        };
    }
}

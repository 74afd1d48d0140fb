package dev.lamina.internal.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lamina.error.StartException;
import dev.lamina.storage.Item;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Base64;
import java.util.NoSuchElementException;
import java.util.Optional;

/**
 * Represents one record of an archive, as JSON with the kind of record in its member {@code is}. This is a stored format. A
 * {@link Start} is followed by the tables and an {@link End}. A table has its items, each followed by its blob, and then a
 * {@link TableEnd}.
 */
public sealed interface ArchiveRecord {
    long VERSION = 1;

    /** @param files the texts of the definition and of the files that it refers to, by their relative paths. The definition is the first */
    record Start(ObjectValue files) implements ArchiveRecord {}

    /**
     * @param form what the store had recorded about the table's items
     * @param lastId what the counter of its serial ids had reached, or 0
     */
    record Table(String path, Kind ids, Optional<ObjectValue> form, long lastId) implements ArchiveRecord {}

    record Stored(Item item) implements ArchiveRecord {}

    record Blob(String key, long size, String sha256) implements ArchiveRecord {}

    /** Holds the next bytes of the last blob. */
    record Bytes(ByteBuffer bytes) implements ArchiveRecord {}

    record TableEnd(long items, long checksum) implements ArchiveRecord {}

    record End() implements ArchiveRecord {}

    default ObjectValue toJson() {
        return switch (this) {
            case Start start -> ObjectValue.of("is", "lamina backup", "version", VERSION, "files", start.files());
            case Table table ->
                ObjectValue.of(
                                "is",
                                "table",
                                "path",
                                table.path(),
                                "ids",
                                table.ids() == Kind.STRING ? "string" : "integer",
                                "form",
                                table.form().orElse(null))
                        .with("lastId", table.lastId());
            case Stored(Item item) ->
                ObjectValue.builder()
                        .put("is", Value.of("item"))
                        .put("tag", Value.of(item.tag()))
                        .put("updated", Value.of(item.updated().toEpochMilli()))
                        .put("document", item.document())
                        .build();
            case Blob blob ->
                ObjectValue.of("is", "blob", "key", blob.key(), "size", blob.size(), "sha256", blob.sha256());
            case Bytes part ->
                ObjectValue.of(
                        "is",
                        "bytes",
                        "base64",
                        US_ASCII.decode(Base64.getEncoder().encode(part.bytes().duplicate())));
            case TableEnd end -> ObjectValue.of("is", "end of table", "items", end.items(), "checksum", end.checksum());
            case End ignored -> ObjectValue.of("is", "end");
        };
    }

    /** @throws StartException unless it is a record of this version */
    static ArchiveRecord of(ObjectValue json) {
        try {
            return switch (json.get("is").asString()) {
                case "lamina backup" -> start(json);
                case "table" ->
                    new Table(
                            checked(json.get("path"), "[A-Za-z0-9_-]+(\\.[A-Za-z0-9_-]+)*"),
                            json.get("ids").asString().equals("string") ? Kind.STRING : Kind.NUMBER,
                            json.get("form") instanceof ObjectValue form ? Optional.of(form) : Optional.empty(),
                            json.has("lastId") ? json.get("lastId").asLong() : 0);
                case "item" ->
                    new Stored(new Item(
                            json.get("document").asObject(),
                            json.get("tag").asString(),
                            Instant.ofEpochMilli(json.get("updated").asLong())));
                case "blob" ->
                    new Blob(
                            checked(json.get("key"), "[0-9a-f]{32}"),
                            json.get("size").asLong(),
                            json.get("sha256").asString());
                case "bytes" ->
                    new Bytes(ByteBuffer.wrap(
                            Base64.getDecoder().decode(json.get("base64").asString())));
                case "end of table" ->
                    new TableEnd(
                            json.get("items").asLong(), json.get("checksum").asLong());
                case "end" -> new End();
                default -> throw damaged("it has an unknown record");
            };
        } catch (NoSuchElementException | IllegalStateException | IllegalArgumentException wrong) {
            throw damaged("a record is malformed");
        }
    }

    private static Start start(ObjectValue json) {
        if (json.get("version").asLong() != VERSION) {
            throw new StartException("the archive has version " + json.get("version") + ", and this Lamina knows only "
                    + VERSION + "; upgrade Lamina");
        }
        return new Start(json.get("files").asObject());
    }

    /** These names become those of tables and files. */
    private static String checked(Value name, String pattern) {
        if (!name.asString().matches(pattern)) {
            throw damaged("it has the name " + name);
        }
        return name.asString();
    }

    static StartException damaged(String why) {
        return new StartException("the archive is damaged, or is not a backup: " + why + ". Nothing was restored");
    }
}

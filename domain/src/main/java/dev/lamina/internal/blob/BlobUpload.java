package dev.lamina.internal.blob;

import dev.lamina.call.Answer;
import dev.lamina.call.Blob;
import dev.lamina.call.BlobWithUploadInfo;
import dev.lamina.call.UploadInfo;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.BlobField;
import dev.lamina.internal.middleware.OrphanBlobs;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.BlobRules;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Receives a blob's bytes, at once or in parts, and stores them under a new key. Each upload has a record. The request
 * or sweep that deletes the record decides whether the bytes are kept.
 */
public final class BlobUpload {
    private static final Duration ALLOWED = Duration.ofHours(24);
    /** This is the chunk size of GridFS. */
    private static final int CHUNK_BYTES = 255 * 1024;

    private static final Pattern TYPE =
            Pattern.compile("[\\w!#$&^.+-]{1,127}/[\\w!#$&^.+-]{1,127}(; charset=[\\w.:-]{1,40})?");

    /** Each call has its own deadline, so that the time spent receiving bytes counts against none of them. */
    private final Supplier<Call> calls;

    private final Value id;
    private final Call first;
    private final Item item;
    private final OrphanBlobs orphanBlobs;
    private final BlobRules rules;

    /** @throws LaminaException unless the caller may update the item */
    public BlobUpload(Supplier<Call> asked, Value id) {
        this.calls = () -> asked.get().inAllowedMode(Mode.UPDATE);
        this.id = id;
        this.first = calls.get();
        this.orphanBlobs = ItemBlobs.orphanBlobs(first);
        this.item = ItemBlobs.item(first, id);
        this.rules = first.node().definition().blob().orElseThrow();
    }

    public Answer put(InputStream bytes, String type, OptionalLong length, UploadInfo label) {
        Item record = record(type, length.orElse(0), label);
        String key = record.id().asString();
        MessageDigest digest = Texts.sha256();
        try {
            long size = transfer(key, 0, rules.maxBytes(), new DigestInputStream(bytes, digest), this::tooLarge);
            if (size != length.orElse(size)) {
                throw cutShort();
            }
            return finish(record, size, digest).orElseThrow(LaminaException::notFound);
        } catch (LaminaException refusal) {
            // After any other failure, the item may already refer to the bytes. If it does not, the upload's record
            // remains, and a sweep deletes them.
            if (refusal.failure().status() < Failure.INTERNAL.status()) {
                orphanBlobs.discard(calls.get().context(), List.of(key));
            }
            throw refusal;
        }
    }

    public Blob.Upload begin(String type, long length, UploadInfo label) {
        return settle(record(type, length, label), 0);
    }

    /** Returns the progress of an upload. It also finishes an upload whose server stopped after the last byte. */
    public BlobWithUploadInfo<Blob.Upload> status(String key) {
        return whole(key).orElseGet(() -> {
            Item record = open(key);
            return new BlobWithUploadInfo<>(
                    settle(record, orphanBlobs.store().size(key)), UploadInfo.in(record.document()));
        });
    }

    public Blob.Upload append(String key, long offset, InputStream bytes) {
        Blob.Upload known = status(key).value();
        if (known.offset() != offset) {
            throw elsewhere();
        }
        if (known.until().isEmpty()) {
            return known;
        }
        Item record = open(key);
        return settle(
                record,
                transfer(
                        key,
                        offset,
                        known.length(),
                        bytes,
                        () -> new LaminaException(Failure.TOO_LARGE, "These bytes exceed the length of the upload")));
    }

    public void cancel(String key) {
        open(key);
        first.transaction(List.of(), inside -> {
            if (!claim(inside, key)) {
                throw LaminaException.notFound();
            }
            orphanBlobs.discard(inside.context(), List.of(key));
            return key;
        });
    }

    private Item record(String type, long length, UploadInfo label) {
        String name = type.split(";", 2)[0];
        if (!TYPE.matcher(type).matches()
                || !(rules.types().isEmpty()
                        || rules.types().contains(name)
                        || rules.types().contains(name.replaceFirst("/.*", "/*")))) {
            throw new LaminaException(
                    Failure.UNSUPPORTED_MEDIA_TYPE,
                    "The blob's type must be "
                            + (rules.types().isEmpty()
                                    ? "a media type"
                                    : String.join(" or ", rules.types()) + " (blob.types)"));
        }
        if (length > rules.maxBytes()) {
            throw tooLarge();
        }
        ItemBlobs.checkWrite(first, item);
        first.projection();

        ObjectValue record = ObjectValue.of(
                "id",
                Texts.random(16),
                "of",
                item.id(),
                "length",
                length,
                "type",
                type,
                "until",
                first.clock().instant().plus(ALLOWED));
        return orphanBlobs
                .records()
                .insert(first.context(), List.of(Item.unstamped(label.addTo(record))))
                .getFirst();
    }

    private Query live(Call call, String key) {
        return OrphanBlobs.byKeys(List.of(key))
                .and(Filter.equal("of", item.id()))
                .and(new Filter.Where(
                        OrphanBlobs.UNTIL,
                        new Condition.Compare(
                                Comparison.GREATER, Value.of(call.clock().instant()))));
    }

    private Item open(String key) {
        return (BlobField.isKey(key) ? orphanBlobs.records().list(first.context(), live(first, key)) : List.<Item>of())
                .stream().findFirst().orElseThrow(LaminaException::notFound);
    }

    private boolean claim(Call inside, String key) {
        return orphanBlobs.records().delete(inside.context(), live(inside, key)) == 1;
    }

    private Optional<BlobWithUploadInfo<Blob.Upload>> whole(String key) {
        Item present = ItemBlobs.item(calls.get(), id);
        return BlobField.key(present).filter(key::equals).map(same -> {
            ObjectValue blob = present.document().get(BlobField.NAME).asObject();
            long size = blob.get("size").asLong();
            return new BlobWithUploadInfo<>(new Blob.Upload(key, size, size, Optional.empty()), UploadInfo.in(blob));
        });
    }

    private Blob.Upload settle(Item record, long offset) {
        String key = record.id().asString();
        long length = record.document().get("length").asLong();
        if (offset < length) {
            return new Blob.Upload(
                    key,
                    offset,
                    length,
                    Optional.of(record.document().get("until").asInstant()));
        }
        orphanBlobs.store().flush(key);
        MessageDigest digest = Texts.sha256();
        try (InputStream stored =
                new DigestInputStream(orphanBlobs.store().read(key, 0).orElse(InputStream.nullInputStream()), digest)) {
            if (stored.transferTo(OutputStream.nullOutputStream()) != length) {
                throw LaminaException.notFound();
            }
        } catch (IOException failure) {
            throw new LaminaException(Failure.UNAVAILABLE, "The blob store is not available", failure);
        }
        // If another request has claimed the upload, that request is finishing it or has cancelled it.
        return finish(record, length, digest).isPresent()
                ? new Blob.Upload(key, length, length, Optional.empty())
                : whole(key).orElseThrow(LaminaException::notFound).value();
    }

    private Optional<Answer> finish(Item record, long size, MessageDigest digest) {
        String key = record.id().asString();
        String sha256 = HexFormat.of().formatHex(digest.digest());
        ObjectValue blob = UploadInfo.in(record.document())
                .addTo(ObjectValue.of(
                        "size", size, "type", record.document().get("type"), "sha256", sha256, "key", key));

        return calls.get()
                .transaction(
                        List.of(),
                        inside ->
                                claim(inside, key) ? Optional.of(ItemBlobs.swap(inside, id, blob)) : Optional.empty());
    }

    /** @return the offset reached; all bytes before it are on stable storage, even after a failure */
    private long transfer(String key, long from, long most, InputStream bytes, Supplier<LaminaException> tooMuch) {
        byte[] chunk = new byte[CHUNK_BYTES];
        long offset = from;
        try {
            for (int read = 0; read >= 0; ) {
                int filled = 0;
                boolean broken = false;
                try {
                    while (filled < chunk.length && (read = bytes.read(chunk, filled, chunk.length - filled)) >= 0) {
                        filled += read;
                    }
                } catch (IOException gone) {
                    broken = true;
                }
                if (offset + filled > most) {
                    throw tooMuch.get();
                }
                if (filled > 0 && !orphanBlobs.store().append(key, offset, ByteBuffer.wrap(chunk, 0, filled))) {
                    throw elsewhere();
                }
                offset += filled;
                if (broken) {
                    throw cutShort();
                }
            }
            return offset;
        } finally {
            orphanBlobs.store().flush(key);
        }
    }

    private LaminaException tooLarge() {
        return new LaminaException(
                Failure.TOO_LARGE, "The blob is over the limit of " + rules.maxBytes() + " (blob.maxBytes)");
    }

    private static LaminaException cutShort() {
        return new LaminaException(Failure.MALFORMED_BODY, "Malformed body: it is cut short");
    }

    private static LaminaException elsewhere() {
        return new LaminaException(Failure.OFFSET_MISMATCH, "The upload is at another offset; send HEAD to get it");
    }
}

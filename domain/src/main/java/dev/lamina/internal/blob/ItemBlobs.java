package dev.lamina.internal.blob;

import dev.lamina.call.Answer;
import dev.lamina.call.Blob;
import dev.lamina.call.BlobWithUploadInfo;
import dev.lamina.call.Preconditions;
import dev.lamina.call.UploadInfo;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.BlobField;
import dev.lamina.internal.middleware.OrphanBlobs;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.write.OptimisticRetry;
import dev.lamina.model.Query;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads, replaces and removes an item's blob. The bytes under a key never change, so replacing a blob is one write of
 * the item.
 */
public final class ItemBlobs {

    private ItemBlobs() {}

    static OrphanBlobs orphanBlobs(Call call) {
        return call.stores().store(call.node()).orphanBlobs().orElseThrow(LaminaException::notFound);
    }

    static Item item(Call call, Value id) {
        call.requireAncestors();
        return call.find(call.scope().existingId(id), Query.Hold.NONE).orElseThrow(LaminaException::notFound);
    }

    public static BlobWithUploadInfo<Blob> read(Call asked, Value id) {
        Call call = asked.inAllowedMode(Mode.READ);
        BlobStore store = orphanBlobs(call).store();
        Item item = item(call, id);
        String key = BlobField.key(item).orElseThrow(LaminaException::notFound);
        ObjectValue blob = item.document().get(BlobField.NAME).asObject();
        long size = blob.get("size").asLong();
        String sha256 = blob.get("sha256").asString();
        Blob found = new Blob(
                size,
                blob.get("type").asString(),
                sha256,
                item.knownTime(),
                EntityTags.checkRead(call.options().preconditions(), sha256, item.knownTime()),
                offset -> size == 0 ? Optional.of(InputStream.nullInputStream()) : store.read(key, offset));
        return new BlobWithUploadInfo<>(found, UploadInfo.in(blob));
    }

    public static void delete(Call asked, Value id) {
        Call call = asked.inAllowedMode(Mode.UPDATE);
        if (BlobField.key(item(call, id)).isEmpty()) {
            throw LaminaException.notFound();
        }
        call.transaction(List.of(), inside -> swap(inside, id, null));
    }

    static void checkWrite(Call call, Item item) {
        Preconditions conditions = call.options().preconditions();
        boolean namesItem = conditions
                .ifMatch()
                .filter(tags -> EntityTags.namesExactly(tags, item.tag()))
                .isPresent();
        Preconditions rest = namesItem
                ? new Preconditions(Optional.empty(), conditions.ifNoneMatch(), Optional.empty(), Optional.empty())
                : conditions;
        EntityTags.checkWrite(
                rest,
                BlobField.key(item)
                        .map(any -> new Item(
                                item.document(),
                                item.document()
                                        .get(BlobField.NAME)
                                        .asObject()
                                        .get("sha256")
                                        .asString(),
                                item.updated())));
    }

    /** @param blob null to remove the blob */
    static Answer swap(Call inside, Value id, @Nullable ObjectValue blob) {
        Projection projection = inside.projection();
        return OptimisticRetry.run(inside, inside.scope().existingId(id), (attempt, present) -> {
            Item item = present.orElseThrow(LaminaException::notFound);
            checkWrite(attempt, item);
            ObjectValue changed = blob == null
                    ? item.document().without(BlobField.NAME)
                    : item.document().with(BlobField.NAME, blob);
            return attempt.storer()
                    .replace(
                            attempt.context(),
                            item.with(attempt.node()
                                    .validator()
                                    .touch(changed, attempt.clock().instant())),
                            item.unchanged())
                    .map(stored -> {
                        orphanBlobs(attempt)
                                .discard(
                                        attempt.context(),
                                        BlobField.key(item).stream().toList());
                        return AnswerBuilder.of(
                                attempt,
                                projection,
                                stored,
                                BlobField.key(item).isPresent() ? Answer.Outcome.CHANGED : Answer.Outcome.CREATED);
                    });
        });
    }
}

package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.call.Blob;
import dev.lamina.call.BlobLabel;
import dev.lamina.call.Labelled;
import dev.lamina.call.Preconditions;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.plan.Projection;
import dev.lamina.model.Query;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads an item's blob, and swaps it for another or for none. The bytes under a key never change, so the swap is one write of the item. */
public final class Blobs {
    /** Beside what callers see, it holds the undeclared members {@code key} and {@code metadata}. All are part of the stored layout. */
    public static final String FIELD = "blob";

    private static final Pattern KEY = Pattern.compile("[0-9a-f]{32}");

    private Blobs() {}

    static boolean isKey(String text) {
        return KEY.matcher(text).matches();
    }

    /** Empty also where a stored member of that name is older than the blobs, and is none of ours. */
    static Optional<String> key(Item item) {
        return item.document().find(FIELD) instanceof ObjectValue blob
                        && blob.find("key") instanceof StringValue key
                        && isKey(key.value())
                ? Optional.of(key.value())
                : Optional.empty();
    }

    static Litter litter(Call call) {
        return call.stores().store(call.node()).litter().orElseThrow(LaminaException::notFound);
    }

    static Item item(Call call, Value id) {
        call.requireAncestors();
        return call.find(call.scope().existingId(id), Query.Hold.NONE).orElseThrow(LaminaException::notFound);
    }

    public static Labelled<Blob> read(Call asked, Value id) {
        Call call = asked.as(Mode.READ);
        BlobStore store = litter(call).store();
        Item item = item(call, id);
        String key = key(item).orElseThrow(LaminaException::notFound);
        ObjectValue blob = item.document().get(FIELD).asObject();
        long size = blob.get("size").asLong();
        String sha256 = blob.get("sha256").asString();
        Blob found = new Blob(
                size,
                blob.get("type").asString(),
                sha256,
                item.knownTime(),
                Tags.checkRead(call.options().preconditions(), sha256, item.knownTime()),
                offset -> size == 0 ? Optional.of(InputStream.nullInputStream()) : store.read(key, offset));
        return new Labelled<>(found, BlobLabel.in(blob));
    }

    public static void delete(Call asked, Value id) {
        Call call = asked.as(Mode.UPDATE);
        if (key(item(call, id)).isEmpty()) {
            throw LaminaException.notFound();
        }
        call.transaction(List.of(), inside -> swap(inside, id, null));
    }

    static void checkWrite(Call call, Item item) {
        Preconditions conditions = call.options().preconditions();
        boolean namesItem = conditions
                .ifMatch()
                .filter(tags -> Tags.namesExactly(tags, item.tag()))
                .isPresent();
        Preconditions rest = namesItem
                ? new Preconditions(Optional.empty(), conditions.ifNoneMatch(), Optional.empty(), Optional.empty())
                : conditions;
        Tags.checkWrite(
                rest,
                key(item)
                        .map(any -> new Item(
                                item.document(),
                                item.document()
                                        .get(FIELD)
                                        .asObject()
                                        .get("sha256")
                                        .asString(),
                                item.updated())));
    }

    /** @param blob null for none */
    static Answer swap(Call inside, Value id, @Nullable ObjectValue blob) {
        Projection projection = inside.projection();
        return Race.run(inside, inside.scope().existingId(id), (attempt, present) -> {
            Item item = present.orElseThrow(LaminaException::notFound);
            checkWrite(attempt, item);
            ObjectValue changed = blob == null
                    ? item.document().without(FIELD)
                    : item.document().with(FIELD, blob);
            return attempt.storer()
                    .replace(
                            attempt.context(),
                            item.with(attempt.node()
                                    .validator()
                                    .touch(changed, attempt.clock().instant())),
                            item.unchanged())
                    .map(stored -> {
                        litter(attempt)
                                .discard(attempt.context(), key(item).stream().toList());
                        return Answers.of(
                                attempt,
                                projection,
                                stored,
                                key(item).isPresent() ? Answer.Outcome.CHANGED : Answer.Outcome.CREATED);
                    });
        });
    }
}

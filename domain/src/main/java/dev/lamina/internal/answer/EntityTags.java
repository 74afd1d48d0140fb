package dev.lamina.internal.answer;

import dev.lamina.call.Preconditions;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.Item;
import dev.lamina.value.Texts;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Builds tags that cover several items, and evaluates preconditions against tags in the order that RFC 9110 gives. */
public final class EntityTags {
    /** Separates an item's own tag from the digest of its embedded items. */
    private static final char SEPARATOR = '.';

    private EntityTags() {}

    static String withEmbeds(String own, CharSequence embedded) {
        return own + SEPARATOR + Texts.digest(embedded);
    }

    /** @return whether the caller already has what would be sent */
    public static boolean checkRead(Preconditions conditions, String tag, Optional<Instant> updated) {
        requireUnchanged(conditions, tag, updated);
        if (conditions.ifNoneMatch().isPresent()) {
            return conditions.ifNoneMatch().get().stream()
                    .anyMatch(sent -> sent.equals(Preconditions.ANY) || sent.equals(tag));
        }
        return conditions.ifModifiedSince().isPresent()
                && updated.isPresent()
                && !isLater(updated.get(), conditions.ifModifiedSince().get());
    }

    public static void checkWrite(Preconditions conditions, Optional<Item> present) {
        if (present.isPresent()) {
            checkWrite(conditions, present.get().tag(), present.get().knownTime());
        } else if (conditions.ifMatch().isPresent()) {
            throw failed();
        }
    }

    public static void checkWrite(Preconditions conditions, String tag, Optional<Instant> updated) {
        requireUnchanged(conditions, tag, updated);
        if (conditions.ifNoneMatch().filter(tags -> names(tags, tag)).isPresent()) {
            throw failed();
        }
    }

    private static void requireUnchanged(Preconditions conditions, String tag, Optional<Instant> updated) {
        boolean changed = conditions.ifMatch().isPresent()
                ? !names(conditions.ifMatch().get(), tag)
                : conditions.ifUnmodifiedSince().isPresent()
                        && updated.isPresent()
                        && isLater(updated.get(), conditions.ifUnmodifiedSince().get());
        if (changed) {
            throw failed();
        }
    }

    private static boolean names(List<String> tags, String tag) {
        return tags.stream()
                .anyMatch(sent -> sent.equals(Preconditions.ANY) || own(sent).equals(own(tag)));
    }

    public static boolean namesExactly(List<String> tags, String tag) {
        return tags.stream().anyMatch(sent -> own(sent).equals(tag));
    }

    private static String own(String tag) {
        int end = tag.indexOf(SEPARATOR);
        return end < 0 ? tag : tag.substring(0, end);
    }

    /** HTTP dates have whole seconds. */
    private static boolean isLater(Instant updated, Instant date) {
        return updated.getEpochSecond() > date.getEpochSecond();
    }

    private static LaminaException failed() {
        return new LaminaException(Failure.PRECONDITION_FAILED, "Precondition Failed");
    }
}

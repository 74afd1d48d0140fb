package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Holds one page of a list.
 *
 * @param offset how many matches were skipped, from the start or from the cursor
 * @param total the count of all matches, if it was asked for
 * @param next the cursor that continues the list, if more items follow
 * @param tag a tag that covers everything in the page
 * @param notModified whether the preconditions show that the caller already has this page
 */
public record Page(
        List<Answer> items, long offset, OptionalLong total, Optional<String> next, String tag, boolean notModified) {
    @Internal
    public Page {
        items = List.copyOf(items);
    }

    public List<ObjectValue> documents() {
        return items.stream().map(Answer::document).toList();
    }
}

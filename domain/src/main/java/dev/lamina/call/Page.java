package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * One window of a list.
 *
 * @param offset how many matches were skipped, from the start or from the cursor
 * @param total the count of all matches, if it was asked for
 * @param next the cursor that continues the list, if more follow
 * @param tag covers all that is in the page
 * @param notModified the preconditions say that the caller has this already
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

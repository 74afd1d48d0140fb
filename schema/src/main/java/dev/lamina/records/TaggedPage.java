package dev.lamina.records;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Holds one page of typed items.
 *
 * @param total the count of all matches, if it was asked for
 * @param next the cursor that continues the list, if more follow
 */
public record TaggedPage<T>(List<Tagged<T>> items, OptionalLong total, Optional<String> next) {
    public TaggedPage {
        items = List.copyOf(items);
    }

    public List<T> values() {
        return items.stream().map(Tagged::value).toList();
    }
}

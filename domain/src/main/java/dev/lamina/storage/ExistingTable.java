package dev.lamina.storage;

import dev.lamina.Internal;
import java.util.List;

/**
 * Names an existing SQL table or view, whose columns are a resource's top-level fields.
 *
 * @param key the fields of a composite key, of which the id is made; empty when the id has a column
 */
@Internal
public record ExistingTable(String name, List<String> key) {
    public ExistingTable {
        key = List.copyOf(key);
    }
}

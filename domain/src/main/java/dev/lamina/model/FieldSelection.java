package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.util.List;

/**
 * Represents one entry of the fields language, {@code key:name(parameters){members}}.
 *
 * @param key the name that it has in the answer
 * @param name a field, a sub-resource, or {@link #EVERY} field
 * @param members empty when there are no braces
 */
@Internal
public record FieldSelection(String key, String name, ObjectValue parameters, List<FieldSelection> members) {
    public static final String EVERY = "*";

    public FieldSelection {
        members = List.copyOf(members);
    }
}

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
public record Selection(String key, String name, ObjectValue parameters, List<Selection> members) {
    public static final String EVERY = "*";

    public Selection {
        members = List.copyOf(members);
    }
}

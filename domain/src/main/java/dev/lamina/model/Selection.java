package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.util.List;

/**
 * One entry of the fields language: {@code key:name(parameters){members}}.
 *
 * @param key what the answer calls it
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

package dev.lamina.graphql;

import dev.lamina.query.text.Identifiers;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/** The GraphQL names of an object's fields. One that is valid as it stands keeps its name. */
final class FieldNames {
    private final Identifiers identifiers = new Identifiers();
    private final Map<String, String> known = new HashMap<>();

    FieldNames(Collection<String> fields) {
        fields.stream()
                .sorted(Comparator.comparing(name -> !Identifiers.isValid(name)))
                .forEach(this::of);
    }

    String of(String field) {
        return known.computeIfAbsent(field, identifiers::claim);
    }

    /** For a field that the resource does not have. */
    String extra(String wanted) {
        return identifiers.claim(wanted);
    }
}

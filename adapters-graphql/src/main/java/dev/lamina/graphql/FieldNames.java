package dev.lamina.graphql;

import dev.lamina.query.text.IdentifierAllocator;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/** Gives each field of an object a valid GraphQL name. A name that is already valid is kept. */
final class FieldNames {
    private final IdentifierAllocator identifiers = new IdentifierAllocator();
    private final Map<String, String> known = new HashMap<>();

    FieldNames(Collection<String> fields) {
        fields.stream()
                .sorted(Comparator.comparing(name -> !IdentifierAllocator.isValid(name)))
                .forEach(this::of);
    }

    String of(String field) {
        return known.computeIfAbsent(field, identifiers::claim);
    }

    /** Returns an unused name for a GraphQL field that is not a field of the resource. */
    String extra(String wanted) {
        return identifiers.claim(wanted);
    }
}

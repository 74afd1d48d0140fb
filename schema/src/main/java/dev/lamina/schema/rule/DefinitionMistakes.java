package dev.lamina.schema.rule;

import dev.lamina.error.Location;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.Texts;

/** Collects the mistakes that are found at one place in a definition. */
@FunctionalInterface
public interface DefinitionMistakes {
    void mistake(String message);

    static DefinitionMistakes to(SchemaContext context, Location location) {
        return message -> context.report(location, message);
    }

    default DefinitionMistakes field(String name) {
        return message -> mistake("field " + Texts.quote(name) + ": " + message);
    }
}

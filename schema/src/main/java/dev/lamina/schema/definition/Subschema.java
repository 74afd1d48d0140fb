package dev.lamina.schema.definition;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.SpellingHints;
import dev.lamina.internal.Lists;
import dev.lamina.value.Texts;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Represents one schema within a JSON Schema file.
 *
 * @param trail the targets of the references that led here
 */
record Subschema(DefinitionNode entry, DefinitionNode root, Path file, List<DefinitionNode> trail) {
    private static final Set<String> ANNOTATIONS = Set.of(
            "$schema",
            "$comment",
            "$defs",
            "definitions",
            "title",
            "description",
            "default",
            "examples",
            "example",
            "deprecated",
            "readOnly",
            "writeOnly",
            "discriminator",
            "externalDocs",
            "contentMediaType",
            "contentEncoding");
    private static final Set<String> APPLICATORS = Set.of("$ref", "allOf", "anyOf", "oneOf");
    private static final Set<String> ASSERTIONS = Set.of(
            "type",
            "nullable",
            "enum",
            "const",
            "minLength",
            "maxLength",
            "pattern",
            "format",
            "minimum",
            "maximum",
            "exclusiveMinimum",
            "exclusiveMaximum",
            "multipleOf",
            "items",
            "minItems",
            "maxItems",
            "uniqueItems",
            "properties",
            "required",
            "additionalProperties",
            "propertyNames",
            "minProperties",
            "maxProperties");

    Optional<DefinitionNode> find(String keyword) {
        return Optional.ofNullable(entry.map().get(keyword));
    }

    Subschema at(DefinitionNode inner) {
        return new Subschema(inner, root, file, trail);
    }

    boolean asserts() {
        return entry.map().keySet().stream().anyMatch(ASSERTIONS::contains);
    }

    void reportUnknownKeywords() {
        entry.map().forEach((keyword, value) -> {
            // Further down, an id would change what references mean.
            boolean namesTheFile = entry.equals(root) && (keyword.equals("$id") || keyword.equals("id"));
            if (!namesTheFile
                    && !keyword.startsWith("x-")
                    && Stream.of(ANNOTATIONS, APPLICATORS, ASSERTIONS).noneMatch(known -> known.contains(keyword))) {
                value.report("Lamina cannot enforce the keyword " + Texts.quote(keyword)
                        + SpellingHints.hint(keyword, new TreeSet<>(ASSERTIONS)));
            }
        });
    }

    /** Returns the schema that a {@code $ref} in this schema points to, or nothing after a mistake. */
    Optional<Subschema> follow(DefinitionNode reference, SchemaFiles files) {
        Optional<String> text = reference.text();
        if (text.isEmpty()) {
            return Optional.empty();
        }
        String[] halves = text.get().split("#", 2);
        if (halves[0].matches("(?s)([A-Za-z][A-Za-z0-9+.-]+:|//).*")) {
            reference.report("only a file or a place in one can be referred to; nothing is fetched");
            return Optional.empty();
        }
        return reference
                .attempt(() -> halves[0].isEmpty()
                        ? file
                        : file.resolveSibling(decoded(halves[0])).normalize())
                .flatMap(path -> (halves[0].isEmpty() ? Optional.of(root) : files.load(path, reference))
                        .flatMap(top -> reference
                                .attempt(() -> within(top, halves.length > 1 ? decoded(halves[1]) : ""))
                                .flatMap(target -> enter(target, top, path, reference))));
    }

    private Optional<Subschema> enter(DefinitionNode target, DefinitionNode top, Path path, DefinitionNode reference) {
        if (trail.contains(target)) {
            reference.report("Lamina cannot enforce a $ref that refers back to itself");
            return Optional.empty();
        }
        return Optional.of(new Subschema(target, top, path, Lists.plus(trail, target)));
    }

    private static String decoded(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }

    private static DefinitionNode within(DefinitionNode top, String pointer) {
        if (!pointer.isEmpty() && !pointer.startsWith("/")) {
            throw new IllegalArgumentException("after the # must come a pointer such as /$defs/name");
        }
        DefinitionNode found = top;
        for (String token : Stream.of(pointer.split("/", -1)).skip(1).toList()) {
            String key = token.replace("~1", "/").replace("~0", "~");
            DefinitionNode next = found.content() instanceof DefinitionNode.Content.Mapping mapping
                    ? mapping.entries().get(key)
                    : found.content() instanceof DefinitionNode.Content.Sequence list && key.matches("[0-9]{1,9}")
                            ? list.entries().stream()
                                    .skip(Integer.parseInt(key))
                                    .findFirst()
                                    .orElse(null)
                            : null;
            if (next == null) {
                throw new IllegalArgumentException("there is nothing at " + Texts.quote(pointer));
            }
            found = next;
        }
        return found;
    }
}

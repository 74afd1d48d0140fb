package dev.lamina.internal.graph;

import dev.lamina.error.SpellingHints;
import dev.lamina.internal.keys.KeyedFields;
import dev.lamina.model.FieldPath;
import dev.lamina.resource.Resource;
import dev.lamina.resource.SoftDeleteRules;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.Texts;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Knows the types of the keys that references hold, which must be found before any resource is compiled. */
final class ReferenceKeys {
    /** Stands in for the key of a target that has a mistake, so that compilation can go on. */
    static final Shape UNKNOWN = Shape.builder().kinds(Set.of(Kind.STRING)).build();

    private final Map<String, Shape> ids = new LinkedHashMap<>();
    private final Map<String, Resource> resources = new HashMap<>();
    private final Function<Resource, Shape> draft;
    private boolean isDrafting;

    /** @param draft compiles a resource without reporting its mistakes */
    ReferenceKeys(Function<Resource, Shape> draft) {
        this.draft = draft;
    }

    /** Finds the type of the id of a resource and of each of its sub-resources. */
    void learn(Resource resource, String path) {
        Shape id = draftOf(resource).fields().get("id");
        ids.put(path, id != null && ResourceChecker.isIdShape(id) ? id : UNKNOWN);
        resources.put(path, resource);
        resource.resources().forEach(child -> learn(child, path + "." + child.name()));
    }

    Shape idOf(String resource, Consumer<String> mistake) {
        if (!ids.containsKey(resource)) {
            String hint = ids.keySet().stream()
                    .filter(path -> path.endsWith("." + resource))
                    .findFirst()
                    .map(path -> SpellingHints.hint(path, List.of(path)))
                    .orElseGet(() -> SpellingHints.hintOrChoices(resource, ids.keySet()));
            mistake.accept("unknown resource " + Texts.quote(resource) + hint);
        }
        return ids.getOrDefault(resource, UNKNOWN);
    }

    /** It is synchronized, because variants of a schema are compiled while requests run. */
    synchronized Shape keyOf(String resource, String name, Consumer<String> mistake) {
        Resource target = resources.get(resource);
        if (target == null || isDrafting) {
            return UNKNOWN;
        }
        if (target.softDeleteRules().filter(SoftDeleteRules::releasesUnique).isPresent()) {
            mistake.accept(resource
                    + " has releaseUnique, so its deleted items may share a value with the target; refer to the id");
            return UNKNOWN;
        }
        Map<String, Shape> fields = draftOf(target).fields();
        Shape field = fields.get(name);
        if (field == null) {
            mistake.accept("unknown field " + Texts.quote(name) + SpellingHints.hint(name, fields.keySet()));
            return UNKNOWN;
        }
        if (target.table().isEmpty() && KeyedFields.isStoredFor(field)) {
            mistake.accept(Texts.quote(name)
                    + " ignores case or is a decimal, so one value has several spellings; refer to the id");
            return UNKNOWN;
        }
        Shape key = Shape.builder()
                .kinds(field.scalarKind().stream().toList())
                .operand(field::operand)
                .serializer(field.serializer())
                .computation(field.computation())
                .build();
        Reference reference = field.reference();
        if (!field.is(Trait.UNIQUE)
                || field.is(Trait.HIDDEN)
                || field.is(Trait.CONFIDENTIAL)
                || !ResourceChecker.isKeyShape(key)
                || (reference != null && !reference.key().equals(FieldPath.ID))) {
            mistake.accept(Texts.quote(name) + " must be a unique string or integer field that all may see");
            return UNKNOWN;
        }
        return key;
    }

    private Shape draftOf(Resource resource) {
        isDrafting = true;
        try {
            return draft.apply(resource);
        } finally {
            isDrafting = false;
        }
    }
}

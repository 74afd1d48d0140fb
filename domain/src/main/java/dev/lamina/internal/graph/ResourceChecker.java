package dev.lamina.internal.graph;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.SpellingHints;
import dev.lamina.model.FieldPath;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Forms;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Index;
import dev.lamina.value.Kind;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Checks the settings of one resource against its compiled shape, and reports the mistakes. */
final class ResourceChecker {
    private static final String NAME = "[A-Za-z0-9][A-Za-z0-9_-]*";

    private final Resource resource;
    private final Shape shape;
    private final Location location;
    private final List<Mistake> mistakes;

    ResourceChecker(Resource resource, Shape shape, Location location, List<Mistake> mistakes) {
        this.resource = resource;
        this.shape = shape;
        this.location = location;
        this.mistakes = mistakes;
    }

    void check(boolean topLevel) {
        checkName(resource.name(), location);
        if (topLevel && resource.name().equals("graphql")) {
            report(location, "the name \"graphql\" is reserved");
        }
        resource.aliases().keySet().forEach(alias -> checkName(alias, location.at("aliases", alias)));
        resource.actions().forEach(action -> checkName(action.name(), location.at("actions", action.name())));
        if (resource.cacheControl()
                .filter(text -> !text.matches("[a-z-]+(=[0-9]+)?( *, *[a-z-]+(=[0-9]+)?)*"))
                .isPresent()) {
            report(location.at("cacheControl"), "expected directives such as \"public, max-age=60\"");
        }
        if (resource.maxLimit() < 1) {
            report(location.at("maxLimit"), "must be at least 1");
        } else if (resource.defaultLimit() < 1 || resource.defaultLimit() > resource.maxLimit()) {
            report(location.at("defaultLimit"), "must be from 1 to the maxLimit of " + resource.maxLimit());
        }
        if (!shape.kinds().equals(Set.of(Kind.OBJECT)) || shape.is(Trait.HIDDEN)) {
            report(shape.location(), "a resource's schema must be an object, or an allOf or anyOf of objects");
            return;
        }
        checkId();
        checkTable();
        resource.expires()
                .filter(field -> !shape.scalarKind(FieldPath.of(field)).equals(Optional.of(Kind.TIME))
                        || Forms.orAny(shape.member(field)).computation() != null)
                .ifPresent(field -> report(
                        location.at("expires"),
                        Texts.quote(field) + " is not a stored time field"
                                + (shape.fields().containsKey(field)
                                        ? ""
                                        : SpellingHints.hint(
                                                field, shape.fields().keySet()))));
        shape.fields().forEach((name, field) -> {
            if (name.startsWith("_")) {
                report(field.location(), "field names that start with \"_\" are reserved");
            }
        });
        for (Resource child : resource.resources()) {
            if (shape.fields().containsKey(child.name())) {
                report(location.at("resources", child.name()), "has the name of a field of " + resource.name());
            }
        }
        SchemaPosition.beneath(shape).forEach(this::check);
        resource.indexes().forEach(this::check);
    }

    private void checkName(String name, Location at) {
        nameFault(name).ifPresent(fault -> report(at, fault));
    }

    /** Returns why a text cannot be the name of a resource, an alias, an action or a relation. */
    static Optional<String> nameFault(String name) {
        if (name.startsWith("_")) {
            return Optional.of("names that start with \"_\" are reserved");
        }
        return name.matches(NAME)
                ? Optional.empty()
                : Optional.of(Texts.quote(name) + " is not a valid name; use ASCII letters, digits, \"_\" and \"-\"");
    }

    private void checkTable() {
        boolean isTable = resource.table().isPresent();
        for (SchemaPosition position : SchemaPosition.beneath(shape)) {
            if (position.shape().column().isPresent()
                    && (!isTable || position.repeated() || position.keys().size() > 1)) {
                report(
                        position.shape().location().at("column"),
                        "only a top-level field of a resource with \"table\" has a column");
            }
        }
        if (!resource.key().isEmpty()
                && (!isTable
                        || resource.key().size() < 2
                        || !Forms.orAny(shape.member("id")).isOnly(Kind.STRING))) {
            report(
                    location.at("key"),
                    "takes two or more fields of a \"table\", whose id is then a string; for one column, give the id a \"column\"");
        }
        for (String name : resource.key()) {
            Shape field = shape.fields().get(name);
            if (field == null
                    || name.equals("id")
                    || field.scalarKind().isEmpty()
                    || field.computation() != null
                    || field.is(Trait.HIDDEN)
                    || field.is(Trait.CONFIDENTIAL)) {
                report(
                        location.at("key"),
                        Texts.quote(name) + " is not a stored scalar field that all may see"
                                + (field == null
                                        ? SpellingHints.hint(
                                                name, shape.fields().keySet())
                                        : ""));
            }
        }
        if (isTable && (resource.hasSoftDelete() || resource.hasHistory() || shape.values() != null)) {
            report(
                    location.at("table"),
                    "an existing table cannot have softDelete, history, or fields that are not declared");
        }
        if (isTable && resource.indexes().stream().anyMatch(index -> !index.unique())) {
            report(location.at("indexes"), "Lamina adds no index to an existing table");
        }
    }

    private void checkId() {
        Shape id = shape.fields().get("id");
        if (id == null) {
            report(shape.location(), "needs an \"id\" field; \"id: id\" generates one");
        } else if (!isIdShape(id)) {
            report(
                    id.location(),
                    "an id must be a string, an integer, or the preset id, uuid or serial, and not nullable");
        } else if (id.is(Trait.HIDDEN) || id.is(Trait.RESTRICTED)) {
            report(id.location(), "an id cannot be hidden, or have roles, readWhere or writeWhere");
        }
    }

    static boolean isIdShape(Shape id) {
        return id.reference() == null && isKeyShape(id);
    }

    /** Tells whether the values are stored strings or stored integers, and never null. */
    static boolean isKeyShape(Shape id) {
        if (id.serializer() != null || id.computation() != null) {
            return false;
        }
        if (!id.kinds().equals(Set.of(Kind.NUMBER))) {
            return id.kinds().equals(Set.of(Kind.STRING));
        }
        try {
            id.operand(Value.of(0.5));
            return false;
        } catch (InvalidValueException takesIntegersOnly) {
            return true;
        }
    }

    private void check(SchemaPosition position) {
        Shape field = position.shape();
        for (Trait trait : List.of(Trait.FILTERABLE, Trait.SORTABLE, Trait.UNIQUE)) {
            if (field.is(trait) && (trait == Trait.UNIQUE || !field.is(Trait.PRESET))) {
                String key = trait.name().toLowerCase(Locale.ROOT);
                obstacle(position, trait)
                        .ifPresent(why -> report(field.location().at(key), "cannot be " + key + ": " + why));
            }
        }
        if (field.is(Trait.SEARCHABLE)) {
            searchObstacle(position)
                    .ifPresent(why -> report(field.location().at("searchable"), "cannot be searchable: " + why));
        }
        if (field.is(Trait.IGNORES_CASE)) {
            caseObstacle(position)
                    .ifPresent(why -> report(field.location().at("ignoreCase"), "cannot ignore case: " + why));
        }
        Reference reference = field.reference();
        if (reference != null
                && reference.onDelete() == OnDelete.UNSET
                && field.is(Trait.REQUIRED)
                && !field.allows(Kind.NULL)) {
            report(field.location().at("onDelete"), "a required reference must be nullable to be unset");
        }
    }

    private Optional<String> searchObstacle(SchemaPosition position) {
        return position.addressable() && !position.keys().isEmpty()
                ? obstacle(position, Trait.FILTERABLE)
                : Optional.of("it is in a dict or an array of arrays");
    }

    private Optional<String> caseObstacle(SchemaPosition position) {
        if (resource.table().isPresent()) {
            return Optional.of(
                    "in an existing table, the column decides; use citext in PostgreSQL, or COLLATE NOCASE in SQLite");
        }
        return position.keys().equals(FieldPath.ID.keys()) || position.shape().reference() != null
                ? Optional.of("ids and references are compared exactly; use a unique field beside the id")
                : Optional.empty();
    }

    private Optional<String> obstacle(SchemaPosition position, Trait trait) {
        if (position.hidden() && trait != Trait.UNIQUE) {
            return Optional.of("it is hidden");
        }
        if (position.shape().computation() != null) {
            return Optional.of("it is computed");
        }

        if (position.shape().is(Trait.DECIMAL)
                && resource.table().isEmpty()
                && position.keys().equals(FieldPath.ID.keys())) {
            return Optional.of("an id is compared as it is written, and not as a decimal");
        }
        if (trait == Trait.FILTERABLE) {
            return Optional.empty();
        }
        if (position.repeated() || shape.scalarKind(position.path()).isEmpty()) {
            return Optional.of("that is allowed only on a string, number, boolean or time outside arrays and dicts");
        }
        return Optional.empty();
    }

    private void check(Index index) {
        Location at = location.at("indexes", Integer.toString(resource.indexes().indexOf(index)));
        if (index.keys().isEmpty() || index.keys().getFirst().path().equals(FieldPath.ID)) {
            report(at, "an index needs a first field other than the id");
        }
        if (index.keys().stream().map(SortKey::path).distinct().count()
                < index.keys().size()) {
            report(at, "names a field twice");
        }
        List<String> scalars = SchemaPosition.beneath(shape).stream()
                .filter(position -> !position.repeated() && position.shape().computation() == null)
                .map(SchemaPosition::path)
                .filter(path -> shape.scalarKind(path).isPresent())
                .map(FieldPath::toString)
                .toList();
        for (SortKey key : index.keys()) {
            String path = key.path().toString();
            if (!scalars.contains(path) && !key.path().equals(FieldPath.ID)) {
                report(
                        at,
                        Texts.quote(path) + " is not a stored string, number, boolean or time field"
                                + SpellingHints.hint(path, scalars));
            }
        }
    }

    private void report(Location at, String message) {
        mistakes.add(new Mistake(at, message));
    }
}

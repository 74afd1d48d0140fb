package dev.lamina.internal.graph;

import dev.lamina.ApiOutline;
import dev.lamina.internal.Lists;
import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.model.FieldPath;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Validator;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Represents one compiled resource in the graph. */
public final class ResourceNode {

    private final Map<String, ApiOutline.Operation> operations;
    private final Resource definition;
    private final @Nullable ResourceNode parent;
    private final Validator validator;
    private final @Nullable FieldConditions fieldConditions;
    private final Map<String, Relation> relations = new LinkedHashMap<>();
    private final Shape shape;
    private final Map<FieldPath, FieldPath> renamedFields;
    private final DerivedValues derived;
    private final StoredForm form;
    private Layout layout;
    private final Map<String, ResourceNode> children = new LinkedHashMap<>();
    private final List<ReferenceLink> incoming = new ArrayList<>();

    ResourceNode(
            Resource definition,
            @Nullable ResourceNode parent,
            Validator validator,
            Layout layout,
            Map<String, ApiOutline.Operation> operations,
            @Nullable FieldConditions fieldConditions) {
        this.fieldConditions = fieldConditions;
        this.operations = operations;
        this.definition = definition;
        this.parent = parent;
        this.validator = validator;
        this.shape = layout.shape();
        this.derived = isSystemResource() ? DerivedValues.NONE : new DerivedValues(layout);
        this.form = derived.addTo(validator.form());
        this.renamedFields = form.renamedFields();
        this.layout = derived.addTo(definition
                .softDeleteRules()
                .map(rules -> IndexPlanner.forSoftDelete(layout, rules))
                .orElse(layout));

        if (parent != null) {
            parent.children.put(definition.name(), this);
        }
    }

    /** Returns the dotted path of the resource, such as {@code users.posts}. */
    public String path() {
        return layout.name();
    }

    /** Returns the paths under which the resource's items may still be stored, because it or an ancestor was renamed. */
    public List<String> formerPaths() {
        List<String> prefixes = parent == null
                ? List.of("")
                : Lists.plus(parent.formerPaths(), parent.path()).stream()
                        .map(path -> path + ".")
                        .toList();
        return Lists.plus(definition.formerNames(), definition.name()).stream()
                .flatMap(name ->
                        name.contains(".") ? Stream.of(name) : prefixes.stream().map(prefix -> prefix + name))
                .filter(path -> !path.equals(path()))
                .distinct()
                .toList();
    }

    /** Returns the path of each renamed field, by its former path. */
    public Map<FieldPath, FieldPath> renamedFields() {
        return renamedFields;
    }

    public Resource definition() {
        return definition;
    }

    public @Nullable ResourceNode parent() {
        return parent;
    }

    /** Returns the field that holds the parent's id. Only a sub-resource has one. */
    public String parentField() {
        return definition.parent().orElseThrow();
    }

    /** Returns the parent's id in a document of a sub-resource, or null. */
    public Value parentIdIn(ObjectValue document) {
        return Objects.requireNonNullElse(document.find(parentField()), NullValue.NULL);
    }

    public Validator validator() {
        return validator;
    }

    public DerivedValues derived() {
        return derived;
    }

    /** Returns the form of the schema, with the steps that store the {@link #derived} values. */
    public StoredForm form() {
        return form;
    }

    public Layout layout() {
        return layout;
    }

    /** Returns the shape of the schema. That of the {@link #layout} may have Lamina's own members too. */
    public Shape shape() {
        return shape;
    }

    public Map<String, ResourceNode> children() {
        return Collections.unmodifiableMap(children);
    }

    /** Returns the sub-resources and the inverse relations by name. */
    public Map<String, Relation> relations() {
        return Collections.unmodifiableMap(relations);
    }

    /** Returns the relations that the caller may follow. */
    public Map<String, Relation> visibleRelations() {
        Map<String, Relation> visible = new LinkedHashMap<>(relations);
        visible.values().removeIf(Relation::isHidden);
        return visible;
    }

    /** Returns null unless the caller's access to some field depends on the item. */
    public @Nullable FieldConditions fieldConditions() {
        return fieldConditions;
    }

    /** Returns the schema with every field that the caller may see or write in some item. */
    public Validator widestValidator() {
        return fieldConditions == null ? validator : fieldConditions.widest();
    }

    public Shape widestShape() {
        return fieldConditions == null ? shape() : fieldConditions.widest().shape();
    }

    /** Returns the references to this resource, except those with {@code onDelete: ignore}. */
    public List<ReferenceLink> incoming() {
        return Collections.unmodifiableList(incoming);
    }

    public Map<String, ApiOutline.Operation> operations() {
        return operations;
    }

    /** Tells whether it is one of the {@link SystemResources}. */
    public boolean isSystemResource() {
        return definition.name().startsWith("_");
    }

    public boolean allows(Mode mode) {
        return definition.modes().contains(mode);
    }

    public Optional<String> storageUrl() {
        return definition.storage().or(() -> parent == null ? Optional.empty() : parent.storageUrl());
    }

    void addRelation(Relation relation) {
        relations.put(relation.name(), relation);
    }

    /** Gives the layout a shape that has more of Lamina's own members. */
    void storeAs(Shape stored) {
        layout = new Layout(layout.name(), stored, layout.indexes(), layout.collection(), layout.table());
    }

    void addIndexes(List<Index> more) {
        layout = layout.indexes(Lists.concat(layout.indexes(), derived.onKeys(more)).stream()
                .distinct()
                .toList());
    }

    void addIncoming(ReferenceLink link) {
        incoming.add(link);
    }

    @Override
    public String toString() {
        return path();
    }
}

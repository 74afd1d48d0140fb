package dev.lamina.internal.graph;

import dev.lamina.error.Issues;
import dev.lamina.error.Location;
import dev.lamina.model.FieldPath;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Conversion;
import dev.lamina.shape.Schema;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.SchemaPurpose;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.shape.Validator;
import dev.lamina.shape.WriteInput;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Defines the resources in which Lamina keeps its own records. They are ordinary nodes, so they are stored, swept and
 * copied like a user's resources.
 */
public final class SystemResources {
    public static final String HISTORY = "_history";
    public static final String UPLOADS = "_uploads";
    public static final String ANSWERS = "_answers";

    /** Accepts every document, because only Lamina writes to these resources. */
    private record Unchecked(Shape shape) implements Schema, Validator {
        @Override
        public Validator compile(SchemaContext context, Location location) {
            return this;
        }

        @Override
        public Schema withBlob() {
            throw new UnsupportedOperationException("a system resource has no blob");
        }

        @Override
        public ObjectValue validate(WriteInput change, Issues issues) {
            return change.sent();
        }

        @Override
        public ObjectValue touch(ObjectValue document, Instant now) {
            return document;
        }

        @Override
        public ObjectValue describe(SchemaPurpose purpose, Set<String> supplied) {
            return ObjectValue.of("type", "object");
        }

        @Override
        public StoredForm form() {
            return StoredForm.ANY;
        }

        @Override
        public ObjectValue convert(ObjectValue stored, Conversion conversion, Issues issues) {
            return stored;
        }

        @Override
        public Validator concealing(StoredForm removed) {
            return this;
        }
    }

    private SystemResources() {}

    /** Returns the path of the resource whose history or uploads a system resource holds. */
    public static String ownerOf(ResourceNode node) {
        return node.path().substring(0, node.path().lastIndexOf('.'));
    }

    public static boolean isHistory(ResourceNode node) {
        return node.definition().name().equals(HISTORY);
    }

    /** Returns the resource that holds the versions of another resource's items. */
    public static ResourceNode history(ResourceNode of) {
        Shape shape = version(of.layout().idKind(), of.shape());
        FieldConditions conditions = of.fieldConditions();

        Resource resource = Resource.of(HISTORY, new Unchecked(shape))
                .maxLimit(of.definition().maxLimit())
                .defaultLimit(of.definition().defaultLimit())
                .total(of.definition().total());
        ResourceNode history = node(
                of.path() + "." + HISTORY,
                of.storageUrl().map(resource::storage).orElse(resource),
                shape,
                "of",
                conditions == null
                        ? null
                        : conditions.enclosed(
                                item -> new Unchecked(version(of.layout().idKind(), item.shape()))));
        if (!of.derived().keys().isEmpty()) {
            history.storeAs(version(of.layout().idKind(), of.layout().shape()));
        }
        return history;
    }

    /** Returns the layout, without indexes, of the versions of a resource that is no longer declared. */
    public static Layout history(String path, Kind id) {
        return new Layout(path + "." + HISTORY, version(id, Shape.ANY), List.of(), Optional.empty());
    }

    private static Shape version(Kind id, Shape item) {
        return object().field("of", scalar(id, Trait.HIDDEN))
                .field("version", scalar(Kind.NUMBER))
                .field("at", scalar(Kind.TIME))
                .field("by", Shape.ANY)
                .field("deleted", scalar(Kind.BOOLEAN))
                .field("item", item)
                .build();
    }

    /** Returns the resource that records the blobs which belong to no item. */
    public static ResourceNode uploads(ResourceNode of) {
        Shape shape = object().field("of", scalar(of.layout().idKind()))
                .field("length", scalar(Kind.NUMBER))
                .field("type", scalar(Kind.STRING))
                .field("until", scalar(Kind.TIME))
                .build();
        Resource resource = Resource.of(UPLOADS, new Unchecked(shape));
        return node(
                of.path() + "." + UPLOADS,
                of.storageUrl().map(resource::storage).orElse(resource),
                shape,
                "until",
                null);
    }

    /** Returns the resource that holds the answers to requests with an idempotency key. */
    static ResourceNode answers() {
        Shape shape = object().field("until", scalar(Kind.TIME))
                .field("request", scalar(Kind.STRING))
                .field("answer", scalar(Kind.STRING))
                .build();
        return node(ANSWERS, Resource.of(ANSWERS, new Unchecked(shape)).expires("until"), shape, "until", null);
    }

    private static ResourceNode node(
            String path, Resource resource, Shape shape, String indexed, @Nullable FieldConditions conditions) {
        Index index = new Index(List.of(SortKey.ascending(FieldPath.of(indexed))), false);
        return new ResourceNode(
                resource,
                null,
                new Unchecked(shape),
                new Layout(path, shape, List.of(index), Optional.empty()),
                Map.of(),
                conditions);
    }

    private static Shape.Builder object() {
        return Shape.builder().kinds(Set.of(Kind.OBJECT)).field("id", scalar(Kind.STRING, Trait.HIDDEN));
    }

    private static Shape scalar(Kind kind, Trait... traits) {
        return Shape.builder().kinds(Set.of(kind)).traits(List.of(traits)).build();
    }
}

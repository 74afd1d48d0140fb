package dev.lamina.http.internal.route;

import dev.lamina.Endpoint;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.internal.message.PercentCoding;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;

/** Represents what the path of a request refers to. {@link ServerRoute} and {@link ResourceRoute} describe each kind. */
public sealed interface Route permits ServerRoute, Route.PageFile, Route.InResource {
    /** Returns a path such as {@code /users/{id}/posts}. The number of templates is fixed, so they can label metrics. */
    String template();

    /** Returns the methods that are turned on, as the {@code Allow} header lists them. */
    List<String> methods();

    default boolean isOn(HttpFeatures features, Authentication authentication) {
        return true;
    }

    /** Represents a script, style sheet or image of the data browser or of Swagger UI. */
    record PageFile(ServerRoute page, String name) implements Route {
        @Override
        public String template() {
            return page.template();
        }

        @Override
        public List<String> methods() {
            return page.methods();
        }

        @Override
        public boolean isOn(HttpFeatures features, Authentication authentication) {
            return page.isOn(features, authentication);
        }
    }

    /** Represents a route that starts with the path of a resource. */
    sealed interface InResource extends Route {
        Items items();

        ResourceRoute descriptor();

        default Endpoint endpoint() {
            return items().endpoint();
        }

        @Override
        default String template() {
            return "/" + endpoint().path().replace(".", "/{id}/") + descriptor().template();
        }

        @Override
        default List<String> methods() {
            return descriptor().methods(endpoint().definition());
        }
    }

    /** @param upload the key of a resumable upload */
    record Blob(Items items, String id, Optional<String> upload) implements InResource {
        @Override
        public ResourceRoute descriptor() {
            return upload.isPresent() ? ResourceRoute.UPLOAD : ResourceRoute.BLOB;
        }
    }

    record Schema(Items items) implements InResource {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.SCHEMA;
        }
    }

    /** Represents a route that reads or writes the documents of a resource. */
    sealed interface OfDocuments extends InResource {
        /** Returns the resource whose documents the answer has. */
        default Endpoint shown() {
            return endpoint();
        }
    }

    /** @param path the percent-encoded path of the collection */
    record Items(Endpoint endpoint, String path) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.COLLECTION;
        }

        @Override
        public Items items() {
            return this;
        }

        /** An id that is also an alias, an action or a route such as {@code _schema} gets its first character encoded, to tell them apart. */
        public String pathOf(Value id) {
            String text = PercentCoding.segment(id, false);
            return path + "/"
                    + PercentCoding.segment(
                            id,
                            endpoint.definition().aliases().containsKey(text)
                                    || hasAction(text, false)
                                    || text.equals("_schema")
                                    || ResourceRoute.AGGREGATE.matches(endpoint.definition(), text)
                                    || ResourceRoute.DELETED.matches(endpoint.definition(), text));
        }

        boolean hasAction(String name, boolean onItem) {
            return endpoint.definition().actions().stream()
                    .anyMatch(action -> action.name().equals(name) && action.onItem() == onItem);
        }
    }

    record Alias(Items items, String name) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.ALIAS;
        }

        @Override
        public String template() {
            return items.template() + descriptor().template(name);
        }
    }

    record Item(Items items, String id) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.ITEM;
        }
    }

    record Field(Items items, String id, String name) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.FIELD;
        }
    }

    /** @param shown the resource that holds the reference */
    record Related(Items items, String id, String name, Endpoint shown) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.RELATED;
        }

        @Override
        public String template() {
            return items.template() + descriptor().template(name);
        }

        @Override
        public List<String> methods() {
            return descriptor().methods(shown.definition());
        }
    }

    record Restore(Items items, String id) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.RESTORE;
        }
    }

    record Deleted(Items items) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.DELETED;
        }
    }

    record Aggregate(Items items) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.AGGREGATE;
        }
    }

    record Purge(Items items, String id) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.PURGE;
        }
    }

    record History(Items items, String id) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return ResourceRoute.HISTORY;
        }
    }

    record Action(Items items, Optional<String> id, String name) implements OfDocuments {
        @Override
        public ResourceRoute descriptor() {
            return id.isPresent() ? ResourceRoute.ITEM_ACTION : ResourceRoute.COLLECTION_ACTION;
        }

        @Override
        public String template() {
            return items.template() + descriptor().template(name);
        }
    }
}

package dev.lamina.testkit;

import static java.util.Objects.requireNonNull;

import dev.lamina.Api;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.ReferenceType;
import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Holds random people, tags, posts and comments that refer to each other, and embeds them as an anonymous caller sees
 * them. It is the reference for relations, and shares no code with the product's joins.
 */
final class RandomGraph {
    /**
     * Describes a relation.
     *
     * @param name its path in an item, which may go through an array of objects
     * @param reference for a relation to many items, the path of the reference in those items
     */
    record Edge(String name, String target, boolean isToMany, Optional<String> reference) {
        static Edge one(String name, String target) {
            return new Edge(name, target, false, Optional.empty());
        }

        static Edge inverse(String name, String target, String reference) {
            return new Edge(name, target, true, Optional.of(reference));
        }
    }

    static final String COMMENTS = "posts.comments";
    static final List<String> RESOURCES = List.of("people", "tags", "posts", COMMENTS);
    static final List<String> TEXTS = List.of("a", "b", "B", "é");
    static final Map<String, List<Edge>> EDGES = Map.of(
            "people",
            List.of(
                    Edge.one("boss", "people"),
                    Edge.inverse("reports", "people", "boss"),
                    Edge.inverse("posts", "posts", "author"),
                    Edge.inverse("comments", COMMENTS, "by")),
            "tags",
            List.of(
                    Edge.one("owner", "people"),
                    Edge.inverse("posts", "posts", "tags"),
                    Edge.inverse("lined", "posts", "lines.tag"),
                    Edge.inverse("led", "posts", "lead")),
            "posts",
            List.of(
                    Edge.one("author", "people"),
                    Edge.one("lead", "tags"),
                    Edge.one("pinned", COMMENTS),
                    new Edge("tags", "tags", true, Optional.empty()),
                    Edge.one("lines.tag", "tags"),
                    Edge.inverse("comments", COMMENTS, "post")),
            COMMENTS,
            List.of(Edge.one("post", "posts"), Edge.one("by", "people")));

    private static final int ITEMS = 9;

    private final RandomValues random;
    private final Map<String, Map<Value, ObjectValue>> items = new HashMap<>();
    private final Map<List<Object>, ObjectValue> embedded = new HashMap<>();

    RandomGraph(RandomValues random) {
        this.random = random;
    }

    /** @param placed changes a resource, for instance to give it a store or a table */
    static List<Resource> resources(UnaryOperator<Resource> placed) {
        ReferenceType person = Types.reference("people").onDelete(OnDelete.IGNORE);
        ReferenceType tag = Types.reference("tags").onDelete(OnDelete.IGNORE);
        Resource comments = Resource.of(
                        "comments",
                        item(Types.string())
                                .field("post", Types.reference("posts").onDelete(OnDelete.IGNORE))
                                .field("by", person.inverse("comments")))
                .parent("post")
                .allModes()
                .access(AccessRule.anyone().where("{n: {$ne: 3}}"));
        return List.of(
                placed.apply(Resource.of("people", item(Types.string()).field("boss", person.inverse("reports")))
                        .softDelete()
                        .access(
                                AccessRule.anyone(Mode.READ).where("{n: {$ne: 0}}"),
                                AccessRule.anyone(Mode.LIST).where("{n: {$ne: 1}}"))),
                placed.apply(Resource.of("tags", item(Types.integer()).field("owner", person))
                        .access(AccessRule.anyone().where("{text: {$ne: \"é\"}}"))),
                placed.apply(Resource.of(
                                "posts",
                                item(Types.string())
                                        .field("author", person.inverse("posts"))
                                        .field("lead", tag.inverse("led"))
                                        .field(
                                                "pinned",
                                                Types.reference(COMMENTS).onDelete(OnDelete.IGNORE))
                                        .field("tags", Types.array(tag.inverse("posts")))
                                        .field(
                                                "lines",
                                                Types.array(Types.object()
                                                        .field(
                                                                "n",
                                                                Types.integer().filterable())
                                                        .field("tag", tag.inverse("lined")))))
                        .access(
                                AccessRule.anyone().where("{author.n: {$lt: 3}}"),
                                AccessRule.anyone(Mode.LIST).where("{n: {$gte: 1}}"),
                                AccessRule.anyone(Mode.READ).where("{comments.n: 3}"))
                        .resource(placed.apply(comments))));
    }

    private static ObjectType item(Type<?> id) {
        return Types.object()
                .field("id", id.filterable().sortable())
                .field("n", Types.integer().filterable().sortable())
                .field("text", Types.string().filterable().sortable());
    }

    /** Creates the items, links them, and then deletes some, which leaves references to missing items. */
    void fill(Api api) {
        for (String resource : RESOURCES) {
            for (int i = 0; i < ITEMS; i++) {
                ObjectValue item =
                        sparse("n", random.below(4), "text", random.pick(TEXTS)).with("id", id(resource, i));
                api.resource(resource)
                        .as(Caller.SYSTEM)
                        .create(resource.equals(COMMENTS) ? item.with("post", anyId("posts")) : item);
            }
        }
        for (String resource : RESOURCES) {
            Map<Value, ObjectValue> stored = new LinkedHashMap<>();
            for (int i = 0; i < ITEMS; i++) {
                stored.put(
                        id(resource, i),
                        api.resource(resource)
                                .as(Caller.SYSTEM)
                                .patch(id(resource, i), new Patch.Fields(references(resource)), Options.options())
                                .document());
            }
            items.put(resource, stored);
        }
        for (String resource : RESOURCES) {
            Value id = anyId(resource);
            api.resource(resource).as(Caller.SYSTEM).delete(id, Options.options());
            forget(resource, id);
        }
    }

    void forget(String resource, Value id) {
        stored(resource).remove(id);
        embedded.clear();
    }

    private ObjectValue references(String resource) {
        return switch (resource) {
            case "people" -> sparse("boss", anyId("people"));
            case "tags" -> sparse("owner", anyId("people"));
            case "posts" ->
                sparse(
                        "author",
                        anyId("people"),
                        "lead",
                        anyId("tags"),
                        "pinned",
                        anyId(COMMENTS),
                        "tags",
                        random.some(0, 3, () -> anyId("tags")),
                        "lines",
                        random.some(0, 3, () -> sparse("n", random.below(4), "tag", anyId("tags"))));
            default -> sparse("by", anyId("people"));
        };
    }

    /** Returns an object with most of these keys and values. */
    private ObjectValue sparse(Object... keysAndValues) {
        ObjectValue object = ObjectValue.EMPTY;
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object = random.oneIn(6) ? object : object.with(keysAndValues[i].toString(), keysAndValues[i + 1]);
        }
        return object;
    }

    Value anyId(String resource) {
        return id(resource, random.below(ITEMS));
    }

    private static Value id(String resource, int number) {
        return resource.equals("tags") ? Value.of(number) : Value.of("k" + number);
    }

    Map<Value, ObjectValue> stored(String resource) {
        return requireNonNull(items.get(resource));
    }

    /** Tells whether the access rules let the caller see an item in a mode. */
    boolean allows(Mode mode, String resource, ObjectValue item) {
        return switch (resource) {
            case "people" -> !has(item, "n", mode == Mode.READ ? 0 : 1);
            case "tags" -> !has(item, "text", "é");
            case "posts" -> {
                ObjectValue author = stored("people").get(item.find("author"));
                yield (author != null && author.has("n") && !has(author, "n", 3))
                        || (mode == Mode.LIST
                                ? item.has("n") && !has(item, "n", 0)
                                : stored(COMMENTS).values().stream()
                                        .anyMatch(comment ->
                                                has(comment, "post", item.get("id")) && has(comment, "n", 3)));
            }
            default -> !has(item, "n", 3);
        };
    }

    /** Tells whether the caller can reach an item, which for a comment includes reading its post. */
    boolean isVisible(Mode mode, String resource, ObjectValue item) {
        ObjectValue post = stored("posts").get(item.find("post"));
        return allows(mode, resource, item)
                && (!resource.equals(COMMENTS) || (post != null && allows(Mode.READ, "posts", post)));
    }

    private static boolean has(ObjectValue item, String field, Object value) {
        return Value.from(value).equals(item.find(field));
    }

    /** Returns the visible items that refer to an item. */
    List<ObjectValue> referrers(Edge edge, ObjectValue item) {
        Filter refers = Filter.equal(edge.reference().orElseThrow(), item.get("id"));
        return stored(edge.target()).values().stream()
                .filter(other ->
                        ReferenceEvaluator.matches(refers, other) && isVisible(Mode.LIST, edge.target(), other))
                .toList();
    }

    /** Returns the item with its related items embedded, to a depth. A relation to many items is absent when it is empty. */
    ObjectValue embed(String resource, ObjectValue item, int depth) {
        List<Object> key = List.of(resource, item.get("id"), depth);
        ObjectValue result = depth == 0 ? item : embedded.get(key);
        if (result != null) {
            return result;
        }
        result = item;
        for (Edge edge : requireNonNull(EDGES.get(resource))) {
            if (edge.reference().isEmpty()) {
                result = replaceReferences(result, FieldPath.of(edge.name()).keys(), edge.target(), depth - 1)
                        .asObject();
            } else if (!referrers(edge, item).isEmpty()) {
                result = result.with(
                        edge.name(),
                        referrers(edge, item).stream()
                                .map(other -> embed(edge.target(), other, depth - 1))
                                .toList());
            }
        }
        embedded.put(key, result);
        return result;
    }

    private Value replaceReferences(Value value, List<String> keys, String target, int depth) {
        if (value instanceof ListValue list) {
            return list.map(element -> replaceReferences(element, keys, target, depth));
        }
        if (!keys.isEmpty()) {
            return value.asObject()
                    .map((key, member) -> key.equals(keys.getFirst())
                            ? replaceReferences(member, keys.subList(1, keys.size()), target, depth)
                            : member);
        }
        ObjectValue found = stored(target).get(value);
        return found != null && isVisible(Mode.READ, target, found) ? embed(target, found, depth) : NullValue.NULL;
    }
}

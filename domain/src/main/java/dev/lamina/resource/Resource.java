package dev.lamina.resource;

import dev.lamina.Internal;
import dev.lamina.call.Options;
import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Schema;
import dev.lamina.storage.Index;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Defines a resource. It is immutable, so each setter returns a changed copy. It is checked when an API is opened. */
public final class Resource {
    private final String name;
    private final Schema schema;
    private Set<Mode> modes = Set.copyOf(EnumSet.complementOf(EnumSet.of(Mode.CLEAR)));
    private List<Resource> resources = List.of();
    private Optional<String> parent = Optional.empty();
    private Map<String, Options> aliases = Map.of();
    private OptionalInt defaultLimit = OptionalInt.empty();
    private int maxLimit = 1000;
    private Total total = Total.OPT_IN;
    private List<Index> indexes = List.of();
    private List<Middleware> middleware = List.of();
    private Optional<String> storage = Optional.empty();

    private Optional<String> collection = Optional.empty();

    private Optional<List<AccessRule>> access = Optional.empty();
    private Optional<String> table = Optional.empty();
    private List<String> key = List.of();
    private Optional<BlobRules> blob = Optional.empty();
    private boolean softDelete;
    private Optional<SoftDeleteRules> softDeleteRules = Optional.empty();
    private List<String> formerNames = List.of();
    private boolean history;
    private boolean aggregates;
    private Optional<String> expires = Optional.empty();
    private Optional<String> cacheControl = Optional.empty();
    private List<Action> actions = List.of();

    private Resource(String name, Schema schema) {
        this.name = name;
        this.schema = schema;
    }

    /** @param schema an object with an {@code id} field, or an allOf or anyOf of objects */
    public static Resource of(String name, Schema schema) {
        return new Resource(name, schema);
    }

    public String name() {
        return name;
    }

    @Internal
    public Schema schema() {
        return schema;
    }

    @Internal
    public Set<Mode> modes() {
        return modes;
    }

    /** Sets what callers may do. The default is every mode but clear. */
    public Resource modes(Mode first, Mode... more) {
        return modes(EnumSet.of(first, more));
    }

    public Resource modes(Set<Mode> allowed) {
        return edit(copy -> copy.modes = Set.copyOf(allowed));
    }

    public Resource allModes() {
        return modes(EnumSet.allOf(Mode.class));
    }

    @Internal
    public List<Resource> resources() {
        return resources;
    }

    /** Adds a sub-resource, which must name its {@link #parent(String) parent field}. */
    public Resource resource(Resource child) {
        return edit(copy -> copy.resources = Lists.plus(resources, child));
    }

    @Internal
    public Optional<String> parent() {
        return parent;
    }

    /** Sets the field of this sub-resource that holds its parent's id. */
    public Resource parent(String field) {
        return edit(copy -> copy.parent = Optional.of(field));
    }

    @Internal
    public Map<String, Options> aliases() {
        return aliases;
    }

    /**
     * Adds a stored list query. An item must match both its filter and the caller's, and the caller's other options
     * take precedence.
     */
    public Resource alias(String alias, Options options) {
        Map<String, Options> more = new LinkedHashMap<>(aliases);
        more.put(alias, options);
        return edit(copy -> copy.aliases = Collections.unmodifiableMap(more));
    }

    @Internal
    public int defaultLimit() {
        return defaultLimit.orElse(Math.min(20, maxLimit));
    }

    /** Sets the page size for a list that gives no limit. The default is 20, or the maximum if that is less. */
    public Resource defaultLimit(int items) {
        return edit(copy -> copy.defaultLimit = OptionalInt.of(items));
    }

    @Internal
    public int maxLimit() {
        return maxLimit;
    }

    /** Sets the largest page size that a list may ask for. The default is 1000. */
    public Resource maxLimit(int items) {
        return edit(copy -> copy.maxLimit = items);
    }

    @Internal
    public Total total() {
        return total;
    }

    public Resource total(Total when) {
        return edit(copy -> copy.total = when);
    }

    @Internal
    public List<Index> indexes() {
        return indexes;
    }

    /** Adds a compound index. Each key is a dotted path, with {@code -} before it for descending. */
    public Resource index(String... keys) {
        return index(keys, false);
    }

    private Resource index(String[] keys, boolean unique) {
        List<SortKey> parsed = Stream.of(keys)
                .map(key -> new SortKey(FieldPath.of(key.replaceFirst("^-", "")), key.startsWith("-")))
                .toList();
        return edit(copy -> copy.indexes = Lists.plus(indexes, new Index(parsed, unique)));
    }

    /** Adds a unique index, so that no two items have the same values in all of these fields. */
    public Resource unique(String... keys) {
        return index(keys, true);
    }

    @Internal
    public List<Middleware> middleware() {
        return middleware;
    }

    /** Adds middleware. The first added is the outermost. */
    public Resource use(Middleware added) {
        return edit(copy -> copy.middleware = Lists.plus(middleware, added));
    }

    @Internal
    public Optional<String> storage() {
        return storage;
    }

    /** Sets the URL of a store of its own, which its sub-resources share unless they name theirs. */
    public Resource storage(String url) {
        return edit(copy -> copy.storage = Optional.of(url));
    }

    @Internal
    public Optional<String> collection() {
        return collection;
    }

    /**
     * Sets the name of its MongoDB collection, which may already exist. The default is its path. Other stores ignore
     * this.
     */
    public Resource collection(String existing) {
        return edit(copy -> copy.collection = Optional.of(existing));
    }

    @Internal
    public Optional<String> table() {
        return table;
    }

    /** Serves it from an existing SQL table or view, in which each top-level field has a column. */
    public Resource table(String existing) {
        return edit(copy -> copy.table = Optional.of(existing));
    }

    @Internal
    public List<String> key() {
        return key;
    }

    /** Sets the fields of a table's composite key. The id is then their values, with commas between. */
    public Resource key(List<String> fields) {
        return edit(copy -> copy.key = List.copyOf(fields));
    }

    @Internal
    public Optional<BlobRules> blob() {
        return blob;
    }

    /** Gives each item a blob, and the read-only field {@code blob} with its size, its type and its SHA-256. */
    public Resource blob(BlobRules rules) {
        return edit(copy -> copy.blob = Optional.of(rules));
    }

    /** Returns the access rules, or nothing when anyone may do everything that the modes allow. */
    @Internal
    public Optional<List<AccessRule>> access() {
        return access;
    }

    /** Sets its access rules. What none of them grants is denied. */
    public Resource access(AccessRule first, AccessRule... more) {
        return access(Stream.concat(Stream.of(first), Stream.of(more)).toList());
    }

    public Resource access(List<AccessRule> rules) {
        return edit(copy -> copy.access = Optional.of(List.copyOf(rules)));
    }

    @Internal
    public boolean hasSoftDelete() {
        return softDelete;
    }

    /** Makes a delete only hide an item, so that it can be restored. */
    public Resource softDelete() {
        return edit(copy -> copy.softDelete = true);
    }

    /** Makes a delete only hide an item, and lets callers who may delete list and purge the deleted items. */
    public Resource softDelete(SoftDeleteRules rules) {
        return softDelete().edit(copy -> copy.softDeleteRules = Optional.of(rules));
    }

    @Internal
    public Optional<SoftDeleteRules> softDeleteRules() {
        return softDeleteRules;
    }

    @Internal
    public List<String> formerNames() {
        return formerNames;
    }

    /**
     * Names a resource that this one replaces, so that a migration moves its items here. The name is that of a resource beside
     * this one, or a dotted path from the top. It may be called for several.
     */
    public Resource was(String formerName) {
        return edit(copy -> copy.formerNames = Lists.plus(formerNames, formerName));
    }

    @Internal
    public boolean hasHistory() {
        return history;
    }

    /** Keeps each version of an item for as long as the item exists. */
    public Resource history() {
        return edit(copy -> copy.history = true);
    }

    @Internal
    public Optional<String> expires() {
        return expires;
    }

    /** Makes an item disappear when the time in this field has passed. */
    public Resource expires(String field) {
        return edit(copy -> copy.expires = Optional.of(field));
    }

    @Internal
    public Optional<String> cacheControl() {
        return cacheControl;
    }

    /** Sets the Cache-Control header of reads and lists. An answer that depends on the caller is marked private. */
    public Resource cacheControl(String directives) {
        return edit(copy -> copy.cacheControl = Optional.of(directives));
    }

    @Internal
    public boolean hasAggregates() {
        return aggregates;
    }

    /** Lets callers group, count and add up the items that they may list. */
    public Resource aggregates() {
        return edit(copy -> copy.aggregates = true);
    }

    @Internal
    public List<Action> actions() {
        return actions;
    }

    public Resource action(Action added) {
        return edit(copy -> copy.actions = Lists.plus(actions, added));
    }

    private Resource edit(Consumer<Resource> change) {
        Resource copy = new Resource(name, schema);
        copy.modes = modes;
        copy.resources = resources;
        copy.parent = parent;
        copy.aliases = aliases;
        copy.defaultLimit = defaultLimit;
        copy.maxLimit = maxLimit;
        copy.total = total;
        copy.indexes = indexes;
        copy.middleware = middleware;
        copy.storage = storage;
        copy.access = access;
        copy.softDelete = softDelete;
        copy.softDeleteRules = softDeleteRules;
        copy.formerNames = formerNames;
        copy.history = history;
        copy.aggregates = aggregates;
        copy.expires = expires;
        copy.cacheControl = cacheControl;
        copy.actions = actions;
        copy.collection = collection;
        copy.table = table;
        copy.key = key;
        copy.blob = blob;
        change.accept(copy);
        return copy;
    }
}

package dev.lamina.internal.store;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.StartException;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.internal.relation.Relations;
import dev.lamina.model.RelatedField;
import dev.lamina.model.WordPrefix;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Decides for each resource how its keys and search words are kept, and adds the layers for that. A resource without them gets none. */
final class KeyLayers {
    private final ResourceGraph graph;
    private final boolean hasKeys;
    private final Map<String, KeyedQueries> queries = new HashMap<>();

    KeyLayers(ResourceGraph graph) {
        this.graph = graph;
        this.hasKeys = graph.nodes().values().stream()
                .anyMatch(node -> !node.derived().keys().isEmpty() || hasDecimalsToAggregate(node));
    }

    /** @throws StartException if the resource needs keys, and Lamina cannot keep them for all of its items */
    void register(ResourceNode node, Storage storage) {
        if (SystemResources.isHistory(node)) {
            queries.put(node.path(), queriesOf(SystemResources.ownerOf(node)).forHistory(node));
            return;
        }
        DerivedValues derived = node.derived();
        Optional<Maintenance> maintenance = derived.keys().isEmpty() && !derived.storesWords()
                ? Optional.empty()
                : storage.maintenance().filter(found -> !found.isForeign(node.layout()));
        if (maintenance.isEmpty() && !derived.keys().isEmpty()) {
            throw new StartException(
                    node + " has ignoreCase, or a filterable, sortable or unique decimal. These need stored keys, but "
                            + (storage.maintenance().isPresent()
                                    ? "another program created its collection, and would write items without them"
                                    : storage.describe() + " supports no migration to add them"));
        }
        queries.put(
                node.path(),
                new KeyedQueries(node, maintenance.map(found -> new Backfills(node, found)), this::queriesOf));
    }

    /** Leaves out the index on the words where they are not stored. */
    Layout layoutOf(ResourceNode node) {
        return !scans(node)
                ? node.layout()
                : node.layout()
                        .indexes(node.layout().indexes().stream()
                                .filter(index -> !index.keys().getFirst().path().equals(WordPrefix.WORDS))
                                .toList());
    }

    Storer wrap(Storer base) {
        KeyedQueries own = queriesOf(base.layout().name());
        ResourceNode node = own.node();
        // A join or an embed may compare the keys of another resource.
        boolean needsKeys = own.backfills().isPresent()
                || (hasKeys && Relations.areReachableFrom(node))
                || hasDecimalsToAggregate(node);
        Storer keyed = needsKeys ? new KeyedStorer(base, own) : base;
        return scans(node) ? new ScanningSearchStorer(keyed, node.derived().search(), graph.language()) : keyed;
    }

    /** A store must not be left to compare a decimal without a key as text. */
    private boolean hasDecimalsToAggregate(ResourceNode node) {
        return node.layout().table().isEmpty()
                && node.shape().contains(shape -> shape.is(Trait.DECIMAL))
                && graph.nodes().values().stream()
                        .anyMatch(any -> any.definition().hasAggregates());
    }

    private boolean scans(ResourceNode node) {
        return !node.derived().search().isEmpty()
                && queriesOf(node.path()).backfills().isEmpty();
    }

    private KeyedQueries queriesOf(String resource) {
        return requireNonNull(queries.get(resource));
    }

    void requireMigrated(ResourceNode node, RelatedField field) {
        queriesOf(node.path()).holderOf(field).requireKeysOf(field.field());
    }

    boolean awaitsKeys(ResourceNode node, Index index) {
        return queriesOf(node.path())
                .backfills()
                .filter(backfills -> backfills.lacksKeysOf(index))
                .isPresent();
    }

    void findBackfills() {
        queries.values().forEach(each -> each.backfills().ifPresent(Backfills::start));
    }
}

package dev.lamina.internal.store;

import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.keys.KeyedFields;
import dev.lamina.internal.keys.SearchFields;
import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Rewrites the queries of one resource to use stored keys, and those of other resources within their joins and embeds. */
final class KeyedQueries {
    private final ResourceNode node;
    private final KeyedFields keys;
    private final List<String> holder;
    private final Optional<Backfills> backfills;
    private final Function<String, KeyedQueries> others;

    /**
     * @param backfills is present if the resource's items have derived values
     * @param others gives the rewriter of a resource by its path
     */
    KeyedQueries(ResourceNode node, Optional<Backfills> backfills, Function<String, KeyedQueries> others) {
        this(node, node.derived().keys(), List.of(), backfills, others);
    }

    /** @param holder leads to the object that has the fields and their keys */
    private KeyedQueries(
            ResourceNode node,
            KeyedFields keys,
            List<String> holder,
            Optional<Backfills> backfills,
            Function<String, KeyedQueries> others) {
        this.node = node;
        this.keys = keys;
        this.holder = holder;
        this.backfills = backfills;
        this.others = others;
    }

    /** Returns the rewriter for this resource's history, whose versions each hold an item with its keys. */
    KeyedQueries forHistory(ResourceNode history) {
        return new KeyedQueries(history, keys, List.of("item"), backfills.filter(any -> !keys.isEmpty()), others);
    }

    ResourceNode node() {
        return node;
    }

    Optional<Backfills> backfills() {
        return backfills;
    }

    Query query(Query query) {
        Query keyed = query.filter(filter(query.filter()));
        if (!keys.isEmpty()) {
            List<SortKey> order = new ArrayList<>();
            List<Value> after = new ArrayList<>(query.after());
            for (SortKey key : query.order()) {
                FieldPath field = withinHolder(key.path()).filter(keys::hasKey).orElse(null);
                if (field != null && !after.isEmpty()) {
                    after.set(order.size(), keys.keyOf(field, after.get(order.size())));
                }
                order.add(field == null ? key : new SortKey(stored(field.keyed()), key.descending()));
            }
            keyed = keyed.order(order).after(after);
        }
        if (!query.relatedKeys().isEmpty()) {
            Map<FieldPath, RelatedField> related = new HashMap<>();
            query.relatedKeys().forEach((path, field) -> related.put(path, field(field, false)));
            keyed = keyed.relatedKeys(related);
        }
        return query.embeds().isPresent() ? keyed.embeds(embeds(query.embeds().get())) : keyed;
    }

    private Embeds embeds(Embeds embeds) {
        List<Embeds.Embed> keyed = new ArrayList<>();
        for (Embeds.Embed embed : embeds.all()) {
            KeyedQueries outer = embed.holder() == Embeds.PAGE
                    ? this
                    : others.apply(embeds.all().get(embed.holder()).resource());
            keyed.add(new Embeds.Embed(
                    embed.holder(),
                    outer.filter(embed.holders()),
                    embed.local(),
                    embed.resource(),
                    embed.remote(),
                    others.apply(embed.resource()).query(embed.query())));
        }
        return new Embeds(embeds.shown(), keyed, embeds.mostItems());
    }

    Filter filter(Filter filter) {
        Filter own = backfills.isEmpty() ? filter : filter.map(this::clause);
        return Join.occursIn(own)
                ? Join.replaceIn(own, (join, path) -> join(join).clause())
                : own;
    }

    private Filter.Where clause(Filter.Where clause) {
        if (SearchFields.isSearch(clause)) {
            backfills.orElseThrow().requireWords();
        }
        return withinHolder(clause.path())
                .map(path -> keys.rewrite(new Filter.Where(path, clause.condition())))
                .map(keyed -> new Filter.Where(stored(keyed.path()), keyed.condition()))
                .orElse(clause);
    }

    private Join join(Join join) {
        return join.matching(others.apply(join.resource()).filter(join.filter()));
    }

    /** @param byKey whether to give the field's key, if it has one. The filters of the steps are rewritten in any case */
    RelatedField field(RelatedField field, boolean byKey) {
        KeyedQueries last = holderOf(field);
        FieldPath path = last.stored(byKey ? last.keys.pathOf(field.field()) : field.field());

        return new RelatedField(field.steps().stream().map(this::join).toList(), path, field.kind());
    }

    /** Returns the rewriter of the resource whose items have a field. */
    KeyedQueries holderOf(RelatedField field) {
        return field.steps().isEmpty()
                ? this
                : others.apply(field.steps().getLast().resource());
    }

    void requireKeysOf(FieldPath field) {
        stored(keys.pathOf(field));
    }

    private Optional<FieldPath> withinHolder(FieldPath path) {
        List<String> all = path.keys();
        return all.size() > holder.size() && all.subList(0, holder.size()).equals(holder)
                ? Optional.of(new FieldPath(all.subList(holder.size(), all.size())))
                : Optional.empty();
    }

    /** Returns the whole path of a field or a key in the holder. It refuses a key that some items may lack. */
    private FieldPath stored(FieldPath path) {
        if (path.isKeyed()) {
            backfills.orElseThrow().requireKeysOf(path);
        }
        return new FieldPath(Lists.concat(holder, path.keys()));
    }
}

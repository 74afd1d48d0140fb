package dev.lamina.internal.store;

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
import java.util.stream.IntStream;

/** Rewrites the queries of one resource to use stored keys, and those of other resources within their joins and embeds. */
final class KeyedQueries {
    private final ResourceNode node;
    private final KeyedFields keys;
    private final Optional<Backfills> backfills;
    private final Function<String, KeyedQueries> others;

    /**
     * @param backfills is present if the resource's items have derived values
     * @param others gives the rewriter of a resource by its path
     */
    KeyedQueries(ResourceNode node, Optional<Backfills> backfills, Function<String, KeyedQueries> others) {
        this.node = node;
        this.keys = node.derived().keys();
        this.backfills = backfills;
        this.others = others;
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
            List<SortKey> order = query.order();
            List<Value> after = IntStream.range(0, query.after().size())
                    .mapToObj(i -> keys.keyOf(order.get(i).path(), query.after().get(i)))
                    .toList();
            keyed = keyed.order(node.derived().onKeysOf(order)).after(after);
            keyed.order().forEach(key -> requireStored(key.path()));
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
            KeyedQueries holder = embed.holder() == Embeds.PAGE
                    ? this
                    : others.apply(embeds.all().get(embed.holder()).resource());
            keyed.add(new Embeds.Embed(
                    embed.holder(),
                    holder.filter(embed.holders()),
                    embed.local(),
                    embed.resource(),
                    embed.remote(),
                    others.apply(embed.resource()).query(embed.query())));
        }
        return new Embeds(embeds.shown(), keyed, embeds.mostItems());
    }

    Filter filter(Filter filter) {
        Filter own = ownClauses(filter);
        return Join.occursIn(own)
                ? Join.replaceIn(own, (join, path) -> join(join).clause())
                : own;
    }

    /** Leaves the joins to other resources as they are. */
    Filter ownClauses(Filter filter) {
        return backfills.isEmpty()
                ? filter
                : filter.map(clause -> {
                    Join join = Join.of(clause);
                    if (join != null) {
                        return join.visibility() == Join.Visibility.SELF
                                ? join.matching(ownClauses(join.filter())).clause()
                                : clause;
                    }
                    if (SearchFields.isSearch(clause)) {
                        backfills.get().requireWords();
                    }
                    Filter.Where keyed = keys.rewrite(clause);
                    requireStored(keyed.path());
                    return keyed;
                });
    }

    private Join join(Join join) {
        return join.matching(others.apply(join.resource()).filter(join.filter()));
    }

    /** @param byKey whether to give the field's key, if it has one. The filters of the steps are rewritten in any case */
    RelatedField field(RelatedField field, boolean byKey) {
        KeyedQueries holder = holderOf(field);
        FieldPath path = byKey ? holder.keys.pathOf(field.field()) : field.field();
        holder.requireStored(path);
        return new RelatedField(field.steps().stream().map(this::join).toList(), path, field.kind());
    }

    /** Returns the rewriter of the resource whose items have a field. */
    KeyedQueries holderOf(RelatedField field) {
        return field.steps().isEmpty()
                ? this
                : others.apply(field.steps().getLast().resource());
    }

    private void requireStored(FieldPath path) {
        if (!path.unkeyed().equals(path)) {
            backfills.orElseThrow().requireKeysOf(path);
        }
    }
}

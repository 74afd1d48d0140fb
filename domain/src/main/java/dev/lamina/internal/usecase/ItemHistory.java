package dev.lamina.internal.usecase;

import static java.util.Objects.requireNonNull;

import dev.lamina.call.Page;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.middleware.History;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.Value;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Lists an item's versions. */
public final class ItemHistory {
    private ItemHistory() {}

    /**
     * Lists an item's versions. The caller must be allowed to read the current item, and sees only the versions that
     * the rules would have let them read.
     */
    public static Page history(Call asked, Value givenId) {
        if (!asked.node().definition().hasHistory()) {
            throw LaminaException.notFound();
        }
        Call call = asked.inAllowedMode(Mode.READ);
        call.requireAncestors();
        Item item = call.find(call.scope().existingId(givenId), Query.Hold.NONE).orElseThrow(LaminaException::notFound);
        Call versions = call.onResource(call.graph().node(call.node().path() + "." + SystemResources.HISTORY));
        // An item that was created while history was off has no versions. Any versions under its id belong to an
        // earlier item with that id.
        Filter own = History.isKeptFor(item) ? Filter.equal("of", item.id()) : new Filter.Or(List.of());
        Filter readable = call.stores()
                .store(call.node())
                .readableBy(call.context().caller())
                .and(underReadableParents(call, versions, own, item));
        return ReadItems.page(
                versions,
                own.and(readable.map(clause -> new Filter.Where(
                        new FieldPath(
                                Lists.concat(List.of("item"), clause.path().keys())),
                        clause.condition()))));
    }

    /** An item may have been moved, and its earlier versions then belong to another parent. */
    private static Filter underReadableParents(Call call, Call versions, Filter own, Item item) {
        ResourceNode node = call.node();
        if (!call.ancestors().mayRefuse(node)) {
            return Filter.all();
        }
        Value current = node.parentIdIn(item.document());
        Filter moved =
                new Filter.Where(FieldPath.of("item." + node.parentField()), new Condition.NotIn(List.of(current)));
        Set<Value> earlier = new HashSet<>();
        versions.storer()
                .find(
                        call.context(),
                        Query.where(own.and(moved)),
                        version -> earlier.add(
                                node.parentIdIn(version.document().get("item").asObject())));
        return Filter.in(
                FieldPath.of(node.parentField()),
                Lists.plus(List.copyOf(call.ancestors().readable(requireNonNull(node.parent()), earlier)), current));
    }
}

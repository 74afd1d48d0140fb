package dev.lamina.internal.usecase;

import static java.util.Objects.requireNonNull;

import dev.lamina.call.Answer;
import dev.lamina.call.Page;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ReferencedId;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.middleware.History;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.internal.plan.Projection;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.Value;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Restores a deleted item, and lists an item's versions. */
public final class RestoreAndHistory {
    private RestoreAndHistory() {}

    public static Answer restore(Call asked, Value givenId) {
        if (!asked.node().definition().hasSoftDelete()) {
            throw LaminaException.notFound();
        }
        Call call = asked.inAllowedMode(Mode.DELETE);
        Projection projection = call.projection();
        call.requireAncestors();
        Query deleted = call.scope()
                .item(call.scope().existingId(givenId))
                .and(SoftDelete.DELETED)
                .hold(Query.Hold.EXCLUSIVE);
        return call.transaction(call.graph().nodes().values(), inside -> {
            Item item = inside.storer().list(inside.context(), deleted).stream()
                    .findFirst()
                    .orElseThrow(LaminaException::notFound);
            EntityTags.checkWrite(call.options().preconditions(), Optional.of(item));
            requireTargets(inside, item);
            Item restored = inside.storer()
                    .replace(
                            inside.context(),
                            item.with(item.document().without(SoftDelete.MARK)),
                            item.unchanged().and(SoftDelete.DELETED))
                    .orElseThrow(LaminaException::notFound);
            return AnswerBuilder.of(inside, projection, restored, Answer.Outcome.CHANGED);
        });
    }

    /**
     * Checks the item's references, because a deleted item does not keep its targets from being deleted. A target that
     * is only softly deleted is accepted.
     */
    private static void requireTargets(Call call, Item item) {
        Issues missing = new Issues();
        for (ReferencedId mention : ReferencedId.in(call.node().shape(), item.document())) {
            ResourceNode target = call.graph().node(mention.reference().resource());
            Query query =
                    Query.where(Filter.in(FieldPath.ID, List.of(mention.id()))).hold(Query.Hold.EXISTENCE);
            if (mention.reference().onDelete() != OnDelete.IGNORE
                    && mention.reference().onDelete() != OnDelete.UNSET
                    && call.stores()
                            .store(target)
                            .withHidden()
                            .list(call.context(), query)
                            .isEmpty()) {
                missing.add("", "it refers to an item of " + target + " that has since been deleted");
            }
        }
        if (missing.isEmpty() && item.document().has(SoftDelete.ORPHANED)) {
            missing.add("", "it refers to an item that has since been deleted");
        }
        if (!missing.isEmpty()) {
            throw LaminaException.invalidDocument(missing);
        }
    }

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

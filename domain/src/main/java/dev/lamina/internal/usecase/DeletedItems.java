package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.call.Page;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ReferencedId;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.write.CascadingDelete;
import dev.lamina.internal.write.DuplicateFinder;
import dev.lamina.internal.write.ExpirySweep;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Lists, restores and purges softly deleted items. Each needs the permission to delete. */
public final class DeletedItems {
    private static final Instant END_OF_TIME = Instant.parse("9999-12-31T23:59:59Z");

    private DeletedItems() {}

    /**
     * The list shows the items, so the caller must be allowed to list them too. It leaves out an item whose parent or target
     * is gone, because a new item with that id may belong to someone else.
     */
    public static Page list(Call asked) {
        Call call = requireRules(asked).inAllowedMode(Mode.DELETE).inAllowedMode(Mode.LIST);
        Filter deletable =
                call.stores().store(call.node()).allowed(call.context().caller(), Mode.DELETE);
        return ReadItems.page(
                call,
                SoftDelete.deletedBy(END_OF_TIME)
                        .and(new Filter.Where(FieldPath.of(SoftDelete.ORPHANED), new Condition.Exists(false)))
                        .and(deletable),
                (item, answer) -> new Answer(
                        answer.id(),
                        answer.document().with(SoftDelete.MARK, item.document().get(SoftDelete.MARK)),
                        answer.tag(),
                        answer.updated(),
                        answer.outcome()));
    }

    public static void purge(Call asked, Value givenId) {
        Call call = requireRules(asked).inAllowedMode(Mode.DELETE);
        call.requireAncestors();
        call.transaction(CascadingDelete.reach(call.node()), inside -> {
            Item item = lockDeleted(inside, givenId);
            CascadingDelete.purge(inside, item.id());
            return item;
        });
    }

    private static Call requireRules(Call call) {
        if (call.node().definition().softDeleteRules().isEmpty()) {
            throw LaminaException.notFound();
        }
        return call;
    }

    private static Item lockDeleted(Call call, Value givenId) {
        Query deleted = call.scope()
                .item(call.scope().existingId(givenId))
                .and(SoftDelete.DELETED)
                .hold(Query.Hold.EXCLUSIVE);
        Item item =
                call.storer().list(call.context(), deleted).stream().findFirst().orElseThrow(LaminaException::notFound);
        EntityTags.checkWrite(call.options().preconditions(), Optional.of(item));
        return item;
    }

    public static Answer restore(Call asked, Value givenId) {
        if (!asked.node().definition().hasSoftDelete()) {
            throw LaminaException.notFound();
        }
        Call call = asked.inAllowedMode(Mode.DELETE);
        Projection projection = call.projection();
        call.requireAncestors();
        try {
            return call.transaction(call.graph().nodes().values(), inside -> {
                Item item = lockDeleted(inside, givenId);
                requireTargets(inside, item);
                Item live = item.with(item.document().without(SoftDelete.MARK));
                if (call.node().layout().uniqueUnless().isPresent()) {
                    ExpirySweep.deleteExpiredConflicts(inside, List.of(live));
                }
                Item restored = inside.storer()
                        .replace(inside.context(), live, item.unchanged().and(SoftDelete.DELETED))
                        .orElseThrow(LaminaException::notFound);
                return AnswerBuilder.of(inside, projection, restored, Answer.Outcome.CHANGED);
            });
        } catch (DuplicateException refusal) {
            throw DuplicateFinder.explain(call, refusal, true, false);
        }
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
}

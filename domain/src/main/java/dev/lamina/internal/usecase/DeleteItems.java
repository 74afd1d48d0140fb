package dev.lamina.internal.usecase;

import dev.lamina.call.Preconditions;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.QueryPlanner;
import dev.lamina.internal.write.CascadingDelete;
import dev.lamina.internal.write.OptimisticRetry;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Deletes one item, or all items that a query finds. */
public final class DeleteItems {
    private DeleteItems() {}

    public static void delete(Call asked, Value givenId) {
        Call call = asked.inAllowedMode(Mode.DELETE);
        call.requireAncestors();
        Value id = call.scope().existingId(givenId);
        if (call.node().incoming().isEmpty()) {
            OptimisticRetry.run(call, id, (attempt, present) -> {
                Query unchanged =
                        call.scope().item(id).and(deletable(call, present).unchanged());
                return attempt.storer().delete(attempt.context(), unchanged) == 0 ? Optional.empty() : present;
            });
        } else {
            call.transaction(CascadingDelete.reach(call.node()), inside -> {
                deletable(call, inside.find(id, Query.Hold.EXCLUSIVE));
                return CascadingDelete.delete(inside, List.of(id), () -> claim(inside, id));
            });
        }
    }

    /**
     * In a store without locks, this gives the item a new tag before any referrer is changed. That settles the
     * precondition first.
     */
    private static void claim(Call call, Value id) {
        if (!call.options().preconditions().equals(Preconditions.NONE)
                && !call.stores().haveTransactions(List.of(call.node()))) {
            OptimisticRetry.run(call, id, (attempt, present) -> {
                Item item = deletable(call, present);
                return attempt.stores().store(call.node()).base().replace(attempt.context(), item, item.unchanged());
            });
        }
    }

    private static Item deletable(Call call, Optional<Item> present) {
        Item item = present.orElseThrow(LaminaException::notFound);
        EntityTags.checkWrite(call.options().preconditions(), present);
        return item;
    }

    /** @return how many items of this resource matched */
    public static long clear(Call asked) {
        Call call = asked.inAllowedMode(Mode.CLEAR);
        Query planned =
                call.checked(issues -> new QueryPlanner(call.graph(), call.node(), call.options(), issues).clear());
        call.requireAncestors();
        Query query = call.stores()
                .store(call.node())
                .looseText()
                .widen(planned)
                .and(call.scope().filter());
        Set<ResourceNode> reach = CascadingDelete.reach(call.node());
        return ReadItems.ifListAllows(call, reach, allowed -> {
            if (call.node().incoming().isEmpty()) {
                return allowed.storer().delete(allowed.context(), query);
            }
            return allowed.transaction(reach, inside -> {
                List<Value> ids = new ArrayList<>();
                inside.storer().find(inside.context(), query.hold(Query.Hold.EXCLUSIVE), item -> ids.add(item.id()));
                return CascadingDelete.delete(inside, ids, () -> {});
            });
        });
    }
}

package dev.lamina.internal.answer;

import static java.util.Objects.requireNonNull;

import dev.lamina.call.Answer;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.memory.HeldItems;
import dev.lamina.internal.plan.Projection;
import dev.lamina.model.Query;
import dev.lamina.storage.EmbedReceiver;
import dev.lamina.storage.Item;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Finds the items of a page, and turns them into answers. If the store can, it loads their embeds in the same statement. */
public final class PageLoader {
    private final Call call;
    private final Projection projection;
    private @Nullable Receiver receiver;

    public PageLoader(Call call, Projection projection) {
        this.call = call;
        this.projection = projection;
    }

    /** @param shown how many of the first items the answer will have */
    public List<Item> find(Query query, long shown) {
        HeldItems held = call.held(call.node());
        EmbedPlanner planner = projection.embedded().isEmpty() ? null : new EmbedPlanner(call);
        if (planner == null || !planner.plan(projection)) {
            return held.list(call.storer(), call.context(), query);
        }
        Receiver embeds = new Receiver(planner);
        receiver = embeds;
        return held.list(call.storer(), call.context().embedReceiver(embeds), query.embeds(planner.embedsOf(shown)));
    }

    /** @param items the shown ones of those that {@link #find} returned */
    public List<Answer> answers(List<Item> items) {
        if (receiver == null || receiver.keepers.isEmpty()) {
            return AnswerBuilder.of(call, projection, items, Answer.Outcome.FOUND);
        }
        VisibleShapes visible = new VisibleShapes(call);
        visible.add(call.node(), items);
        for (int i = 0; i < receiver.found.size(); i++) {
            visible.add(receiver.nodeOf(i), receiver.found.get(i));
        }
        return new AnswerBuilder(call, projection, visible, receiver.embedded).answers(items, Answer.Outcome.FOUND);
    }

    private final class Receiver implements EmbedReceiver {
        final EmbedPlanner plan;
        final EmbeddedItems embedded = new EmbeddedItems(call);
        final List<List<Item>> found = new ArrayList<>();

        /** Stays empty if the store ignores the embeds. */
        final List<BiConsumer<Value, Item>> keepers = new ArrayList<>();

        Receiver(EmbedPlanner plan) {
            this.plan = plan;
        }

        ResourceNode nodeOf(int embed) {
            return call.graph().node(plan.embeds().get(embed).resource());
        }

        @Override
        public void begin() {
            for (int i = 0; i < plan.embeds().size(); i++) {
                found.add(new ArrayList<>());
                keepers.add(embedded.keeper(plan.selections().get(i), nodeOf(i), found.getLast()));
            }
        }

        @Override
        public void accept(int embed, Item item) {
            keepers.get(embed)
                    .accept(requireNonNull(plan.embeds().get(embed).remote().find(item.document())), item);
        }
    }
}

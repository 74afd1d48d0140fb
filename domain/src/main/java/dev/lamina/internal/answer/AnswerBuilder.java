package dev.lamina.internal.answer;

import dev.lamina.call.Answer;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.plan.CheckedSelection;
import dev.lamina.internal.plan.Projection;
import dev.lamina.storage.Item;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Turns stored items into answers. It loads embeds, projects fields, and computes a tag that covers the embedded items
 * too.
 */
public final class AnswerBuilder {
    private final VisibleShapes visible;
    private final Projection projection;
    private final EmbeddedItems embeds;
    private final AnswerSizeLimit sizeLimit;
    private final Projector projector;
    private final StringBuilder embeddedTags = new StringBuilder();

    AnswerBuilder(Call call, Projection projection, VisibleShapes visible, EmbeddedItems embeds) {
        this.projection = projection;
        this.visible = visible;
        this.embeds = embeds;
        this.sizeLimit = new AnswerSizeLimit(call.limits());
        this.projector = new Projector(projection, call.context().deadline(), sizeLimit, visible, true, this::embed);
    }

    public static List<Answer> of(Call call, Projection projection, List<Item> items, Answer.Outcome outcome) {
        VisibleShapes visible = new VisibleShapes(call);
        visible.add(call.node(), items);
        return new AnswerBuilder(call, projection, visible, EmbedLoader.load(call, visible, projection, items))
                .answers(items, outcome);
    }

    List<Answer> answers(List<Item> items, Answer.Outcome outcome) {
        List<Answer> answers = new ArrayList<>(items.size());
        for (Item item : items) {
            answers.add(answer(item, outcome));
        }
        return Collections.unmodifiableList(answers);
    }

    public static Answer of(Call call, Projection projection, Item item, Answer.Outcome outcome) {
        return of(call, projection, List.of(item), outcome).getFirst();
    }

    private Answer answer(Item item, Answer.Outcome outcome) {
        if (item.isWithheld()) {
            return new Answer(item.id(), ObjectValue.of("id", item.id()), item.tag(), Optional.empty(), outcome);
        }
        if (projection.embedded().isEmpty() && visible.variantOf(item).isEmpty()) {
            return new Answer(
                    item.id(), projector.show(projection.selected(), item), item.tag(), item.knownTime(), outcome);
        }
        embeddedTags.setLength(0);
        ObjectValue document = show(projection.selected(), item);
        return new Answer(
                item.id(), document, EntityTags.withEmbeds(item.tag(), embeddedTags), Optional.empty(), outcome);
    }

    private Value embed(CheckedSelection embed, Value id) {
        if (embed instanceof CheckedSelection.Counted counted) {
            long count = embeds.countOf(counted, id);
            embeddedTags.append(count).append('#');
            return Value.of(count);
        }
        List<Item> items = embeds.of(embed, id);
        embeddedTags.append(items.size()).append('[');
        if (embed instanceof CheckedSelection.Children children) {
            List<Value> shown = new ArrayList<>(items.size());
            items.forEach(child -> shown.add(show(children.selected(), child)));
            return new ListValue(shown);
        }
        return items.isEmpty()
                ? NullValue.NULL
                : show(((CheckedSelection.Referenced) embed).selected(), items.getFirst());
    }

    /** An item that is embedded many times is loaded once, but counts against the size limit each time. */
    private ObjectValue show(CheckedSelection selected, Item item) {
        sizeLimit.spend();
        embeddedTags.append(item.tag()).append(visible.variantOf(item)).append(',');
        return projector.show(selected, item);
    }
}

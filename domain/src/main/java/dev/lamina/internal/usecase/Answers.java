package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.internal.plan.Pick;
import dev.lamina.internal.plan.Projection;
import dev.lamina.storage.Item;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Turns stored items into answers: embeds loaded, fields projected, and a tag that covers it all. */
final class Answers {
    private final Embeds embeds;
    private final Budget budget;
    private final Projector projector;
    private final StringBuilder embeddedTags = new StringBuilder();

    private Answers(Call call, Projection projection, List<Item> items) {
        this.embeds = new Embeds(call, projection, items);
        this.budget = new Budget(call.limits());
        this.projector = new Projector(call.context().deadline(), budget, true, this::embed);
    }

    static List<Answer> of(Call call, Projection projection, List<Item> items, Answer.Outcome outcome) {
        Answers answers = new Answers(call, projection, items);
        return items.stream()
                .map(item -> answers.answer(projection, item, outcome))
                .toList();
    }

    static Answer of(Call call, Projection projection, Item item, Answer.Outcome outcome) {
        return of(call, projection, List.of(item), outcome).getFirst();
    }

    private Answer answer(Projection projection, Item item, Answer.Outcome outcome) {
        if (item.isWithheld()) {
            return new Answer(item.id(), ObjectValue.of("id", item.id()), item.tag(), Optional.empty(), outcome);
        }
        if (projection.embedded().isEmpty()) {
            return new Answer(
                    item.id(), projector.show(projection.pick(), item), item.tag(), item.knownTime(), outcome);
        }
        embeddedTags.setLength(0);
        ObjectValue document = show(projection.pick(), item);
        return new Answer(item.id(), document, Tags.withEmbeds(item.tag(), embeddedTags), Optional.empty(), outcome);
    }

    private Value embed(Pick embed, Value id) {
        List<Item> items = embeds.of(embed, id);
        embeddedTags.append(items.size()).append('[');
        if (embed instanceof Pick.Children children) {
            List<Value> shown = new ArrayList<>(items.size());
            items.forEach(child -> shown.add(show(children.pick(), child)));
            return new ListValue(shown);
        }
        return items.isEmpty() ? NullValue.NULL : show(((Pick.Referenced) embed).pick(), items.getFirst());
    }

    /** An item that is embedded many times is loaded once, but counts each time. */
    private ObjectValue show(Pick pick, Item item) {
        budget.spend();
        embeddedTags.append(item.tag()).append(',');
        return projector.show(pick, item);
    }
}

package dev.lamina.internal.usecase;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.plan.Pick;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Applies a pick to a stored item. */
final class Projector {
    private final Deadline deadline;
    private final Budget budget;
    private final boolean shows;
    private final BiFunction<Pick, Value, Value> embed;

    /**
     * @param shows false when the walk is only to learn what is embedded, and its result is of no use
     * @param embed gives what stands for a reference's id, or for the children of the item with an id
     */
    Projector(Deadline deadline, Budget budget, boolean shows, BiFunction<Pick, Value, Value> embed) {
        this.budget = budget;
        this.deadline = deadline;
        this.shows = shows;
        this.embed = embed;
    }

    ObjectValue show(Pick pick, Item item) {
        deadline.check();
        return show(pick, item.document(), item).asObject();
    }

    private Value show(Pick pick, Value value, Item item) {
        return switch (pick) {
            case Pick.Whole whole -> shows ? Forms.visible(whole.shape(), value) : value;
            case Pick.Tag ignored -> Value.of(item.tag());
            case Pick.Handled handled -> {
                Value inner = show(handled.inner(), value, item);
                yield shows ? handled.parameters().handler().apply(inner, handled.arguments()) : inner;
            }
            case Pick.Members members -> members(members, value.asObject(), item);
            case Pick.Nested nested -> nested(nested, value, item);
            case Pick.Referenced reference -> embed.apply(reference, value);
            case Pick.Children children -> embed.apply(children, item.id());
        };
    }

    private Value nested(Pick.Nested nested, Value value, Item item) {
        Pick elements = nested.shape().isOpen() ? nested : nested.elements();
        if (value instanceof ListValue list && elements != null) {
            return list.map(element -> show(elements, element, item));
        }
        Pick inner =
                value instanceof ObjectValue ? nested.object() : value.kind().isScalar() ? nested.reference() : null;
        return show(inner != null ? inner : new Pick.Whole(nested.shape()), value, item);
    }

    private ObjectValue members(Pick.Members pick, ObjectValue object, Item item) {
        budget.spendFields(pick.entries().size());
        ObjectValue.Builder shown = ObjectValue.builder();
        Function<Shape, Pick> rest = pick.rest();
        if (rest != null && (shows || pick.shape().values() != null)) {
            Forms.forEachVisible(pick.shape(), object, (key, field) -> {
                Pick.Entry entry = pick.entries().get(key);
                shown.put(
                        key,
                        entry != null
                                ? member(pick.shape(), object, item, entry)
                                : stored(field, object, key, rest.apply(field), item));
            });
        }
        pick.entries().forEach((key, entry) -> {
            if (!shown.has(key)) {
                shown.put(key, member(pick.shape(), object, item, entry));
            }
        });
        return shown.build();
    }

    private @Nullable Value member(Shape shape, ObjectValue object, Item item, Pick.Entry entry) {
        if (entry.pick() instanceof Pick.Children || entry.pick() instanceof Pick.Tag) {
            return show(entry.pick(), object, item);
        }
        return stored(requireNonNull(shape.member(entry.name())), object, entry.name(), entry.pick(), item);
    }

    private @Nullable Value stored(Shape field, ObjectValue object, String key, Pick pick, Item item) {
        Value member = Forms.member(field, object, key);
        return member == null ? null : show(pick, member, item);
    }
}

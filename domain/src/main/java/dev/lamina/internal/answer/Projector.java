package dev.lamina.internal.answer;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.plan.CheckedSelection;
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

/** Builds the visible form of a stored item by applying a selection to it. */
final class Projector {
    private final Deadline deadline;
    private final AnswerSizeLimit sizeLimit;
    private final boolean shows;
    private final BiFunction<CheckedSelection, Value, Value> embed;

    /**
     * @param shows false when the item is walked only to collect its embeds, and the result is discarded
     * @param embed returns the value to show in place of a reference's id, or the children of the item with an id
     */
    Projector(
            Deadline deadline,
            AnswerSizeLimit sizeLimit,
            boolean shows,
            BiFunction<CheckedSelection, Value, Value> embed) {
        this.sizeLimit = sizeLimit;
        this.deadline = deadline;
        this.shows = shows;
        this.embed = embed;
    }

    ObjectValue show(CheckedSelection selected, Item item) {
        deadline.check();
        return show(selected, item.document(), item).asObject();
    }

    private Value show(CheckedSelection selected, Value value, Item item) {
        return switch (selected) {
            case CheckedSelection.Whole whole -> shows ? Forms.visible(whole.shape(), value) : value;
            case CheckedSelection.Tag ignored -> Value.of(item.tag());
            case CheckedSelection.Handled handled -> {
                Value inner = show(handled.inner(), value, item);
                yield shows ? handled.parameters().handler().apply(inner, handled.arguments()) : inner;
            }
            case CheckedSelection.Members members -> members(members, value.asObject(), item);
            case CheckedSelection.Nested nested -> nested(nested, value, item);
            case CheckedSelection.Referenced reference -> embed.apply(reference, value);
            case CheckedSelection.Children children -> embed.apply(children, item.id());
        };
    }

    private Value nested(CheckedSelection.Nested nested, Value value, Item item) {
        CheckedSelection elements = nested.shape().isOpen() ? nested : nested.elements();
        if (value instanceof ListValue list && elements != null) {
            return list.map(element -> show(elements, element, item));
        }
        CheckedSelection inner =
                value instanceof ObjectValue ? nested.object() : value.kind().isScalar() ? nested.reference() : null;
        return show(inner != null ? inner : new CheckedSelection.Whole(nested.shape()), value, item);
    }

    private ObjectValue members(CheckedSelection.Members selected, ObjectValue object, Item item) {
        sizeLimit.spendFields(selected.entries().size());
        ObjectValue.Builder shown = ObjectValue.builder();
        Function<Shape, CheckedSelection> rest = selected.rest();
        if (rest != null && (shows || selected.shape().values() != null)) {
            Forms.forEachVisible(selected.shape(), object, (key, field) -> {
                CheckedSelection.Entry entry = selected.entries().get(key);
                shown.put(
                        key,
                        entry != null
                                ? member(selected.shape(), object, item, entry)
                                : stored(field, object, key, rest.apply(field), item));
            });
        }
        selected.entries().forEach((key, entry) -> {
            if (!shown.has(key)) {
                shown.put(key, member(selected.shape(), object, item, entry));
            }
        });
        return shown.build();
    }

    private @Nullable Value member(Shape shape, ObjectValue object, Item item, CheckedSelection.Entry entry) {
        if (entry.selected() instanceof CheckedSelection.Children || entry.selected() instanceof CheckedSelection.Tag) {
            return show(entry.selected(), object, item);
        }
        return stored(requireNonNull(shape.member(entry.name())), object, entry.name(), entry.selected(), item);
    }

    private @Nullable Value stored(Shape field, ObjectValue object, String key, CheckedSelection selected, Item item) {
        Value member = Forms.member(field, object, key);
        return member == null ? null : show(selected, member, item);
    }
}

package dev.lamina.internal.answer;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.json.CopiedObject;
import dev.lamina.internal.json.EncodedDocument;
import dev.lamina.internal.plan.CheckedSelection;
import dev.lamina.internal.plan.CopyPlan;
import dev.lamina.internal.plan.Projection;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds the visible form of a stored item by applying a selection to it. */
final class Projector {
    private final Projection projection;
    private final Deadline deadline;
    private final AnswerSizeLimit sizeLimit;
    private final VisibleShapes visible;
    private final boolean shows;
    private final BiFunction<CheckedSelection, Value, Value> embed;

    /**
     * @param shows false when the item is walked only to collect its embeds, and the result is discarded
     * @param embed returns the value to show in place of a reference's key, or the related items of the item with a key
     */
    Projector(
            Projection projection,
            Deadline deadline,
            AnswerSizeLimit sizeLimit,
            VisibleShapes visible,
            boolean shows,
            BiFunction<CheckedSelection, Value, Value> embed) {
        this.projection = projection;
        this.sizeLimit = sizeLimit;
        this.deadline = deadline;
        this.visible = visible;
        this.shows = shows;
        this.embed = embed;
    }

    ObjectValue show(CheckedSelection selected, Item item) {
        deadline.check();
        Shape own = visible.of(item);
        CopyPlan plan = shows && own == null ? projection.copyPlans().get(selected) : null;
        return plan != null && item.document().lazyMembers() instanceof EncodedDocument encoded
                ? copy(selected, plan, item, encoded)
                : show(selected, item.document(), item, own).asObject();
    }

    /** Only the members that cannot be copied are evaluated now, so the application's code still runs within the call. */
    private ObjectValue copy(CheckedSelection selected, CopyPlan plan, Item item, EncodedDocument encoded) {
        if (selected instanceof CheckedSelection.Members members) {
            sizeLimit.spendFields(members.entries().size());
        }
        @Nullable Value[] supplied = new Value[plan.supplied().size()];
        for (int i = 0; i < supplied.length; i++) {
            supplied[i] = member(
                    plan.shape(), item.document(), item, null, plan.supplied().get(i));
        }
        return CopiedObject.of(plan.copier(), encoded, supplied);
    }

    /** @param own the value's shape in this item, if that may hide more than the selection's shape does */
    private Value show(CheckedSelection selected, Value value, Item item, @Nullable Shape own) {
        return switch (selected) {
            case CheckedSelection.Whole whole ->
                shows ? Forms.visible(own != null ? own : whole.shape(), value) : value;
            case CheckedSelection.Tag ignored -> Value.of(item.tag());
            case CheckedSelection.Handled handled -> {
                Value inner = show(handled.inner(), value, item, own);
                yield shows ? handled.parameters().handler().apply(inner, handled.arguments()) : inner;
            }
            case CheckedSelection.Members members -> members(members, value.asObject(), item, own);
            case CheckedSelection.Nested nested -> nested(nested, value, item, own);
            case CheckedSelection.Referenced reference -> embed.apply(reference, value);
            case CheckedSelection.Children children -> {
                Value key = children.relation().key().find(item.document());
                yield key == null || key instanceof NullValue ? new ListValue(List.of()) : embed.apply(children, key);
            }
            case CheckedSelection.Counted counted -> {
                Value key = counted.relation().key().find(item.document());
                yield key == null || key instanceof NullValue ? Value.of(0) : embed.apply(counted, key);
            }
        };
    }

    private Value nested(CheckedSelection.Nested nested, Value value, Item item, @Nullable Shape own) {
        CheckedSelection elements = nested.shape().isOpen() ? nested : nested.elements();
        if (value instanceof ListValue list && elements != null) {
            Shape ownElements = own == null || own.isOpen() ? own : own.items();
            return list.map(element -> show(elements, element, item, ownElements));
        }
        CheckedSelection inner =
                value instanceof ObjectValue ? nested.object() : value.kind().isScalar() ? nested.reference() : null;
        return show(inner != null ? inner : new CheckedSelection.Whole(nested.shape()), value, item, own);
    }

    private ObjectValue members(CheckedSelection.Members selected, ObjectValue object, Item item, @Nullable Shape own) {
        sizeLimit.spendFields(selected.entries().size());
        ObjectValue.Builder shown = ObjectValue.builder();
        Function<Shape, CheckedSelection> rest = selected.rest();
        Shape values = selected.shape().values();
        if (rest != null && (shows || (values != null && mayEmbed(rest.apply(values))))) {
            Forms.forEachVisible(selected.shape(), object, (key, field) -> {
                CheckedSelection.Entry entry = selected.entries().get(key);
                shown.put(
                        key,
                        entry != null
                                ? member(selected.shape(), object, item, own, entry)
                                : stored(field, object, key, rest.apply(field), item, own));
            });
        }
        selected.entries().forEach((key, entry) -> {
            if (!shown.has(key) && (shows || mayEmbed(entry.selected()))) {
                shown.put(key, member(selected.shape(), object, item, own, entry));
            }
        });
        return shown.build();
    }

    private static boolean mayEmbed(CheckedSelection selected) {
        return !(selected instanceof CheckedSelection.Whole);
    }

    private @Nullable Value member(
            Shape shape, ObjectValue object, Item item, @Nullable Shape own, CheckedSelection.Entry entry) {
        if (entry.selected() instanceof CheckedSelection.Children
                || entry.selected() instanceof CheckedSelection.Counted
                || entry.selected() instanceof CheckedSelection.Tag) {
            return show(entry.selected(), object, item, null);
        }
        return stored(requireNonNull(shape.member(entry.name())), object, entry.name(), entry.selected(), item, own);
    }

    private @Nullable Value stored(
            Shape field,
            ObjectValue object,
            String key,
            CheckedSelection selected,
            Item item,
            @Nullable Shape ownHolder) {
        Shape own = ownHolder == null ? null : requireNonNull(ownHolder.member(key));
        Value member = own != null && own.is(Trait.HIDDEN) ? null : Forms.member(field, object, key);
        return member == null ? null : show(selected, member, item, own);
    }
}

package dev.lamina.internal.store;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Gives each written item its stored form, a new tag and the time of the write. It wraps the adapter's storer, beneath
 * all middleware.
 */
final class StampingStorer extends ForwardingStorer {

    private final Storage storage;
    private final Storer opened;
    private final Clock clock;
    private final boolean hasDerivedValues;

    StampingStorer(Storage storage, Storer opened, Clock clock) {
        super(opened);
        this.storage = storage;
        this.opened = opened;
        this.clock = clock;
        this.hasDerivedValues = opened.layout().hasDerivedValues();
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        return opened.aggregate(context, aggregation, rows);
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return super.insert(writable(context), items.stream().map(this::stamp).toList());
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return super.replace(writable(context), stamp(item), expected);
    }

    @Override
    public long delete(Context context, Query query) {
        return super.delete(writable(context), query);
    }

    @Override
    public <T> T transaction(Context context, Function<Context, T> work) {
        return context.atomically(List.of(storage), work);
    }

    private Context writable(Context context) {
        if (!context.mayWrite(storage)) {
            throw new LaminaException(
                    Failure.UNSUPPORTED,
                    "One transaction cannot write to two stores, and " + layout().name() + " is in another");
        }
        return context;
    }

    /** Keys and words from another definition would go on matching the item's old values. */
    private ObjectValue current(ObjectValue document) {
        return hasDerivedValues ? document : DerivedValues.removeFrom(document);
    }

    /** The tag is random, because a digest would let a caller test guesses at hidden fields. */
    private Item stamp(Item item) {

        return new Item(
                Forms.stored(layout().shape(), current(item.document())).asObject(),
                Texts.random(12),
                Instant.ofEpochMilli(clock.millis()));
    }
}

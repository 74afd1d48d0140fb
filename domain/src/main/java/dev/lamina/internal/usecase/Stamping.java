package dev.lamina.internal.usecase;

import dev.lamina.model.Filter;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** The innermost layer of each store: gives what is written its stored form, a new tag and the time. */
final class Stamping extends ForwardingStorer {
    private static final SecureRandom RANDOM = new SecureRandom();

    private final Clock clock;

    Stamping(Storer next, Clock clock) {
        super(next);
        this.clock = clock;
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return super.insert(context, items.stream().map(this::stamp).toList());
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return super.replace(context, stamp(item), expected);
    }

    /** The tag is random, because a digest would let a caller test guesses at hidden fields. */
    private Item stamp(Item item) {
        byte[] tag = new byte[12];
        RANDOM.nextBytes(tag);
        return new Item(
                Forms.stored(layout().shape(), item.document()).asObject(),
                HexFormat.of().formatHex(tag),
                Instant.ofEpochMilli(clock.millis()));
    }
}

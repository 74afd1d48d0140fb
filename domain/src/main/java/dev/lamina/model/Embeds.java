package dev.lamina.model;

import dev.lamina.Internal;
import java.util.List;

/**
 * Asks a store to load, in the statement of a query, the items that the answer embeds. A store may ignore it.
 *
 * @param shown how many of the query's first items have embeds
 * @param all each comes after the one that it is nested in
 * @param mostItems the most items that they can have together
 */
@Internal
public record Embeds(long shown, List<Embed> all, long mostItems) {
    /** Stands for the query's own items, as the holder of an embed. */
    public static final int PAGE = -1;

    /**
     * Describes the items whose {@code remote} field equals a key that {@code local} reaches in a holder.
     *
     * @param holder the index of the embed whose items hold the keys, or {@link #PAGE}
     * @param holders a filter for the holders whose keys count
     * @param local may go through arrays
     * @param query has every rule written into its filter. Its window applies to each key. It has no limit if {@code remote} is unique
     */
    public record Embed(int holder, Filter holders, FieldPath local, String resource, FieldPath remote, Query query) {}
}

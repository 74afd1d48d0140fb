package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Index;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Represents the first page of the items whose reference a few related items share, such as the tasks of a caller's
 * organizations. Like an {@link IndexLookup} it has a bounded cost, so many can share one statement.
 *
 * @param key the values that the related items must have in the fields of the form's window
 */
public record JoinLookup(Form form, List<Value> key) {
    /** A lookup that finds more related items than this gives no page, and the query must run as a semi-join. */
    public static final int MAX_RELATED = 32;

    private static final int LONGEST_PAGE = 101;

    /** Holds what the lookups of one statement have in common. */
    public record Form(FieldPath local, String resource, FieldPath remote, IndexLookup.Window related, long limit) {}

    /** Returns nothing unless the query is such a page, ordered by id, and both tables have the indexes for it. */
    public static Optional<JoinLookup> of(JoinedTable source, Query query, Function<String, JoinedTable> tables) {
        Join join = query.filter() instanceof Filter.Where clause ? Join.of(clause) : null;
        if (join == null
                || join.negated()
                || query.end() > LONGEST_PAGE
                || query.offset() > 0
                || !query.after().isEmpty()
                || query.groups().isPresent()
                || !query.order().equals(List.of(SortKey.BY_ID))
                || !(source.row instanceof DocumentRowMapping own
                        && own.dialect().batchesLookups())
                || !(tables.apply(join.resource()).row instanceof DocumentRowMapping related)) {
            return Optional.empty();
        }
        Index index = new Index(List.of(SortKey.ascending(join.local())), false);
        boolean isIndexed = own.layout().indexes().contains(index)
                && own.layout().isScalar(index)
                && related.layout().shape().scalarKind(join.remote()).isPresent();
        return IndexLookup.of(related.layout(), Query.where(join.filter()).limit(MAX_RELATED + 1))
                .filter(lookup -> isIndexed)
                .map(lookup -> new JoinLookup(
                        new Form(join.local(), join.resource(), join.remote(), lookup.window(), query.end()),
                        lookup.keys().getFirst()));
    }
}

package dev.lamina.query.sql;

import dev.lamina.model.Filter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Chooses which terms of a search to look up in the index, from a small sample of the table. The index collects all matches of a
 * term, which is wasteful for a common one. Walking the table in the query's order soon fills a page with a common term, but reads
 * everything for a rare one. A planner cannot tell the two apart. Either choice gives the same items.
 */
public final class SearchProbe {
    private static final int COMMON_PERCENT = 4;

    /** Fewer hits may be chance, or come from one block. */
    private static final int FEWEST_HITS = 5;

    private final JoinedTable table;
    private final Filter filter;
    private final List<SearchTerm> terms;
    private final boolean stopsEarly;
    private final int[] hits;
    private int hitsOfAll;
    private int rows;

    private SearchProbe(JoinedTable table, Filter filter, List<SearchTerm> terms, boolean stopsEarly) {
        this.table = table;
        this.filter = filter;
        this.terms = terms;
        this.stopsEarly = stopsEarly;
        this.hits = new int[terms.size()];
    }

    /**
     * Returns nothing if there is no choice to make.
     *
     * @param stopsEarly whether only the first matches are wanted
     */
    public static Optional<SearchProbe> of(JoinedTable table, Filter filter, boolean stopsEarly) {
        List<SearchTerm> terms = table.searchTerms(filter);
        return terms.size() < (stopsEarly ? 1 : 2)
                ? Optional.empty()
                : Optional.of(new SearchProbe(table, filter, terms, stopsEarly));
    }

    /** Selects a row for each item of the sample. Its text has a 1 for each term that the item meets, and a 0 for each other. */
    public Sql sql() {
        List<Object> parameters = new ArrayList<>();
        FilterTranslator predicates = new FilterTranslator(table.row, any -> table, parameters);
        String marks = terms.stream()
                .map(term -> "CASE WHEN " + predicates.of(term.filter()) + " THEN '1' ELSE '0' END")
                .collect(Collectors.joining(" || "));
        return new Sql(
                "SELECT " + marks + " FROM " + table.table + " AS t WHERE "
                        + table.words.orElseThrow().isInSample(),
                parameters,
                false);
    }

    /** Takes one row of {@link #sql}. */
    public void add(String marks) {
        rows++;
        hitsOfAll += marks.contains("0") ? 0 : 1;
        for (int i = 0; i < hits.length; i++) {
            hits[i] += marks.charAt(i) == '1' ? 1 : 0;
        }
    }

    /** Returns the filter in the form that uses the index only where that pays. */
    public Filter filter() {
        if (stopsEarly && isCommon(hitsOfAll)) {
            return SearchTerm.keeping(filter, List.of());
        }
        int fewest = IntStream.of(hits).min().orElseThrow();
        return SearchTerm.keeping(
                filter,
                IntStream.range(0, hits.length)
                        .filter(i -> !isCommon(hits[i]) || hits[i] == fewest)
                        .mapToObj(terms::get)
                        .toList());
    }

    private boolean isCommon(int found) {
        return found >= FEWEST_HITS && 100 * found >= COMMON_PERCENT * rows;
    }
}

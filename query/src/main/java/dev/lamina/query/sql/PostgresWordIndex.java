package dev.lamina.query.sql;

import dev.lamina.model.WordPrefix;
import java.util.List;
import java.util.stream.Collectors;

/** Indexes the words as a {@code tsvector} with GIN. Neither it nor the query goes through a parser or a dictionary, so no locale matters. */
final class PostgresWordIndex extends WordIndex {
    private static final int SAMPLED_BLOCKS = 64;

    /** Each search reads the whole list of pending entries, so it is kept shorter than the usual 4 MB. */
    private static final int PENDING_KILOBYTES = 512;

    PostgresWordIndex(String table) {
        super(table);
    }

    /** An index cannot have a subquery, so the array is split as text. No word has punctuation that JSON uses. */
    private static String vector(String document) {
        return "array_to_tsvector(string_to_array(btrim(" + document + " ->> '" + WordPrefix.WORDS
                + "', '[\"]'), '\", \"'))";
    }

    @Override
    public List<String> create() {
        return List.of("CREATE INDEX " + Column.quote(name()) + " ON " + table + " USING gin (" + vector("document")
                + ") WITH (gin_pending_list_limit = " + PENDING_KILOBYTES + ")");
    }

    /** The subquery hides the words from the planner, which then expects few matches. */
    @Override
    String lookUp(List<SearchTerm> terms, List<Object> parameters) {
        parameters.add(terms.stream()
                .map(term -> term.prefixes().stream()
                        .map(word -> "'" + word.prefix() + "':*")
                        .collect(Collectors.joining(" | ", "(", ")")))
                .collect(Collectors.joining(" & ")));
        return " FROM " + table + " AS t WHERE " + vector("t.document") + " @@ (SELECT ?::text::tsquery)";
    }

    /** The planner does not know that this key is constant, and no index gives its order. */
    @Override
    String beforeOrder() {
        return "t.updated * 0, ";
    }

    /** A block may have no row at some positions, so several are tried. */
    @Override
    String isInSample() {
        String blocks = "pg_relation_size('" + table + "') / current_setting('block_size')::int";
        return "t.ctid = ANY (ARRAY (SELECT ('(' || (SELECT " + blocks + ") * n / " + SAMPLED_BLOCKS
                + " || ',' || place || ')')::tid FROM generate_series(0, " + (SAMPLED_BLOCKS - 1)
                + ") AS n, unnest('{1,3,9,27}'::int[]) AS place))";
    }
}

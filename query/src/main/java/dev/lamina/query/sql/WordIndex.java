package dev.lamina.query.sql;

import dev.lamina.model.WordPrefix;
import dev.lamina.storage.Index;
import dev.lamina.value.Texts;
import java.util.List;

/** Writes the SQL for the index of the search words in one of Lamina's own tables. Its name and its definition are part of the stored layout. */
public abstract sealed class WordIndex permits PostgresWordIndex, SqliteWordIndex {
    /** PostgreSQL cuts a name at 63 bytes. */
    private static final int LONGEST_STEM = 40;

    final String table;
    private final String name;

    /** @param table the quoted name of the table */
    WordIndex(String table) {
        String stem = table.replace("\"", "");
        this.table = table;
        this.name = "_" + stem.substring(0, Math.min(stem.length(), LONGEST_STEM)) + "_words_"
                + Texts.digest(stem).substring(0, 10);
    }

    /** Tells whether this kind of index takes the place of a layout's index. */
    public static boolean serves(Index index) {
        return index.keys().getFirst().path().equals(WordPrefix.WORDS);
    }

    public String name() {
        return name;
    }

    /** Returns the statements that create the index and fill it. */
    public abstract List<String> create();

    /** Returns a FROM clause and a WHERE clause whose rows {@code t} are found through the index, and meet all of the terms. */
    abstract String lookUp(List<SearchTerm> terms, List<Object> parameters);

    /** Returns the start of an ORDER BY list that keeps the planner from walking another index in place of a {@link #lookUp}. */
    abstract String beforeOrder();

    /** Returns the test for being one of a few hundred rows that are spread evenly over the table. It reads no other rows. */
    abstract String isInSample();
}

package dev.lamina.sql.document;

import dev.lamina.model.SortKey;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Texts;
import java.util.stream.Collectors;

/** Derives the names of tables and indexes, which are part of the stored layout. */
public final class SqlNames {
    /** PostgreSQL cuts a name at 63 bytes. */
    private static final int LONGEST = 63;

    private SqlNames() {}

    /** Returns the resource's path, unless that is too long or reserved. */
    public static String table(Layout layout) {
        String name = layout.name();
        return name.length() <= LONGEST && !name.matches("(?i)(sqlite|pg)_.*") ? name : digested("_" + name, name);
    }

    /** The name ends in a digest of the statement, so that an index gets a new name when its definition changes. */
    static String index(Layout layout, Index index, String statement) {
        String keys = index.keys().stream().map(SortKey::toString).collect(Collectors.joining("_"));
        return digested("_" + layout.name() + "_" + keys.replaceAll("[^A-Za-z0-9_.-]", ""), statement);
    }

    /** Tells whether {@link #index} could have made the name. */
    static boolean isOwnIndex(String name) {
        return name.matches("_[A-Za-z0-9_.-]*_[0-9a-f]{10}");
    }

    /** Quotes a name that this class made. Such a name never contains a quote. */
    public static String quote(String name) {
        return '"' + name + '"';
    }

    private static String digested(String readable, String meaning) {
        String digest = Texts.digest(meaning).substring(0, 10);
        return readable.substring(0, Math.min(readable.length(), LONGEST - digest.length() - 1)) + "_" + digest;
    }
}

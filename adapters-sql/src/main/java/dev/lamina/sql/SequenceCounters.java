package dev.lamina.sql;

import dev.lamina.error.StartException;
import dev.lamina.sql.document.SchemaManager;
import dev.lamina.sql.document.SqlNames;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Context;
import dev.lamina.storage.IdCounters;
import dev.lamina.storage.Layout;
import dev.lamina.value.Texts;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * Counts serial ids with one PostgreSQL sequence for each table. A sequence keeps no caller waiting for another's transaction, and
 * needs no second connection.
 *
 * <p>Reading and setting a sequence are two steps, and a number that is taken between them could be given again. So setting takes an
 * advisory lock alone, which those who take numbers share.
 */
record SequenceCounters(CatalogAccess catalog) implements IdCounters {
    /** Is the first half of each lock's key. The second is the sequence's OID. */
    private static final int LOCKS = 0x4c616d69;

    @Override
    public long last(Layout layout) {
        return catalog.read(schema -> schema.exists(name(layout)) ? last(schema.handle(), layout) : 0);
    }

    @Override
    public void advance(Context context, Layout layout, long passed) {
        SqlExecutor executor = catalog.executor();
        executor.transaction(
                context,
                inside -> executor.run(inside, SqlExecutor.Access.WRITE, handle -> {
                    if (!new SchemaManager(executor.database(), handle).exists(name(layout))) {
                        executor.database().lockCatalog(handle);
                        handle.execute("CREATE SEQUENCE IF NOT EXISTS " + name(layout));
                    }
                    if (last(handle, layout) < passed) {
                        handle.execute("SELECT pg_advisory_xact_lock(" + lock(layout) + ")");
                        handle.execute(
                                "SELECT setval('" + name(layout) + "', GREATEST(last_value, ?)) FROM " + name(layout),
                                passed);
                    }
                    return handle;
                }));
    }

    @Override
    public List<Long> take(Context context, Layout layout, int count) {
        String sql = "SELECT nextval('" + name(layout) + "') FROM pg_advisory_xact_lock_shared(" + lock(layout)
                + "), generate_series(1, ?) ORDER BY 1";
        return catalog.executor()
                .run(
                        context,
                        SqlExecutor.Access.WRITE,
                        handle -> handle.select(sql, count)
                                .map((row, ignored) -> row.getLong(1))
                                .list());
    }

    /** Unlike a select from the sequence, this function needs only the right to use it. */
    private static long last(Handle handle, Layout layout) {
        return handle.select(
                        "SELECT coalesce(pg_sequence_last_value(s), 0) FROM CAST(? AS regclass) AS s WHERE has_sequence_privilege(s, 'SELECT, USAGE')",
                        name(layout))
                .map((row, ignored) -> row.getLong(1))
                .findOne()
                .orElseThrow(() ->
                        new StartException("the database user may not read the counter for the ids of " + layout.name()
                                + "; grant USAGE on the sequence " + name(layout) + ", or SELECT for a backup"));
    }

    private static String lock(Layout layout) {
        return LOCKS + ", CAST(CAST(CAST('" + name(layout) + "' AS regclass) AS oid) AS integer)";
    }

    /** The name is part of the stored layout, and needs no quotes. */
    private static String name(Layout layout) {
        return "_lamina_serial_" + Texts.digest(SqlNames.table(layout)).substring(0, 20);
    }
}

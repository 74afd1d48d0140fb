package dev.lamina.sql;

import dev.lamina.sql.document.SqlNames;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Context;
import dev.lamina.storage.IdCounters;
import dev.lamina.storage.Layout;
import java.util.List;
import java.util.stream.LongStream;

/** Counts serial ids with one row of {@code _lamina} for each table. That suits SQLite, which has only one writer at a time anyway. */
record RowCounters(CatalogAccess catalog) implements IdCounters {
    @Override
    public long last(Layout layout) {
        return catalog.read(schema -> !schema.exists("_lamina")
                ? 0
                : schema.handle()
                        .select("SELECT CAST(value AS INTEGER) FROM _lamina WHERE name = ?", name(layout))
                        .map((row, ignored) -> row.getLong(1))
                        .findOne()
                        .orElse(0L));
    }

    @Override
    public void advance(Context context, Layout layout, long passed) {
        update(context, layout, "max(CAST(value AS INTEGER), CAST(excluded.value AS INTEGER))", passed);
    }

    @Override
    public List<Long> take(Context context, Layout layout, int count) {
        long last = update(context, layout, "CAST(value AS INTEGER) + CAST(excluded.value AS INTEGER)", count);
        return LongStream.rangeClosed(last - count + 1, last).boxed().toList();
    }

    private long update(Context context, Layout layout, String result, long operand) {
        String sql = "INSERT INTO _lamina (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = "
                + result + " RETURNING CAST(value AS INTEGER)";
        SqlExecutor executor = catalog.executor();
        return executor.transaction(
                context,
                inside -> executor.run(
                        inside,
                        SqlExecutor.Access.WRITE,
                        handle -> handle.select(sql, name(layout), operand)
                                .map((row, ignored) -> row.getLong(1))
                                .one()));
    }

    private static String name(Layout layout) {
        return "serial " + SqlNames.table(layout);
    }
}

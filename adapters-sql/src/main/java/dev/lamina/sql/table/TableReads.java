package dev.lamina.sql.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.internal.Lists;
import dev.lamina.model.Query;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.ResultColumns;
import dev.lamina.query.sql.RowEncoder;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.sql.TableLookups;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.query.sql.TableStatements;
import dev.lamina.sql.engine.BatchReader;
import dev.lamina.sql.engine.BatchedWindows;
import dev.lamina.sql.engine.BoundedReader;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the rows of an existing table as items. */
final class TableReads {
    /** SQLite allows at most 500 selects in one union. */
    private static final int GROUPS_PER_SELECT = 200;

    /** @param raws the raw forms of a row that was converted field by field, and may have lost a value; otherwise empty */
    private record Row(Item item, Map<String, String> raws) {}

    private final SqlExecutor executor;
    private final BoundedReader reader;
    private final TableRowMapping row;
    private final TableStatements statements;
    private final ResultColumns columns;
    private final int[] keyColumns;
    private final TableOmissions omissions;
    private final Optional<RowEncoder> encoder;
    private final String secret;
    private final Optional<TableLookups> lookups;
    private final BatchReader batchReader;
    private final Optional<BatchedWindows<byte[] @Nullable []>> windows;

    TableReads(
            SqlExecutor executor,
            Layout layout,
            TableRowMapping row,
            TableStatements statements,
            Optional<TableLookups> lookups,
            TableOmissions omissions,
            String secret) {
        this.executor = executor;
        this.reader = new BoundedReader(executor);
        this.row = row;
        this.statements = statements;
        this.columns = statements.selectedColumns();
        this.keyColumns = row.key().stream()
                .mapToInt(field -> List.copyOf(row.fields().values()).indexOf(field) + 1)
                .toArray();
        this.omissions = omissions;
        this.encoder = RowEncoder.of(row, layout.shape(), secret);
        this.secret = secret;
        this.lookups = lookups;
        this.batchReader = new BatchReader(executor);
        ResultColumns numbered = new ResultColumns(columns.count() + 1, columns.unbounded());
        this.windows = lookups.map(present -> new BatchedWindows<>(
                executor,
                batchReader,
                new BatchedWindows.Format<>(present::selectWindows, numbered, numbered.count(), this::cells)));
    }

    /** @param query has no condition on the tag */
    void find(Context context, Query query, Consumer<Item> consumer) {
        BiConsumer<Item, Map<String, String>> check = omissions.checkingRows(context);
        Consumer<Row> checked = found -> {
            check.accept(found.item(), found.raws());
            consumer.accept(found.item());
        };
        Optional<List<List<byte[] @Nullable []>>> batched = batchReader.isPaused() || !executor.hasNoConnection(context)
                ? Optional.empty()
                : lookups.flatMap(present -> present.of(query))
                        .flatMap(lookup -> windows.orElseThrow().find(context, lookup));
        if (batched.isPresent()) {
            batched.get().forEach(window -> window.forEach(cells -> checked.accept(convert(cells))));
            return;
        }
        for (Query part : parts(context, query)) {
            reader.forEach(
                    context, statements.select(part), columns, BoundedReader.mostRows(part), this::read, checked);
        }
    }

    private List<Query> parts(Context context, Query query) {
        if (query.groups().isPresent()) {
            Query.Groups groups = query.groups().get();
            return Lists.partition(groups.values(), GROUPS_PER_SELECT).stream()
                    .map(values -> query.per(groups.field(), values))
                    .toList();
        }
        Map<String, String> last = new HashMap<>();
        if (query.after().size() > 1) {
            raws(
                    context,
                    statements.select(TableStorer.byId(query.after().getLast())),
                    SqlExecutor.Access.READ,
                    last::putAll);
        }
        return List.of(query.after().isEmpty() ? query : query.after(row.exactPosition(query, last)));
    }

    /** Runs a statement that gives rows, and passes on the raw forms of each. */
    void raws(Context context, Sql sql, SqlExecutor.Access access, Consumer<Map<String, String>> consumer) {
        executor.run(
                context, access, handle -> JdbiSupport.query(handle, sql, result -> consumer.accept(raws(result))));
    }

    Item item(Map<String, String> raws) {
        return new Item(row.document(raws), TableRowMapping.tag(secret, raws), Item.UNKNOWN_TIME);
    }

    /** Returns the item in the current row, or null if a column of its key is null. */
    @Nullable
    Item itemIfKeyed(ResultSet result) throws SQLException {
        for (int column : keyColumns) {
            if (result.getBytes(column) == null) {
                return null;
            }
        }
        return read(result).item();
    }

    private Row read(ResultSet result) throws SQLException {
        if (encoder.isPresent()) {
            return convert(cells(result));
        }
        Map<String, String> raws = raws(result);
        return new Row(item(raws), raws);
    }

    private byte[] @Nullable [] cells(ResultSet result) throws SQLException {
        byte[] @Nullable [] cells = new byte[columns.count()][];
        for (int i = 0; i < cells.length; i++) {
            cells[i] = result.getBytes(i + 1);
        }
        return cells;
    }

    /** @param cells the raw form of each field in UTF-8, or null for NULL */
    private Row convert(byte[] @Nullable [] cells) {
        Item encoded = encoder.orElseThrow().item(cells);
        if (encoded != null) {
            return new Row(encoded, Map.of());
        }
        Map<String, String> raws = new LinkedHashMap<>();
        int column = 0;
        for (String name : row.fields().keySet()) {
            byte[] cell = cells[column++];
            if (cell != null) {
                raws.put(name, new String(cell, UTF_8));
            }
        }
        return new Row(item(raws), raws);
    }

    /** Returns the raw forms by field, without those that are NULL. */
    private Map<String, String> raws(ResultSet result) throws SQLException {
        Map<String, String> raws = new LinkedHashMap<>();
        int column = 0;
        for (ColumnField field : row.fields().values()) {
            Object selected = result.getObject(++column);
            if (selected != null) {
                raws.put(field.name(), field.raw(selected));
            }
        }
        return raws;
    }
}

package dev.lamina.sql.document;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.query.json.StoredJson;
import dev.lamina.query.sql.DocumentStatements;
import dev.lamina.query.sql.ResultColumns;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Holds one row of a document table as text. Each caller of a batched read parses its own rows, so a damaged row fails
 * no other caller.
 */
final class StoredRow {
    static final int COLUMN_COUNT = 4;
    static final ResultColumns COLUMNS = ResultColumns.withDocument(COLUMN_COUNT);

    private final String tag;
    private final long updated;
    private final byte[] document;

    StoredRow(ResultSet row) throws SQLException {
        this.tag = row.getString(2);
        this.updated = row.getLong(3);
        this.document = row.getBytes(4);
    }

    Item item(StoredJson json) {
        return new Item(json.read(document), tag, Instant.ofEpochMilli(updated));
    }

    static Value id(ResultSet row, Layout layout) throws SQLException {
        return layout.idKind() == Kind.STRING ? Value.of(row.getString(1)) : Value.of(row.getLong(1));
    }

    /** Adds the values of the query's related sort keys, which follow the item's own four columns. */
    static Item withSortValues(Item item, ResultSet row, Query query) throws SQLException {
        List<FieldPath> keys = DocumentStatements.selectedKeys(query);
        if (keys.isEmpty()) {
            return item;
        }
        Map<FieldPath, Value> values = new HashMap<>();
        int column = COLUMN_COUNT;
        for (FieldPath key : keys) {
            Object value = row.getObject(++column);
            values.put(
                    key,
                    value == null
                            ? NullValue.NULL
                            : switch (requireNonNull(query.relatedKeys().get(key))
                                    .kind()) {
                                case BOOLEAN ->
                                    Value.of(value.equals(true)
                                            || value.toString().equals("1"));
                                case NUMBER -> Numbers.parse(value.toString()).orElse(NullValue.NULL);
                                case TIME ->
                                    TimeValue.fromText(value.toString())
                                            .<Value>map(time -> time)
                                            .orElse(NullValue.NULL);
                                case STRING, NULL, LIST, OBJECT -> Value.of(value.toString());
                            });
        }
        return item.with(RelatedField.withValues(item.document(), values));
    }
}

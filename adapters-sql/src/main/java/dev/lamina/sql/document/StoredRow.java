package dev.lamina.sql.document;

import dev.lamina.query.json.StoredJson;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;

/**
 * Holds one row of a document table as text. Each caller of a batched read parses its own rows, so a damaged row fails
 * no other caller.
 */
final class StoredRow {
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
}

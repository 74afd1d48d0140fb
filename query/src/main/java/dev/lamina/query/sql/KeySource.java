package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import java.util.List;

/** Holds the FROM items that give one row for each key at a path in a table's items, and the expression of that key. */
record KeySource(String from, ValueExpression cell, Kind kind) {
    /** @param rows the table's name, or a subquery with the same columns */
    static KeySource of(JoinedTable table, String rows, FieldPath path) {
        StringBuilder from = new StringBuilder(rows).append(" AS t");
        List<String> keys = path.keys();
        ValueExpression cell = table.row.field(keys.getFirst());
        Shape shape = table.shape;
        for (int i = 0; i < keys.size(); i++) {
            cell = i == 0 ? cell : cell.member(keys.get(i));
            shape = Forms.orAny(shape.member(keys.get(i)));
            if (shape.isOnly(Kind.LIST)) {
                ValueExpression.Elements elements = cell.elements("r" + i, false);
                from.append(", ").append(elements.from());
                cell = elements.element();
                shape = Forms.orAny(shape.items());
            }
        }
        return new KeySource(from.toString(), cell, shape.scalarKind().orElseThrow());
    }
}

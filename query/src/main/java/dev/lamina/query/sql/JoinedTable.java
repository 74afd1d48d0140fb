package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.shape.Shape;
import java.util.Set;

/** Describes a table as the statements of another table need it, in order to join it. */
public final class JoinedTable {
    final String table;
    final RowMapping row;
    final Shape shape;

    /** Holds further conditions, each after AND, that a row must meet to be an item. */
    final String isItem;

    /** Holds the fields whose columns treat different texts as equal. */
    final Set<String> looseFields;

    JoinedTable(String table, RowMapping row, Shape shape, String isItem, Set<String> looseFields) {
        this.looseFields = looseFields;
        this.table = table;
        this.row = row;
        this.shape = shape;
        this.isItem = isItem;
    }

    /** Tells whether only the database can tell if an operand for this top-level field is valid. */
    public boolean mayRefuseOperand(String field) {
        return row instanceof TableRowMapping columns && columns.mayRefuseOperand(field);
    }

    /** Tells whether the path is the id of a composite key, which no single column holds. */
    public boolean isComposite(FieldPath path) {
        return path.equals(FieldPath.ID)
                && row instanceof TableRowMapping columns
                && columns.key().size() > 1;
    }
}

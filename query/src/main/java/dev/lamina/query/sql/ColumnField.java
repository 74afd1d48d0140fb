package dev.lamina.query.sql;

import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Converts between a field and its column in an existing table. Values pass through a <em>raw</em> form, which is text
 * that holds the column's value exactly, even where a document cannot, as with microseconds.
 */
public abstract sealed class ColumnField permits PostgresField, SqliteField {
    final String name;
    final Shape shape;
    final Column column;
    /** Names the column in the table with the alias {@code t}. */
    final String qualified;

    ColumnField(String name, Shape shape, Column column) {
        this.name = name;
        this.shape = shape;
        this.column = column;
        this.qualified = "t." + Column.quote(column.name());
    }

    public String name() {
        return name;
    }

    public Column column() {
        return column;
    }

    public Shape shape() {
        return shape;
    }

    /** Tells whether the column can hold the field's kind. */
    public abstract boolean fits();

    /** Returns the SQL expression to select, given the table's qualifier. */
    abstract String selected(String qualifier);

    /** Converts the value that the driver returned for {@link #selected} to the raw form. */
    public abstract String raw(Object selected);

    /** Returns the raw form of a value, or nothing when the column cannot hold it. */
    abstract Optional<String> raw(Value value);

    /** Returns the value for a raw form, or null when a document cannot hold it, as with NaN. */
    abstract @Nullable Value shown(String raw);

    /** Returns why the column would refuse the value, or change it. */
    public abstract Optional<String> fault(Value value);

    /** Returns the SQL expression that filters and sorts use. */
    abstract String compared();

    /** Returns the SQL expression to compare with an operand, which may be more precise than the value shown. */
    String comparedWith(String raw) {
        return compared();
    }

    /** Tells whether {@link #compared} is NULL for a row with this raw form. */
    boolean isComparedAsNull(String raw) {
        return false;
    }

    /** Tells whether only the database can tell if an operand is of the column's type. */
    public boolean mayRefuseOperand() {
        return false;
    }

    /** Tells whether it has yet to {@link #learn} how the column's values are spelled. */
    public boolean needsSample() {
        return false;
    }

    /** Takes some stored values that are not null, which show how to read and write the column. */
    public void learn(List<Value> sample) {}

    /** Tells whether the column may hold a value that a document cannot, such as NaN. */
    public boolean mayOmitValues() {
        return json().isEmpty() && !shape.isOnly(Kind.STRING);
    }

    /** Returns a raw form as an operand of {@link #compared}. */
    abstract String operand(String raw, List<Object> parameters);

    abstract String equalsAny(List<String> raws, List<Object> parameters);

    /** Returns the column as SQL text, for regular expressions. */
    abstract String text();

    /** Returns the SQL expression that stores a value, which must have no {@link #fault}. */
    abstract String written(Value value, List<Object> parameters);

    /** Returns the SQL expression with which an update resets the column to its default. */
    abstract String defaultExpression();

    /** Returns the column as JSON, where it holds that and no scalar. */
    abstract Optional<String> json();

    /** Returns the text of this field within a composite id. */
    abstract String keyPart(String raw);

    abstract Optional<String> fromKeyPart(String part);

    /** Returns the raw form of the greatest stored value that is shown as this value, if several are. */
    Optional<String> lastShownAs(Value value) {
        return raw(value);
    }
}

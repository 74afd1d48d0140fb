package dev.lamina.internal.aggregate;

import dev.lamina.model.Aggregation;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Set;

/** Holds the checked options of an aggregate, and turns the rows of its aggregation into those of the answer. */
public final class AggregatePlan {
    record Order(int column, boolean descending) {}

    private final Aggregation aggregation;
    private final List<Column> columns;
    private final List<Order> order;
    private final long limit;

    AggregatePlan(Aggregation aggregation, List<Column> columns, List<Order> order, long limit) {
        this.aggregation = aggregation;
        this.columns = columns;
        this.order = order;
        this.limit = limit;
    }

    /** Returns the aggregation with the caller's own filter. */
    public Aggregation aggregation() {
        return aggregation;
    }

    /** Returns the shape of a row of the answer. */
    public Shape shape() {
        Shape.Builder row = Shape.builder().kinds(Set.of(Kind.OBJECT));
        columns.forEach(column -> row.field(column.name(), column.shape()));
        return row.build();
    }

    /** Sorts and limits the rows of the aggregation, and names their values. */
    public List<ObjectValue> show(List<List<Value>> rows) {
        return rows.stream()
                .map(row ->
                        columns.stream().map(column -> column.cell().apply(row)).toList())
                .sorted(this::compare)
                .limit(limit)
                .map(this::named)
                .toList();
    }

    private int compare(List<Column.Cell> one, List<Column.Cell> other) {
        for (Order key : order) {
            int result = one.get(key.column()).compare(other.get(key.column()));
            if (result != 0) {
                return key.descending() ? -result : result;
            }
        }
        return 0;
    }

    private ObjectValue named(List<Column.Cell> cells) {
        ObjectValue.Builder row = ObjectValue.builder();
        for (int i = 0; i < cells.size(); i++) {
            row.put(columns.get(i).name(), cells.get(i).shown());
        }
        return row.build();
    }
}

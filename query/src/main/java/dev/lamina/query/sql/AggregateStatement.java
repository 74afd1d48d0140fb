package dev.lamina.query.sql;

import dev.lamina.model.Aggregation;
import dev.lamina.model.RelatedField;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the select for an {@link Aggregation}, and reads its rows. An inner select computes each value that is needed once for each
 * item, and the outer one groups these values.
 */
public final class AggregateStatement {
    private record Wanted(
            RelatedField field, Optional<Aggregation.Period> period, boolean isAdded, boolean entersArrays) {}

    private final JoinedTable own;
    private final Function<String, JoinedTable> tables;
    private final Aggregation aggregation;
    private final AggregateDialect dialect;
    private final List<Object> parameters = new ArrayList<>();
    private final Map<Wanted, Integer> positions = new HashMap<>();
    private final List<AggregateOperand> operands = new ArrayList<>();
    private final List<String> outputs = new ArrayList<>();
    private final List<Function<Object, @Nullable Value>> readers = new ArrayList<>();
    private final Sql sql;

    private AggregateStatement(JoinedTable own, Function<String, JoinedTable> tables, Aggregation aggregation) {
        this.own = own;
        this.tables = tables;
        this.aggregation = aggregation;
        this.dialect = own.row.dialect().aggregates();
        this.sql = build();
    }

    /** Returns nothing if a field is a composite id or is computed, since no column holds it. */
    static Optional<AggregateStatement> of(
            JoinedTable own, Function<String, JoinedTable> tables, Aggregation aggregation) {
        boolean areStored = Stream.concat(
                        aggregation.groups().stream().map(Aggregation.Group::field),
                        aggregation.measures().stream().flatMap(measure -> measure.field().stream()))
                .allMatch(field -> {
                    JoinedTable holder = holder(own, tables, field);
                    return !holder.isComposite(field.field())
                            && Forms.elementAt(holder.shape, field.field().keys())
                                            .computation()
                                    == null;
                });
        return areStored ? Optional.of(new AggregateStatement(own, tables, aggregation)) : Optional.empty();
    }

    private static JoinedTable holder(JoinedTable own, Function<String, JoinedTable> tables, RelatedField field) {
        return field.steps().isEmpty()
                ? own
                : tables.apply(field.steps().getLast().resource());
    }

    public Sql sql() {
        return sql;
    }

    public ResultColumns columns() {
        return new ResultColumns(
                outputs.size(), IntStream.rangeClosed(1, outputs.size()).boxed().toList());
    }

    /** @param cells what the driver returned for each of the {@link #columns} */
    public List<Value> row(List<@Nullable Object> cells) {
        List<Value> row = new ArrayList<>(readers.size());
        for (int i = 0; i < readers.size(); i++) {
            Object cell = cells.get(i);
            Value value = cell == null ? null : readers.get(i).apply(cell);
            row.add(value == null ? NullValue.NULL : value);
        }
        return row;
    }

    private Sql build() {
        StringJoiner keys = new StringJoiner(", ", " GROUP BY ", "").setEmptyValue("");
        String elements = "";
        for (Aggregation.Group group : aggregation.groups()) {
            RelatedField field = group.field();
            boolean entersArrays =
                    holder(own, tables, field).shape.scalarKind(field.field()).isEmpty();
            int position = position(new Wanted(field, group.period(), false, entersArrays));
            if (entersArrays) {
                elements = " LEFT JOIN " + dialect.elements("s.v" + position) + " ON TRUE";
            }
            String key = (entersArrays ? "e.value" : "s.v" + position)
                    + operands.get(position).collation();
            keys.add(key);
            output(key, operands.get(position).reader());
        }
        aggregation.measures().forEach(this::measure);
        if (outputs.isEmpty()) {
            outputs.add(dialect.output("count(*)"));
        }
        // The parameters of the operands come before those of the filter.
        Sql items = own.matching(aggregation.filter(), tables, parameters);
        boolean arePlain =
                dialect.mergesColumns() && positions.keySet().stream().allMatch(this::isOwnColumn);
        return new Sql(
                "SELECT " + String.join(", ", outputs) + " FROM (" + select(operands, items.text(), arePlain) + ") AS s"
                        + elements + keys + " LIMIT " + aggregation.mostRows(),
                parameters,
                items.needsOwnPlan());
    }

    private boolean isOwnColumn(Wanted wanted) {
        return wanted.field().steps().isEmpty()
                && wanted.period().isEmpty()
                && own.row.field(wanted.field().field().keys().getFirst()) instanceof KeyExpression;
    }

    private void measure(Aggregation.Measure measure) {
        Function<Object, @Nullable Value> count = selected -> Value.of(Long.parseLong(selected.toString()));
        if (measure.statistic() == Aggregation.Statistic.COUNT) {
            output("count(*)", count);
            return;
        }
        RelatedField field = measure.field().orElseThrow();
        boolean isAdded = measure.statistic() == Aggregation.Statistic.SUM && field.kind() == Kind.STRING;
        int position = position(new Wanted(field, Optional.empty(), isAdded, false));
        AggregateOperand operand = operands.get(position);
        String value = "s.v" + position + operand.collation();
        switch (measure.statistic()) {
            case COUNT, COUNT_VALUES -> output("count(" + value + ")", count);
            case DISTINCT -> output("count(DISTINCT " + value + ")", count);
            case SUM ->
                output(
                        dialect.sum(value, holdsOwnFractions(field)),
                        selected -> Value.of(dialect.readSum(selected.toString())));
            case MIN -> output("min(" + value + ")", operand.reader());
            case MAX -> output("max(" + value + ")", operand.reader());
        }
    }

    private boolean holdsOwnFractions(RelatedField field) {
        JoinedTable holder = holder(own, tables, field);
        return holder.row instanceof DocumentRowMapping
                && Forms.elementAt(holder.shape, field.field().keys()).is(Trait.FRACTIONAL);
    }

    private void output(String expression, Function<Object, @Nullable Value> reader) {
        outputs.add(dialect.output(expression));
        readers.add(reader);
    }

    /** Returns the position of a value in the inner select, and adds it there if it is new. */
    private int position(Wanted wanted) {
        return positions.computeIfAbsent(wanted, first -> {
            AggregateOperand operand = operand(holder(own, tables, wanted.field()), wanted);
            operands.add(operand.from(new JoinTranslator(own.row.dialect(), tables, parameters)
                    .through(own.row, wanted.field().steps(), operand.source())));
            return operands.size() - 1;
        });
    }

    /** Through arrays, the operand is an array of the distinct values that the path reaches. */
    private AggregateOperand operand(JoinedTable holder, Wanted wanted) {
        List<String> keys = wanted.field().field().keys();
        StringJoiner arrays = new StringJoiner(", ", " FROM ", "");
        ValueExpression cell = holder.row.field(keys.getFirst());
        for (int i = 0; i < keys.size(); i++) {
            cell = i == 0 ? cell : cell.member(keys.get(i));
            if (wanted.entersArrays()) {
                ValueExpression.Elements elements = cell.elements("a" + i, true);
                arrays.add(elements.from());
                cell = elements.element();
            }
        }
        AggregateOperand scalar = scalar(holder, cell, wanted);
        return !wanted.entersArrays()
                ? scalar
                : scalar.withoutStages()
                        .from(dialect.array("SELECT DISTINCT v0" + scalar.collation() + " AS v0 FROM ("
                                + select(List.of(scalar), arrays.toString(), false) + ") AS s WHERE v0 IS NOT NULL"));
    }

    private AggregateOperand scalar(JoinedTable holder, ValueExpression cell, Wanted wanted) {
        Kind kind = wanted.field().kind();
        // Lamina's own tables have a stored key for comparing decimals, and the caller asks for that key.
        boolean isDecimal = holder.row instanceof TableRowMapping
                && Forms.elementAt(holder.shape, wanted.field().field().keys()).is(Trait.DECIMAL);
        AggregateDialect.Use use = wanted.isAdded()
                ? AggregateDialect.Use.SUM
                : isDecimal ? AggregateDialect.Use.DECIMAL : AggregateDialect.Use.PLAIN;
        AggregateOperand value = cell instanceof KeyExpression column
                ? dialect.value(column.fields().getFirst(), kind, use)
                : dialect.value(cell, kind, use);
        return wanted.period()
                .map(period -> dialect.period(value, kind, cell instanceof KeyExpression, period, aggregation.zone()))
                .orElse(value);
    }

    /** Selects the operands as the columns {@code v0}, {@code v1} and so on. */
    private String select(List<AggregateOperand> all, String from, boolean mayBeMerged) {
        int depth =
                all.stream().mapToInt(operand -> operand.stages().size()).max().orElse(0);
        String fence = mayBeMerged && depth == 0 ? "" : dialect.fence();
        String select = list(all, i -> all.get(i).source()) + from + fence;
        for (int level = 0; level < depth; level++) {
            int stage = level;
            select = list(
                            all,
                            i -> stage < all.get(i).stages().size()
                                    ? all.get(i).stages().get(stage).apply("s.v" + i)
                                    : "s.v" + i)
                    + " FROM (" + select + ") AS s" + fence;
        }
        return select;
    }

    private static String list(List<AggregateOperand> all, IntFunction<String> expression) {
        return all.isEmpty()
                ? "SELECT 1"
                : IntStream.range(0, all.size())
                        .mapToObj(i -> expression.apply(i) + " AS v" + i)
                        .collect(Collectors.joining(", ", "SELECT ", ""));
    }
}

package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Join;
import dev.lamina.model.RelatedField;
import dev.lamina.value.Kind;
import java.util.List;
import java.util.function.Function;

/**
 * Translates joins to semi-joins, and related sort keys to subqueries. Every table has the alias {@code t}. A related
 * table is selected from in a derived table, so that the outer {@code t} is visible again where the keys are compared.
 */
final class JoinTranslator {

    private final Dialect dialect;
    private final Function<String, JoinedTable> tables;
    private final List<Object> parameters;

    JoinTranslator(Dialect dialect, Function<String, JoinedTable> tables, List<Object> parameters) {
        this.dialect = dialect;
        this.tables = tables;
        this.parameters = parameters;
    }

    /**
     * Returns the test that a related item which matches the join's filter has the key in this cell.
     *
     * @param perRow whether to look up the related items of each row, because few rows are tested or the test is negated
     */
    String exists(ValueExpression local, Join join, boolean perRow) {
        JoinedTable target = tables.apply(join.resource());
        KeySource remote = KeySource.of(target, target.table, join.remote());
        Keys keys = keys(local, remote, join);
        // IN would compare by the collation of the local column.

        return perRow || hasLooseTarget(join) || !dialect.joinsOnlyThroughIn()
                ? "EXISTS (SELECT 1 FROM (SELECT " + keys.remote() + " AS k" + matches(target, remote, join, true)
                        + ") AS j WHERE " + keys.areEqual() + ")"
                : keys.local() + " IN (SELECT " + dialect.untyped(keys.remote()) + matches(target, remote, join, false)
                        + ")";
    }

    /** Returns the ORDER BY expression for a related field of the row. */
    String value(RowMapping row, RelatedField field) {
        RowMapping holder = field.steps().isEmpty()
                ? row
                : tables.apply(field.steps().getLast().resource()).row;
        ValueExpression cell = cellAt(holder, field.field());
        return through(
                row,
                field.steps(),
                cell instanceof KeyExpression column && column.fields().size() == 1
                        ? column.fields().getFirst().compared()
                        : cell.scalar(field.kind()));
    }

    /** Evaluates an expression without parameters on the item that some references lead to. It is NULL where they end early. */
    String through(RowMapping row, List<Join> steps, String expression) {
        if (steps.isEmpty()) {
            return expression;
        }
        Join step = steps.getFirst();
        JoinedTable target = tables.apply(step.resource());
        KeySource remote = KeySource.of(target, target.table, step.remote());
        Keys keys = keys(cellAt(row, step.local()), remote, step);
        return "(SELECT j.v FROM (SELECT " + keys.remote() + " AS k, "
                + through(target.row, steps.subList(1, steps.size()), expression) + " AS v"
                + matches(target, remote, step, true) + ") AS j WHERE " + keys.areEqual() + " LIMIT 1)";
    }

    private String matches(JoinedTable target, KeySource remote, Join join, boolean perRow) {
        return " FROM " + remote.from() + " WHERE "
                + new FilterTranslator(target.row, tables, parameters).of(join.filter(), perRow) + target.isItem;
    }

    private static ValueExpression cellAt(RowMapping row, FieldPath path) {
        ValueExpression cell = row.field(path.keys().getFirst());
        for (String key : path.keys().subList(1, path.keys().size())) {
            cell = cell.member(key);
        }
        return cell;
    }

    /** @param areEqual compares the local key with the remote one, which is selected as {@code j.k} */
    private record Keys(String local, String remote, String areEqual) {}

    private boolean hasLooseTarget(Join join) {
        return !join.isInverse()
                && tables.apply(join.resource())
                        .looseFields
                        .contains(join.remote().toString());
    }

    /** As in a foreign key, the column of the reference's target decides which keys are equal. */
    private Keys keys(ValueExpression local, KeySource remote, Join join) {
        boolean areAlike = local instanceof KeyExpression one
                && remote.cell() instanceof KeyExpression other
                && one.fields()
                        .getFirst()
                        .column
                        .isComparableWith(other.fields().getFirst().column);
        String localKey = key(local, remote.kind(), areAlike);
        boolean localIsTarget = join.isInverse() && local instanceof KeyExpression;
        if (remote.kind() == Kind.STRING
                && !localIsTarget
                && !hasLooseTarget(join)
                && (local instanceof KeyExpression || remote.cell() instanceof KeyExpression)) {
            localKey = dialect.comparedExactly(localKey);
        }
        // SQLite compares by the collation of the left operand.
        String equality = localIsTarget ? dialect.untyped(localKey) + " = j.k" : "j.k = " + dialect.untyped(localKey);

        // An index on an integer column serves only a comparison with an integer, and a number in JSON is a decimal.
        if (remote.kind() == Kind.NUMBER && isColumn(local) != isColumn(remote.cell())) {
            String column = isColumn(local) ? localKey : "j.k";
            equality += dialect.integerOf(isColumn(local) ? "j.k" : localKey)
                    .map(integer -> " AND " + column + " = " + integer)
                    .orElse("");
        }
        return new Keys(localKey, key(remote.cell(), remote.kind(), areAlike), equality);
    }

    /** Columns of unlike types, such as a UUID and a text, are compared as text. */
    private static String key(ValueExpression cell, Kind kind, boolean areAlike) {
        if (!(cell instanceof KeyExpression column)) {
            return cell.scalar(kind);
        }
        ColumnField field = column.fields().getFirst();
        return areAlike || kind == Kind.NUMBER || field.column.family() == Column.Family.TEXT
                ? field.compared()
                : field.text();
    }

    private static boolean isColumn(ValueExpression cell) {
        return cell instanceof ColumnExpression || cell instanceof KeyExpression;
    }
}

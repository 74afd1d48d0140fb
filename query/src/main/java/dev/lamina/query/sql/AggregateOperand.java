package dev.lamina.query.sql;

import dev.lamina.internal.Lists;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Describes how an aggregate computes one value of a row, which is NULL unless it is of its field's kind.
 *
 * @param stages each turns the column that holds the result so far into the next result. A stage runs in a select of its own, so it may
 *     name that column several times at no cost
 * @param collation follows the value wherever it is compared
 * @param reader converts what the driver returns for {@link AggregateDialect#output}. It gives null for a value that no item can show
 */
record AggregateOperand(
        String source, List<UnaryOperator<String>> stages, String collation, Function<Object, @Nullable Value> reader) {
    static AggregateOperand of(String source, Function<Object, @Nullable Value> reader) {
        return new AggregateOperand(source, List.of(), "", reader);
    }

    /** Reads a scalar of a kind as either database gives it. A boolean is 0 or 1. */
    static AggregateOperand of(String source, Kind kind) {
        return of(source, selected -> switch (kind) {
            case BOOLEAN -> Value.of(selected.toString().equals("1"));
            case NUMBER ->
                selected instanceof Double number
                        ? (Double.isFinite(number) ? Value.from(number) : null)
                        : Numbers.parse(selected.toString()).orElse(null);
            case TIME -> TimeValue.fromText(selected.toString()).orElse(null);
            case STRING, NULL, LIST, OBJECT -> Value.of(selected.toString());
        });
    }

    AggregateOperand then(UnaryOperator<String> stage) {
        return new AggregateOperand(source, Lists.concat(stages, List.of(stage)), collation, reader);
    }

    AggregateOperand from(String other) {
        return new AggregateOperand(other, stages, collation, reader);
    }

    AggregateOperand withoutStages() {
        return new AggregateOperand(source, List.of(), collation, reader);
    }

    AggregateOperand collated(String name) {
        return new AggregateOperand(source, stages, " COLLATE " + name, reader);
    }

    AggregateOperand readBy(Function<Object, @Nullable Value> other) {
        return new AggregateOperand(source, stages, collation, other);
    }
}

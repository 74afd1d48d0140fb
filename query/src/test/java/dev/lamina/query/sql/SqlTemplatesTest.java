package dev.lamina.query.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SqlTemplatesTest {
    private static final Shape TEXT = Shape.builder().kinds(Set.of(Kind.STRING)).build();
    private static final Shape ITEM = Shape.builder()
            .kinds(Set.of(Kind.OBJECT))
            .field("id", TEXT)
            .field("s", TEXT)
            .field("n", Shape.builder().kinds(Set.of(Kind.NUMBER)).build())
            .field("t", Shape.builder().kinds(Set.of(Kind.TIME)).build())
            .field("tags", Shape.builder().kinds(Set.of(Kind.LIST)).items(TEXT).build())
            .field("any", Shape.ANY)
            .build();
    private static final List<Value> VALUES = List.of(
            Value.of("a"),
            Value.of("b"),
            Value.of(1),
            Value.of(Long.MIN_VALUE),
            Value.of(0.5),
            Value.of(true),
            NullValue.NULL,
            Value.of(Instant.EPOCH),
            Value.of(Instant.ofEpochSecond(5)));

    private final Random random = new Random(16);

    @Test
    void aRememberedStatementEqualsANewTranslation() {
        for (Dialect dialect : List.of(Dialect.postgres(), Dialect.sqlite())) {
            DocumentStatements statements = statements(dialect);
            for (int i = 0; i < 10_000; i++) {
                Query query = Query.where(
                                random.nextBoolean()
                                        ? clause()
                                        : random.nextBoolean() ? clause().and(clause()) : clause().or(clause()))
                        .limit(3)
                        .offset(random.nextInt(2));
                query = random.nextInt(4) > 0
                        ? query
                        : query.order(List.of(new SortKey(FieldPath.of("n"), true)))
                                .after(List.of(value(), Value.of("a")));

                assertThat(printed(statements.select(query)))
                        .as("%s", query)
                        .isEqualTo(printed(statements.translate(query)));
            }
        }
    }

    @Test
    void queriesOfOneShapeShareTheirText() {
        DocumentStatements statements = statements(Dialect.postgres());

        Sql first = statements.select(Query.where(Filter.equal("s", "a").and(Filter.equal("id", "a"))));
        Sql second = statements.select(Query.where(Filter.equal("s", "b").and(Filter.equal("id", "c"))));

        assertThat(second.text()).isSameAs(first.text());
        assertThat(second.parameters()).containsExactly("b", "c");
    }

    private static DocumentStatements statements(Dialect dialect) {
        return new DocumentStatements(dialect, new Layout("items", ITEM, List.of(), Optional.empty()), "items");
    }

    private static String printed(Sql sql) {
        return sql.text() + Arrays.deepToString(sql.parameters().toArray()) + sql.needsOwnPlan();
    }

    private Filter clause() {
        Condition condition = switch (random.nextInt(3)) {
            case 0 -> new Condition.In(List.of(value()));
            case 1 -> new Condition.NotIn(List.of(value()));
            default -> new Condition.Compare(Comparison.LESS, value());
        };
        return new Filter.Where(FieldPath.of(List.copyOf(ITEM.fields().keySet()).get(random.nextInt(6))), condition);
    }

    private Value value() {
        return VALUES.get(random.nextInt(VALUES.size()));
    }
}

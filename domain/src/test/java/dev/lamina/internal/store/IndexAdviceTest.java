package dev.lamina.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.model.Where;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class IndexAdviceTest {
    private static final Shape NUMBER =
            Shape.builder().kinds(Set.of(Kind.NUMBER)).build();
    private static final Layout LAYOUT = new Layout(
            "tasks",
            Shape.builder()
                    .kinds(Set.of(Kind.OBJECT))
                    .field("id", NUMBER)
                    .field("team", NUMBER)
                    .field("owner", NUMBER)
                    .field("points", NUMBER)
                    .field("due", NUMBER)
                    .field("code", NUMBER)
                    .field(
                            "labels",
                            Shape.builder()
                                    .kinds(Set.of(Kind.OBJECT))
                                    .values(NUMBER)
                                    .build())
                    .build(),
            List.of(new Index(keys("team", "owner", "due"), false), new Index(keys("code"), true)),
            Optional.empty());

    @Test
    void equalFieldsComeBeforeTheSortKeysOrOneRange() {
        assertThat(IndexAdvice.of(LAYOUT, Filter.all(), keys("-points", "due", "id")))
                .hasValue("indexes: [[-points, due]]");
        assertThat(IndexAdvice.of(LAYOUT, Where.where("due").above(1).and(Filter.equal("team", 1)), keys("-points")))
                .hasValue("indexes: [[team, -points]]");
        assertThat(IndexAdvice.of(LAYOUT, Where.where("due").above(1).and(Filter.equal("team", 1)), keys("id")))
                .hasValue("indexes: [[team, due]]");
    }

    @Test
    void thereIsNoAdviceWhereAnIndexExistsOrNoneIsPossible() {
        assertThat(IndexAdvice.of(LAYOUT, Filter.equal("owner", 1).and(Filter.equal("team", 1)), keys("due")))
                .isEmpty();
        assertThat(IndexAdvice.of(LAYOUT, Filter.equal("code", 1), keys("points")))
                .isEmpty();
        assertThat(IndexAdvice.of(LAYOUT, Filter.equal("id", 1), keys("points")))
                .isEmpty();
        assertThat(IndexAdvice.of(LAYOUT, Filter.equal("labels.secret", 1), keys("-id")))
                .isEmpty();
        assertThat(IndexAdvice.of(LAYOUT, Filter.all(), keys("owner.name"))).isEmpty();
    }

    private static List<SortKey> keys(String... keys) {
        return Stream.of(keys)
                .map(key -> new SortKey(FieldPath.of(key.replace("-", "")), key.startsWith("-")))
                .toList();
    }
}

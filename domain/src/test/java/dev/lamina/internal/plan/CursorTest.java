package dev.lamina.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CursorTest {
    private static final Shape SHAPE = Shape.builder()
            .kinds(Set.of(Kind.OBJECT))
            .field("id", scalar(Kind.STRING))
            .field("n", scalar(Kind.NUMBER))
            .field("at", scalar(Kind.TIME))
            .field("on", scalar(Kind.BOOLEAN))
            .build();

    @Test
    void aCursorHoldsTheLastItemsValueForEachSortKey() {
        Instant time = Instant.parse("2024-01-01T00:00:00.123Z");
        Query query = sortedBy("n", "at", "on");

        Cursor cursor = roundTrip(query, ObjectValue.of("id", "é😀", "n", 0.5, "at", time, "on", true), false);

        assertThat(cursor)
                .isEqualTo(new Cursor(List.of(Value.of(0.5), Value.of(time), Value.of(true), Value.of("é😀")), 0));
    }

    @Test
    void anAbsentValueOrOneOfAnotherKindBecomesNull() {
        Cursor cursor = roundTrip(sortedBy("n", "on"), ObjectValue.of("id", "a", "n", "text"), false);

        assertThat(cursor.after()).containsExactly(NullValue.NULL, NullValue.NULL, Value.of("a"));
    }

    @Test
    void aCursorCountsItemsWhenThePositionIsTooLongOrMayTie() {
        Query query = sortedBy().offset(5);

        assertThat(roundTrip(query, ObjectValue.of("id", "a".repeat(20_000)), false))
                .isEqualTo(new Cursor(List.of(), 25));
        assertThat(roundTrip(query, ObjectValue.of("id", "a"), true)).isEqualTo(new Cursor(List.of(), 25));
    }

    @Test
    void aCursorOfAnotherSortOrADamagedOneIsRefused() {
        String text = following(sortedBy("n"), ObjectValue.of("id", "abcdef", "n", 1), false);

        assertThatThrownBy(() -> Cursor.decode(text, sortedBy("at"), SHAPE)).hasMessageContaining("another sort");
        assertThatThrownBy(() -> Cursor.decode(text.substring(0, text.length() - 4), sortedBy("n"), SHAPE))
                .hasMessageContaining("not a cursor");
    }

    private static Cursor roundTrip(Query query, ObjectValue last, boolean mayTie) {
        return Cursor.decode(following(query, last, mayTie), query, SHAPE);
    }

    private static String following(Query query, ObjectValue last, boolean mayTie) {
        return Cursor.following(query, Positions.of(query, last, SHAPE), mayTie, 20);
    }

    private static Query sortedBy(String... fields) {
        return Query.where(Filter.all())
                .order(Stream.of(fields)
                        .map(FieldPath::of)
                        .map(SortKey::ascending)
                        .toList());
    }

    private static Shape scalar(Kind kind) {
        return Shape.builder().kinds(Set.of(kind)).build();
    }
}

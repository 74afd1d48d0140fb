package dev.lamina.internal.answer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.call.Preconditions;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class EntityTagsTest {
    private static final Optional<Instant> UPDATED = Optional.of(Instant.parse("2024-01-01T00:00:00.900Z"));
    private static final Optional<Instant> SAME_SECOND = Optional.of(Instant.parse("2024-01-01T00:00:00Z"));

    @Test
    void aWriteComparesOnlyTheItemsOwnPartOfATag() {
        Preconditions conditions = new Preconditions(
                Optional.of(List.of(EntityTags.withEmbeds("own", "embedded"))),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());

        EntityTags.checkWrite(conditions, "own", UPDATED);
        assertThatThrownBy(() -> EntityTags.checkWrite(conditions, "other", UPDATED))
                .hasMessage("Precondition Failed");
        assertThatThrownBy(() -> EntityTags.checkWrite(conditions, Optional.empty()))
                .hasMessage("Precondition Failed");
    }

    @Test
    void aReadComparesTheEmbeddedItemsToo() {
        String tag = EntityTags.withEmbeds("own", "embedded");
        Preconditions conditions =
                new Preconditions(Optional.empty(), Optional.of(List.of(tag)), Optional.empty(), Optional.empty());

        assertThat(EntityTags.checkRead(conditions, tag, UPDATED)).isTrue();
        assertThat(EntityTags.checkRead(conditions, EntityTags.withEmbeds("own", "changed"), UPDATED))
                .isFalse();
    }

    @Test
    void aDateIsComparedInWholeSecondsAndOnlyWithoutATag() {
        Preconditions byDate = new Preconditions(Optional.empty(), Optional.empty(), SAME_SECOND, Optional.empty());
        Preconditions byBoth =
                new Preconditions(Optional.empty(), Optional.of(List.of("old")), SAME_SECOND, Optional.empty());

        assertThat(EntityTags.checkRead(byDate, "new", UPDATED)).isTrue();
        assertThat(EntityTags.checkRead(byBoth, "new", UPDATED)).isFalse();
    }
}

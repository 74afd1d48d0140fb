package dev.lamina.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.error.RetryLaterException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SuppressWarnings("try") // A place is closed early on purpose.
class SheddingTest {
    private static final long MIB = 1 << 20;

    private final Shedding shedding = new Shedding(Limits.DEFAULT.with(Limit.CONCURRENT_REQUESTS, 1), 160 * MIB);

    @Test
    void aLargeBodyIsRefusedOnlyWhileOthersTakeTheRoom() {
        try (Shedding.Place first = shedding.new Place();
                Shedding.Place second = shedding.new Place();
                Shedding.Place small = shedding.new Place()) {
            first.spend(100 * MIB);
            small.spend(MIB / 2);
            assertThatThrownBy(() -> second.spend(MIB)).isInstanceOf(RetryLaterException.class);
            first.close();
            assertThatCode(() -> second.spend(100 * MIB)).doesNotThrowAnyException();
            assertThatThrownBy(() -> second.spend(61 * MIB)).hasMessageContaining("heap of 160 MiB");
        }
    }

    @Test
    void aPlaceIsGivenBackOnce() {
        try (Shedding.Place first = shedding.new Place();
                Shedding.Place second = shedding.new Place()) {
            first.take();
            assertThatThrownBy(second::take).isInstanceOf(RetryLaterException.class);
            assertThat(shedding.underWay()).isOne();
            first.close();
        }
        assertThat(shedding.underWay()).isZero();
    }

    @Test
    void smallBodiesHaveAQuarterOfTheHeap() {
        List<Shedding.Place> places =
                Stream.generate(() -> shedding.new Place()).limit(81).toList();
        places.subList(0, 80).forEach(place -> place.spend(MIB / 2));

        assertThatThrownBy(() -> places.getLast().spend(MIB / 2)).isInstanceOf(RetryLaterException.class);
        places.getFirst().spend(MIB);
        assertThatCode(() -> places.getLast().spend(MIB / 2)).doesNotThrowAnyException();
    }

    @Test
    void monitorsHavePlacesOfTheirOwn() {
        List<Shedding.Place> places =
                Stream.generate(() -> shedding.new Place()).limit(17).toList();
        places.subList(0, 16).forEach(Shedding.Place::takeForMonitor);

        assertThat(shedding.underWay()).isZero();
        assertThatThrownBy(places.getLast()::takeForMonitor).isInstanceOf(RetryLaterException.class);
        places.getFirst().close();
        assertThatCode(places.getLast()::takeForMonitor).doesNotThrowAnyException();
    }
}

package dev.lamina.http.internal.limit;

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
class LoadShedderTest {
    private static final long MIB = 1 << 20;

    private final LoadShedder shedding = new LoadShedder(Limits.DEFAULT.with(Limit.CONCURRENT_REQUESTS, 1), 160 * MIB);

    @Test
    void aLargeBodyIsRefusedOnlyWhileOthersTakeTheRoom() {
        try (LoadShedder.Permit first = shedding.new Permit();
                LoadShedder.Permit second = shedding.new Permit();
                LoadShedder.Permit small = shedding.new Permit()) {
            first.reserveMemory(100 * MIB);
            small.reserveMemory(MIB / 2);
            assertThatThrownBy(() -> second.reserveMemory(MIB)).isInstanceOf(RetryLaterException.class);
            first.close();
            assertThatCode(() -> second.reserveMemory(100 * MIB)).doesNotThrowAnyException();
            assertThatThrownBy(() -> second.reserveMemory(61 * MIB)).hasMessageContaining("heap of 160 MiB");
        }
    }

    @Test
    void aPlaceIsGivenBackOnce() {
        try (LoadShedder.Permit first = shedding.new Permit();
                LoadShedder.Permit second = shedding.new Permit()) {
            first.take();
            assertThatThrownBy(second::take).isInstanceOf(RetryLaterException.class);
            assertThat(shedding.underWay()).isOne();
            first.close();
        }
        assertThat(shedding.underWay()).isZero();
    }

    @Test
    void smallBodiesHaveAQuarterOfTheHeap() {
        List<LoadShedder.Permit> places =
                Stream.generate(() -> shedding.new Permit()).limit(81).toList();
        places.subList(0, 80).forEach(place -> place.reserveMemory(MIB / 2));

        assertThatThrownBy(() -> places.getLast().reserveMemory(MIB / 2)).isInstanceOf(RetryLaterException.class);
        places.getFirst().reserveMemory(MIB);
        assertThatCode(() -> places.getLast().reserveMemory(MIB / 2)).doesNotThrowAnyException();
    }

    @Test
    void monitorsHavePlacesOfTheirOwn() {
        List<LoadShedder.Permit> places =
                Stream.generate(() -> shedding.new Permit()).limit(17).toList();
        places.subList(0, 16).forEach(LoadShedder.Permit::takeForMonitor);

        assertThat(shedding.underWay()).isZero();
        assertThatThrownBy(places.getLast()::takeForMonitor).isInstanceOf(RetryLaterException.class);
        places.getFirst().close();
        assertThatCode(places.getLast()::takeForMonitor).doesNotThrowAnyException();
    }
}

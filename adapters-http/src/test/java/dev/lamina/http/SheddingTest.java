package dev.lamina.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.error.RetryLaterException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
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
            small.spend(1000);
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
}

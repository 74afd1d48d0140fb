package dev.lamina.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailureLogTest {
    private Instant now = Instant.EPOCH;

    @Test
    void repeatsAreCountedAndOtherOriginsPass() {
        FailureLog log = new FailureLog(() -> now);
        IntFunction<OptionalLong> same = i -> log.admit(new IllegalStateException(new IOException("try " + i)));

        assertThat(IntStream.range(0, 3).mapToObj(same))
                .containsExactly(OptionalLong.of(0), OptionalLong.empty(), OptionalLong.empty());
        assertThat(log.admit(new IOException())).hasValue(0);
        now = now.plusSeconds(10);
        assertThat(same.apply(3)).hasValue(2);
    }
}

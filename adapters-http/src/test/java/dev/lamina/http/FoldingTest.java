package dev.lamina.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FoldingTest {
    private Instant now = Instant.EPOCH;

    @Test
    void repeatsAreCountedAndOtherOriginsPass() {
        Folding folding = new Folding(() -> now);
        IntFunction<OptionalLong> same = i -> folding.admit(new IllegalStateException(new IOException("try " + i)));

        assertThat(IntStream.range(0, 3).mapToObj(same))
                .containsExactly(OptionalLong.of(0), OptionalLong.empty(), OptionalLong.empty());
        assertThat(folding.admit(new IOException())).hasValue(0);
        now = now.plusSeconds(10);
        assertThat(same.apply(3)).hasValue(2);
    }
}

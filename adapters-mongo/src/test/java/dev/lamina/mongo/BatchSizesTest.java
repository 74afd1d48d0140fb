package dev.lamina.mongo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BatchSizesTest {
    private static final Query LONG = Query.where(Filter.all()).limit(1_000);

    private final BatchSizes sizes = new BatchSizes();

    /** Starts finds within each other until one gets no full batch, and returns its size. */
    private int whenBusy() {
        int[] reduced = {0};
        sizes.run(LONG, size -> reduced[0] = size > 1_000 ? whenBusy() : size);
        return reduced[0];
    }

    @Test
    void findsBeyondTheFirstFewGetBatchesThatFitTheLargestDocument() {
        assertThat(whenBusy()).isEqualTo(8);
        sizes.observe(200);
        assertThat(whenBusy()).isEqualTo(128);
        sizes.observe(100_000);
        sizes.observe(200);
        assertThat(whenBusy()).isEqualTo(8);

        List<Integer> afterwards = new ArrayList<>();
        sizes.run(LONG, afterwards::add);
        assertThat(afterwards).containsExactly(1_001);
    }
}

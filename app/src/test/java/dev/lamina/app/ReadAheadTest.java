package dev.lamina.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.call.Import;
import dev.lamina.error.Issues;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ReadAheadTest {
    private static Import.Row row(long line) {
        return new Import.Row(line, ObjectValue.EMPTY, Set.of(), new Issues(), path -> 0);
    }

    @Test
    void allRowsBeforeAFailureArriveInOrder() {
        List<Long> lines = new ArrayList<>();
        Import.Source failing = consumer -> {
            LongStream.range(0, 5_123).forEach(line -> consumer.accept(row(line)));
            throw new IllegalArgumentException("damaged");
        };

        assertThatThrownBy(() -> new ReadAhead(failing).read(row -> lines.add(row.line())))
                .hasMessage("damaged");
        assertThat(lines).isEqualTo(LongStream.range(0, 5_123).boxed().toList());
    }

    @Test
    void aConsumerThatFailsStopsTheReading() throws InterruptedException {
        CountDownLatch stopped = new CountDownLatch(1);
        Import.Source endless = consumer -> {
            try {
                LongStream.iterate(0, line -> line + 1).forEach(line -> consumer.accept(row(line)));
            } finally {
                stopped.countDown();
            }
        };

        assertThatThrownBy(() -> new ReadAhead(endless).read(row -> {
                    throw new IllegalStateException("refused");
                }))
                .hasMessage("refused");
        assertThat(stopped.await(1, TimeUnit.MINUTES)).isTrue();
    }
}

package dev.lamina.mongo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StoreStatistics;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** On the stand-in, which can be stopped and started. */
class MongoOutageTest {
    private MongoServer server;

    private int start(int port) {
        server = new MongoServer(new MemoryBackend());
        server.bind("127.0.0.1", port);
        return server.getLocalAddress().getPort();
    }

    @AfterEach
    void stop() {
        server.shutdownNow();
    }

    @Test
    void whileItIsDownOneCallWaitsForItAndThenItIsFoundAgain() {
        int port = start(0);
        try (Storage storage = new MongoProvider()
                .open("mongodb://127.0.0.1:" + port + "/shop?serverSelectionTimeoutMS=1000&maxPoolSize=7")) {
            Supplier<Optional<LaminaException>> ping = () -> Optional.ofNullable(catchThrowableOfType(
                    LaminaException.class, () -> storage.ping(Deadline.after(Duration.ofSeconds(30)))));
            Deadline timeout = Deadline.after(Duration.ofMinutes(1));
            server.shutdownNow();

            List<LaminaException> failures = List.of();
            while (failures.stream()
                            .filter(RetryLaterException.class::isInstance)
                            .count()
                    != 3) {
                timeout.check();
                failures = Stream.generate(() -> CompletableFuture.supplyAsync(ping, Thread::startVirtualThread))
                        .limit(4)
                        .toList()
                        .stream()
                        .map(call -> call.join().orElseThrow())
                        .toList();
                assertThat(failures).extracting(LaminaException::failure).containsOnly(Failure.UNAVAILABLE);
            }
            start(port);
            while (ping.get().isPresent()) {
                timeout.check();
            }

            assertThat(storage.pool())
                    .hasValue(new StoreStatistics.Pool(storage.describe().replaceFirst(" \\(.*", ""), 7, 0, 0));
        }
    }
}

package dev.lamina.sql.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Mode;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each statement reports its jobs, and then waits until the test lets it end. */
class StatementBatcherTest {
    private final BlockingQueue<List<String>> sent = new LinkedBlockingQueue<>();
    private final Semaphore ends = new Semaphore(0);
    private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private StatementBatcher<String, String> batcher = batcher(Duration.ofMinutes(1));

    private StatementBatcher<String, String> batcher(Duration timeout) {
        return new StatementBatcher<>(1, timeout, (context, jobs) -> {
            sent.add(jobs);
            ends.acquireUninterruptibly();
            if (jobs.contains("bad") || jobs.contains("lost")) {
                throw new LaminaException(jobs.contains("bad") ? Failure.DUPLICATE : Failure.UNAVAILABLE, "refused");
            }
            return jobs.stream()
                    .map(job -> job.equals("held") && jobs.size() > 1 ? null : job + "!")
                    .toList();
        });
    }

    @AfterEach
    void end() {
        ends.release(100);
        threads.close();
    }

    private Future<String> call(String job) {
        return threads.submit(
                () -> batcher.run(Context.of(Caller.ANONYMOUS, Mode.READ, Deadline.after(Duration.ofMinutes(1))), job));
    }

    private Future<String> queue(String job) {
        int before = batcher.queued();
        Future<String> result = call(job);
        while (batcher.queued() == before && !result.isDone()) {
            LockSupport.parkNanos(100_000);
        }
        return result;
    }

    private Future<String> occupyTheLane() throws Exception {
        Future<String> first = call("a");
        assertThat(sent.take()).containsExactly("a");
        return first;
    }

    @Test
    void waitersShareTheNextStatementAndNeverOneThatWasSent() throws Exception {
        Future<String> first = occupyTheLane();
        Future<String> same = queue("a");
        Future<String> other = queue("b");

        ends.release();
        assertThat(first.get()).isEqualTo("a!");
        assertThat(sent.take()).containsExactly("a", "b");
        Future<String> late = queue("b");
        assertThat(List.of(same, other)).noneMatch(Future::isDone);

        ends.release();
        assertThat(List.of(same.get(), other.get())).containsExactly("a!", "b!");
        assertThat(sent.take()).containsExactly("b");
        assertThat(late).isNotDone();
    }

    @Test
    void aRefusalFailsOnlyTheOneAtFault() throws Exception {
        assertThat(occupyTheLane()).isNotDone();
        Future<String> good = queue("good");
        Future<String> bad = queue("bad");

        ends.release(4);

        assertThat(good.get()).isEqualTo("good!");
        assertThatThrownBy(bad::get).hasMessageContaining("refused");
        assertThat(sent).containsExactlyInAnyOrder(List.of("good", "bad"), List.of("good"), List.of("bad"));
    }

    @Test
    void aStatementThatMayHaveCommittedIsNotRepeated() throws Exception {
        assertThat(occupyTheLane()).isNotDone();
        List<Future<String>> results = List.of(queue("good"), queue("lost"));

        ends.release(4);

        results.forEach(result -> assertThatThrownBy(result::get).hasMessageContaining("not available"));
        assertThat(sent).containsExactly(List.of("good", "lost"));
    }

    @Test
    void aCallGoesAroundAStatementThatIsStuck() throws Exception {
        batcher = batcher(Duration.ofMillis(1));
        Future<String> stuck = occupyTheLane();

        Future<String> next = call("b");

        assertThat(sent.take()).containsExactly("b");
        assertThat(List.of(stuck, next)).noneMatch(Future::isDone);
    }

    @Test
    void aJobThatTheGroupPassesOverTriesAlone() throws Exception {
        assertThat(occupyTheLane()).isNotDone();
        Future<String> good = queue("good");
        Future<String> held = queue("held");
        ends.release(3);
        assertThat(List.of(good.get(), held.get())).containsExactly("good!", "held!");
        assertThat(sent).containsExactly(List.of("good", "held"), List.of("held"));
    }

    @Test
    void aCallNearItsDeadlineLeavesTheQueueAlone() throws Exception {
        Future<String> first = occupyTheLane();
        List<Future<String>> patient = List.of(queue("b"), queue("c"));
        Future<String> hurried = threads.submit(() ->
                batcher.run(Context.of(Caller.ANONYMOUS, Mode.READ, Deadline.after(Duration.ofMillis(500))), "d"));

        assertThat(sent.take()).containsExactly("d");
        ends.release(3);

        assertThat(sent.take()).containsExactly("b", "c");
        assertThat(List.of(first.get(), patient.get(0).get(), patient.get(1).get(), hurried.get()))
                .containsExactly("a!", "b!", "c!", "d!");
    }
}

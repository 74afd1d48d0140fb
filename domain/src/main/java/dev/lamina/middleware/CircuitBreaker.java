package dev.lamina.middleware;

import dev.lamina.Internal;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.internal.DatabaseException;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storer;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Stops calling a failing store for a while. After several failures in a row it refuses calls at once for a pause, and
 * then lets one call through as a test. Each resource that it wraps has its own state.
 */
public record CircuitBreaker(int failures, Duration pause, Clock clock) implements Middleware {
    private static final Set<Failure> OF_THE_STORE =
            Set.of(Failure.UNAVAILABLE, Failure.DEADLINE_EXCEEDED, Failure.INTERNAL);

    public CircuitBreaker {
        if (failures < 1 || !pause.isPositive()) {
            throw new IllegalArgumentException("a circuit breaker needs at least one failure, and a pause");
        }
    }

    public CircuitBreaker(int failures, Duration pause) {
        this(failures, pause, Clock.systemUTC());
    }

    @Internal
    @Override
    public boolean hidesByUnknownRule() {
        return false;
    }

    @Override
    public Storer wrap(Storer next) {
        return new Guarded(next);
    }

    private final class Guarded extends ForwardingStorer {
        private final AtomicInteger inARow = new AtomicInteger();
        private final AtomicLong nextTry = new AtomicLong();

        Guarded(Storer next) {
            super(next);
        }

        @Override
        public void find(Context context, Query query, Consumer<Item> consumer) {
            guard(() -> {
                super.find(context, query, consumer);
                return query;
            });
        }

        @Override
        public long count(Context context, Filter filter) {
            return guard(() -> super.count(context, filter));
        }

        @Override
        public List<Item> insert(Context context, List<Item> items) {
            return guard(() -> super.insert(context, items));
        }

        @Override
        public Optional<Item> replace(Context context, Item item, Filter expected) {
            return guard(() -> super.replace(context, item, expected));
        }

        @Override
        public long delete(Context context, Query query) {
            return guard(() -> super.delete(context, query));
        }

        private <T> T guard(Supplier<T> call) {
            long now = clock.millis();
            long due = nextTry.get();
            if (inARow.get() >= failures && (now < due || !nextTry.compareAndSet(due, now + pause.toMillis()))) {
                throw new RetryLaterException(
                        Failure.UNAVAILABLE,
                        layout().name() + " is paused after failures of its store",
                        Duration.ofMillis(Math.max(1, due - now)));
            }
            try {
                T result = call.get();
                inARow.set(0);
                return result;
            } catch (LaminaException failure) {
                if (OF_THE_STORE.contains(failure.failure()) && !DatabaseException.isConflict(failure)) {
                    nextTry.set(clock.millis() + pause.toMillis());
                    inARow.updateAndGet(count -> Math.min(count + 1, failures));
                } else {
                    inARow.set(0);
                }
                throw failure;
            }
        }
    }
}

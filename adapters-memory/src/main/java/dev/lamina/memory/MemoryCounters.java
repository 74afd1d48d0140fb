package dev.lamina.memory;

import dev.lamina.storage.Context;
import dev.lamina.storage.IdCounters;
import dev.lamina.storage.Layout;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;

/** Counts serial ids. A transaction that rolls back leaves a gap. */
final class MemoryCounters implements IdCounters {
    private final Map<String, Long> counters = new ConcurrentHashMap<>();

    @Override
    public long last(Layout layout) {
        return counters.getOrDefault(layout.name(), 0L);
    }

    @Override
    public void advance(Context context, Layout layout, long passed) {
        counters.merge(layout.name(), passed, Math::max);
    }

    @Override
    public List<Long> take(Context context, Layout layout, int count) {
        long last = counters.merge(layout.name(), (long) count, Math::addExact);
        return LongStream.rangeClosed(last - count + 1, last).boxed().toList();
    }
}

package dev.lamina.memory;

import dev.lamina.model.Join;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.IdCounters;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Keeps tables in memory under one read-write lock. A write or a transaction holds the lock exclusively, and can be
 * undone.
 */
final class MemoryStorage implements Storage, Maintenance {
    private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
    private final Map<String, MemoryTable> tables = new HashMap<>();
    private final Map<String, Set<String>> flags = new ConcurrentHashMap<>();
    private final Map<String, ObjectValue> forms = new ConcurrentHashMap<>();
    private final IdCounters counters = new MemoryCounters();
    private final Deque<Runnable> undo = new ArrayDeque<>();

    @Override
    public String describe() {
        return "memory (all data is lost at exit)";
    }

    @Override
    public Storer open(Layout layout) {
        return new MemoryStorer(this, layout, writing(Deadline.none(), () -> {
            MemoryTable table = tables.computeIfAbsent(layout.name(), name -> new MemoryTable(layout, undo::push));
            table.index(layout);
            return table;
        }));
    }

    @Override
    public Set<String> flags(Layout layout) {
        return Set.copyOf(flags.getOrDefault(layout.name(), Set.of()));
    }

    @Override
    public boolean addFlag(Layout layout, String flag) {
        flags.computeIfAbsent(layout.name(), name -> ConcurrentHashMap.newKeySet())
                .add(flag);
        return true;
    }

    @Override
    public Optional<IdCounters> idCounters() {
        return Optional.of(counters);
    }

    @Override
    public Optional<Maintenance> maintenance() {
        return Optional.of(this);
    }

    @Override
    public Map<String, ObjectValue> forms() {
        return new TreeMap<>(forms);
    }

    @Override
    public boolean updateForm(String resource, Function<Optional<ObjectValue>, ObjectValue> change) {
        forms.compute(resource, (key, form) -> change.apply(Optional.ofNullable(form)));
        return true;
    }

    @Override
    public Set<String> tables() {
        return reading(Deadline.none(), () -> Set.copyOf(tables.keySet()));
    }

    @Override
    public Set<Kind> idKinds(Layout layout) {
        return reading(
                Deadline.none(), () -> table(layout).map(MemoryTable::idKinds).orElse(Set.of()));
    }

    @Override
    public List<StoredIndex> unusedIndexes(Layout layout) {
        return reading(
                Deadline.none(),
                () -> table(layout).map(table -> table.unusedIndexes(layout)).orElse(List.of()));
    }

    @Override
    public void dropIndex(Layout layout, StoredIndex index) {
        writing(Deadline.none(), () -> table(layout).map(table -> table.dropIndex(index)));
    }

    private Optional<MemoryTable> table(Layout layout) {
        return Optional.ofNullable(tables.get(layout.name()));
    }

    /** Writers wait until the work is done. */
    @Override
    public <T> T snapshot(Context context, Function<Context, T> work) {
        return reading(context.deadline(), () -> work.apply(context));
    }

    @Override
    public JoinSupport joinSupport(Layout from, Join join) {
        return JoinSupport.BY_LOOKUP;
    }

    @Override
    public boolean keepsItemsInHeap() {
        return true;
    }

    @Override
    public boolean hasTransactions() {
        return true;
    }

    @Override
    public <T> T transaction(Context context, Function<Context, T> work) {
        return writing(context.deadline(), () -> work.apply(context.inTransaction(this, lock)));
    }

    @Override
    public void ping(Deadline deadline) {
        deadline.check();
    }

    @Override
    public void close() {
        writing(Deadline.none(), () -> tables.keySet().removeIf(name -> true));
    }

    <T> T reading(Deadline deadline, Supplier<T> work) {
        deadline.await(lock.readLock()::tryLock);
        try {
            return work.get();
        } finally {
            lock.readLock().unlock();
        }
    }

    <T> T writing(Deadline deadline, Supplier<T> work) {
        deadline.await(lock.writeLock()::tryLock);
        int kept = undo.size();
        try {
            T result = work.get();
            if (lock.getWriteHoldCount() == 1) {
                undo.clear();
            }
            kept = undo.size();
            return result;
        } finally {
            while (undo.size() > kept) {
                undo.pop().run();
            }
            lock.writeLock().unlock();
        }
    }
}

package dev.lamina.internal.transfer;

import static java.util.Objects.requireNonNull;

import dev.lamina.call.Import;
import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.serial.SerialIds;
import dev.lamina.internal.write.DuplicateFinder;
import dev.lamina.internal.write.ExpirySweep;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueSizes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Imports rows, all or none, using little memory. A store that can roll back is written to at once, and the rows are
 * read a second time only to list their problems. For any other store, the rows are checked first.
 */
public final class ImportRows {
    private static final int ROWS_PER_BATCH = 1_000;
    /** An upsert may take two round trips for each row, and MongoDB ends a transaction after a minute. */
    private static final int UPSERTS_PER_SHORT_TRANSACTION = 100;

    private static final long WEIGHT_PER_BATCH = 2 << 20;
    private static final int MAX_PROBLEMS = 100;
    private static final int MAX_REMEMBERED_TARGETS = 50_000;

    /** Aborts a write, which is then rolled back. */
    private static final class Refused extends RuntimeException {
        final List<Import.Problem> problems;

        Refused(List<Import.Problem> problems) {
            this.problems = problems;
        }
    }

    private final Call call;
    private final Import.Source source;
    private final Import options;
    private final boolean refersToItself;
    /** Has a bit for each invalid row, by its position in the file. */
    private final BitSet invalid = new BitSet();

    private final List<Import.Problem> problems = new ArrayList<>();
    /** Holds the ids in the file, because a row may refer to a later row. */
    private FingerprintSet ownIds = new FingerprintSet();

    private long created;
    private long changed;
    private long unchanged;

    /** Is the greatest integer id of the rows that the last check found valid. */
    private long greatestId;

    private ImportRows(Call call, Import.Source source, Import options) {
        this.call = call;
        this.source = source;
        this.options = options;
        this.refersToItself = call.node()
                .shape()
                .contains(shape -> shape.reference() != null
                        && shape.reference().resource().equals(call.node().path()));
    }

    public static Import.Report run(Call asked, Import.Source source, Import options) {
        if (asked.context().caller().standing() != Caller.Standing.SYSTEM) {
            throw asked.context()
                    .caller()
                    .refusal("An import may set read-only fields, so only the application can run one");
        }
        // An import ignores the resource's modes, except on an existing table, which Lamina writes only if the modes
        // allow it.
        if (asked.node().definition().table().isPresent() && !options.dryRun()) {
            (options.upsert() ? asked.inAllowedMode(Mode.UPDATE) : asked).inAllowedMode(Mode.CREATE);
        }
        return new ImportRows(asked.admitted(Mode.CREATE), source, options).run();
    }

    private Import.Report run() {
        boolean canRollBack = storage().hasLongTransactions();
        collectOwnIds();
        // Most files are valid, so a store that can roll back is written before anything is checked.
        List<Import.Problem> refused = List.of();
        // The counter of serial ids must first pass the ids of the valid rows, or a row without one could get that of a
        // later row.
        boolean isCounted = SerialIds.isCounted(call.node());
        if (canRollBack && !options.dryRun() && !isCounted) {
            refused = write(true);
            if (refused.isEmpty()) {
                return report(true);
            }
        }
        findInvalidRows();
        if (options.dryRun() || (!invalid.isEmpty() && !options.skipInvalid())) {
            return report(false);
        }
        if (isCounted) {
            storage()
                    .idCounters()
                    .orElseThrow()
                    .advance(call.context(), call.node().layout(), greatestId);
        }
        // If the check found no row to skip, a second write would be refused as the first was.
        if (refused.isEmpty() || !invalid.isEmpty()) {
            refused = write(canRollBack);
        }
        if (refused.isEmpty()) {
            return report(true);
        }
        if (!canRollBack) {
            throw partlyWritten(refused.getFirst());
        }
        return reportRefused(refused);
    }

    private Storage storage() {
        return call.stores().store(call.node()).storage();
    }

    /** Skipping a row may leave another without the row that it refers to, so the check repeats until it finds no more. */
    private void findInvalidRows() {
        if (!refersToItself || !options.skipInvalid()) {
            check();
            return;
        }
        int knownBefore;
        do {
            knownBefore = invalid.cardinality();
            check();
            collectOwnIds();
        } while (invalid.cardinality() > knownBefore);
    }

    private static LaminaException partlyWritten(Import.Problem refusal) {
        return new LaminaException(
                Failure.INVALID_DOCUMENT,
                "The store refused line " + refusal.line() + " (" + refusal.message()
                        + ") after the file had been checked, and the rows before it stay written; correct the file and import it again as an upsert");
    }

    private Import.Report reportRefused(List<Import.Problem> refused) {
        long refusedRows = refused.stream().map(Import.Problem::line).distinct().count();
        List<Import.Problem> all =
                Stream.concat(problems.stream(), refused.stream()).toList();
        return new Import.Report(0, 0, 0, invalid.cardinality() + refusedRows, all, false);
    }

    private Import.Report report(boolean written) {
        return new Import.Report(created, changed, unchanged, invalid.cardinality(), List.copyOf(problems), written);
    }

    private void collectOwnIds() {
        if (refersToItself) {
            ownIds = new FingerprintSet();
            inBatches(
                    "Read",
                    (rows, positions) ->
                            rows.forEach(row -> ImportBatch.id(call, row).ifPresent(ownIds::add)));
        }
    }

    private boolean isOwn(ResourceNode target, Value id) {
        return target.equals(call.node()) && ownIds.contains(id);
    }

    /** Leaves out the rows that are known to be invalid. */
    private void inBatches(String doing, BiConsumer<List<Import.Row>, List<Integer>> work) {
        inBatches(doing, ROWS_PER_BATCH, work);
    }

    private void inBatches(String doing, int mostRows, BiConsumer<List<Import.Row>, List<Integer>> work) {
        List<Import.Row> rows = new ArrayList<>();
        List<Integer> positions = new ArrayList<>();
        AtomicInteger read = new AtomicInteger();
        AtomicLong weight = new AtomicLong();
        Runnable flush = () -> {
            if (!rows.isEmpty()) {
                work.accept(rows, positions);
                options.progress().accept(doing, read.get());
            }
            rows.clear();
            positions.clear();
            weight.set(0);
        };
        source.read(row -> {
            int position = read.getAndIncrement();
            if (!invalid.get(position)) {
                rows.add(row);
                positions.add(position);
                if (weight.addAndGet(ValueSizes.weight(row.document())) > WEIGHT_PER_BATCH || rows.size() == mostRows) {
                    flush.run();
                }
            }
        });
        flush.run();
    }

    private void check() {
        created = changed = unchanged = greatestId = 0;
        Map<Index, FingerprintSet> seen = new LinkedHashMap<>();
        DuplicateFinder.uniqueIndexes(call.node().layout()).forEach(index -> seen.put(index, new FingerprintSet()));
        inBatches("Checked", (rows, positions) -> {
            ImportBatch batch = new ImportBatch(call, rows, options.upsert(), true, this::isOwn);
            Set<String> faulty = indexes(batch.issues);
            seen.forEach((index, earlier) -> {
                Map<List<Value>, Value> holders = DuplicateFinder.holders(call, index, batch.items);
                for (int i = 0; i < rows.size(); i++) {
                    List<Value> values = DuplicateFinder.valuesIn(call, index, batch.items.get(i));
                    Item own = batch.existing.get(i);
                    boolean isTaken = holders.containsKey(values)
                            && (own == null || !own.id().equals(holders.get(values)));
                    if (!values.contains(NullValue.NULL)
                            && !faulty.contains(Integer.toString(i))
                            && (isTaken || !earlier.add(values))) {
                        batch.issues.add(
                                i + "." + index.keys().getFirst().path().unkeyed(),
                                (isTaken ? "already taken" : "also in an earlier row")
                                        + (values.size() == 1 ? "" : ", as " + index.fields()));
                        faulty.add(Integer.toString(i));
                    }
                }
            });
            for (int i = 0; i < rows.size(); i++) {
                if (faulty.contains(Integer.toString(i))) {
                    invalid.set(positions.get(i));
                } else {
                    count(batch, i);
                    if (batch.items.get(i).document().find("id") instanceof IntegerValue id) {
                        greatestId = Math.max(greatestId, id.value());
                    }
                }
            }
            ImportBatch.problems(rows, batch.issues.asMap()).stream()
                    .limit(MAX_PROBLEMS - problems.size())
                    .forEach(problems::add);
        });
    }

    private static Set<String> indexes(Issues issues) {
        return issues.asMap().keySet().stream()
                .map(path -> path.split("\\.", 2)[0])
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** @return whether the row changes a stored item */
    private boolean count(ImportBatch batch, int index) {
        boolean changes = batch.existing.get(index) != null
                && !batch.isUnchanged(index, call.node().shape());
        created += batch.existing.get(index) == null ? 1 : 0;
        changed += changes ? 1 : 0;
        unchanged += batch.existing.get(index) != null && !changes ? 1 : 0;
        return changes;
    }

    /** @return the problems that stopped the write; empty when all rows were written */
    private List<Import.Problem> write(boolean inOneTransaction) {
        Function<Call, Call> all = outer -> {
            created = changed = unchanged = 0;
            FingerprintSet ids = new FingerprintSet();
            Map<ResourceNode, Set<Value>> held = new HashMap<>();
            List<Function<Call, List<Import.Problem>>> lastChecks = new ArrayList<>();
            inBatches(
                    "Wrote",
                    !inOneTransaction && options.upsert() ? UPSERTS_PER_SHORT_TRANSACTION : ROWS_PER_BATCH,
                    (given, positions) -> {
                        List<Import.Row> rows =
                                inOneTransaction ? given : ImportPasswordHasher.apply(call, given, options.upsert());
                        long createdBefore = created;
                        long changedBefore = changed;
                        long unchangedBefore = unchanged;
                        outer.transaction(List.of(), inside -> {
                            // The store runs this again after a conflict.
                            created = createdBefore;
                            changed = changedBefore;
                            unchanged = unchangedBefore;
                            if (!inOneTransaction
                                    || held.values().stream()
                                                    .mapToInt(Set::size)
                                                    .sum()
                                            > MAX_REMEMBERED_TARGETS) {
                                held.clear();
                            }
                            // Each target is looked up once. It stays locked from then on, or the import ends because
                            // it is missing.
                            ImportBatch batch = new ImportBatch(
                                    inside,
                                    rows,
                                    options.upsert(),
                                    false,
                                    (target, id) -> isOwn(target, id)
                                            || !held.computeIfAbsent(target, first -> new HashSet<>())
                                                    .add(id));
                            write(inside, batch, inOneTransaction ? ids : new FingerprintSet());
                            batch.lastCheck.ifPresent(lastChecks::add);
                            return inside;
                        });
                    });
            List<Import.Problem> unfit = lastChecks.stream()
                    .flatMap(check -> check.apply(outer).stream())
                    .limit(MAX_PROBLEMS)
                    .toList();
            if (!unfit.isEmpty()) {
                throw new Refused(unfit);
            }
            return outer;
        };
        try {
            Call ignored = inOneTransaction ? call.transaction(List.of(), all) : all.apply(call);
            return List.of();
        } catch (Refused refused) {
            return refused.problems;
        }
    }

    private void write(Call inside, ImportBatch batch, FingerprintSet ids) {
        for (int i = 0; options.upsert() && i < batch.rows.size(); i++) {
            Value id = batch.items.get(i).document().find("id");
            if (id != null && !ids.add(id)) {
                batch.issues.add(i + ".id", "also in an earlier row");
            }
        }
        if (!batch.issues.isEmpty()) {
            throw new Refused(ImportBatch.problems(batch.rows, batch.issues.asMap()));
        }
        ExpirySweep.deleteExpiredConflicts(inside, batch.items);
        boolean isObserved = call.stores().store(call.node()).hasUserMiddleware()
                || call.node().definition().hasHistory();
        Context context = isObserved ? inside.context() : inside.context().ignoringInserted();
        List<Import.Row> newRows = new ArrayList<>();
        List<Item> newItems = new ArrayList<>();
        Runnable insert = () -> {
            writeLocatingErrors(
                    newRows,
                    () -> newItems.isEmpty()
                            ? newItems
                            : inside.storer()
                                    .insert(
                                            context,
                                            SerialIds.number(context, storage(), call.node(), List.copyOf(newItems))));
            newRows.clear();
            newItems.clear();
        };
        for (int i = 0; i < batch.rows.size(); i++) {
            Item item = batch.items.get(i);
            Item present = batch.existing.get(i);
            if (count(batch, i) && present != null) {
                insert.run();
                writeLocatingErrors(
                        List.of(batch.rows.get(i)),
                        () -> inside.storer()
                                .replace(inside.context().mode(Mode.UPDATE), item, present.unchanged())
                                .orElseThrow(() -> new LaminaException(
                                        Failure.PRECONDITION_FAILED, "someone else changed the item meanwhile")));
            } else if (present == null) {
                newRows.add(batch.rows.get(i));
                newItems.add(item);
            }
        }
        insert.run();
    }

    /**
     * Runs a write, and turns a refusal into problems with line numbers. A store that was given several rows names the
     * faulty one by its index if it can.
     */
    private static void writeLocatingErrors(List<Import.Row> rows, Supplier<Object> write) {
        try {
            requireNonNull(write.get());
        } catch (LaminaException refusal) {
            if (refusal.failure().status() >= Failure.INTERNAL.status()) {
                throw refusal;
            }
            Map<String, List<String>> issues = new LinkedHashMap<>();
            refusal.issues()
                    .forEach((path, messages) -> issues.put(
                            rows.size() > 1 && path.matches("[0-9]{1,3}(\\..*)?") ? path : Issues.join("0", path),
                            messages));
            throw new Refused(ImportBatch.problems(
                    rows,
                    issues.isEmpty()
                            ? Map.of(
                                    "0",
                                    List.of((rows.size() > 1
                                                    ? "in this row or one of the next " + (rows.size() - 1) + ": "
                                                    : "")
                                            + refusal.getMessage()))
                            : issues));
        }
    }
}

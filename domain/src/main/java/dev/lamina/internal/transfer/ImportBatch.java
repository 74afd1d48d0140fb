package dev.lamina.internal.transfer;

import dev.lamina.call.Import;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.BlobField;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.write.PendingWrite;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Validates one batch of an import's rows, and builds the items that they would become. */
final class ImportBatch {
    final List<Import.Row> rows;
    /** Has one item for each row. */
    final List<Item> items;
    /** The stored item that each row changes, or null. */
    final List<@Nullable Item> existing = new ArrayList<>();
    /** The path of each issue starts with the row's index. */
    final Issues issues = new Issues();

    /** Checks the references to rows of later batches against their {@code where}, once those rows are written. */
    final Optional<Function<Call, List<Import.Problem>>> lastCheck;

    /** @param known tells whether a reference's target is known to exist, so that it need not be looked up */
    ImportBatch(
            Call call, List<Import.Row> rows, boolean upsert, boolean dryRun, BiPredicate<ResourceNode, Value> known) {
        this.rows = rows;
        Map<Value, Item> stored = new HashMap<>();
        if (upsert) {
            List<Value> ids =
                    rows.stream().flatMap(row -> id(call, row).stream()).toList();
            Query these =
                    Query.where(Filter.in(FieldPath.ID, ids).and(call.scope().filter()));
            call.storer()
                    .find(
                            call.context(),
                            these.hold(dryRun ? Query.Hold.NONE : Query.Hold.EXCLUSIVE),
                            item -> stored.put(item.id(), item));
        }
        PendingWrite pending = new PendingWrite(call, dryRun).restoring();
        for (Import.Row row : rows) {
            Item item = upsert ? id(call, row).map(stored::get).orElse(null) : null;
            ObjectValue given = call.node().definition().blob().isPresent()
                    ? row.document().without(BlobField.NAME)
                    : row.document();
            ObjectValue sent = item == null ? given : mergeInto(call.node().shape(), item, given, row.blank());
            pending.add(
                    Integer.toString(existing.size()),
                    sent,
                    item == null ? null : item.document(),
                    call.scope().fixed(),
                    item == null ? PatchOrigins.NONE : PatchOrigins.ofTopLevel(sent, item.document()));

            issues.addAll(Integer.toString(existing.size()), row.issues());
            existing.add(item);
        }
        this.items = pending.items();
        // A cell that could not be read is reported once, with the file reader's message.
        Set<String> unread = issues.asMap().keySet();
        pending.faults(call, dryRun ? Query.Hold.NONE : Query.Hold.EXISTENCE, known)
                .asMap()
                .forEach((path, messages) -> {
                    if (!unread.contains(path) && !unread.contains(path.split("\\.", 2)[0])) {
                        messages.forEach(message -> issues.add(path, message));
                    }
                });
        this.lastCheck = pending.references().postponed().map(check -> located(check, rows));
    }

    /** It keeps only the rows' lines, so that their documents need not stay in memory. */
    private static Function<Call, List<Import.Problem>> located(Function<Call, Issues> check, List<Import.Row> rows) {
        long[] lines = rows.stream().mapToLong(Import.Row::line).toArray();
        return call -> problems(
                LongStream.of(lines)
                        .mapToObj(line -> new Import.Row(line, ObjectValue.EMPTY, Set.of(), new Issues(), path -> 0))
                        .toList(),
                check.apply(call).asMap());
    }

    static Optional<Value> id(Call call, Import.Row row) {
        try {
            return Optional.ofNullable(row.document().find("id")).map(call.scope()::parseId);
        } catch (InvalidValueException saidByValidation) {
            return Optional.empty();
        }
    }

    /** Merges a row into the stored item. Read-only and hidden fields are left out, which keeps their stored values. */
    private static ObjectValue mergeInto(Shape shape, Item item, ObjectValue given, Set<String> blank) {
        ObjectValue kept = Forms.visible(shape, item.document())
                .asObject()
                .map((key, value) ->
                        blank.contains(key) || Forms.orAny(shape.member(key)).is(Trait.READ_ONLY) ? null : value);
        return ObjectValue.builder()
                .putAll(kept.members())
                .putAll(given.members())
                .build();
    }

    /**
     * Tells whether the row would change nothing but preset fields that it gives no new value, such as the update time.
     */
    boolean isUnchanged(int index, Shape shape) {
        Item item = existing.get(index);
        ObjectValue given = rows.get(index).document();
        Predicate<String> follows = key -> Forms.orAny(shape.member(key)).is(Trait.PRESET)
                && (!given.has(key)
                        || (item != null
                                && item.document().has(key)
                                && given.get(key)
                                        .plain()
                                        .equals(item.document().get(key).plain())));
        UnaryOperator<ObjectValue> comparable =
                document -> document.map((key, value) -> follows.test(key) ? null : value.plain());
        return item != null
                && comparable
                        .apply(item.document())
                        .equals(comparable.apply(items.get(index).document()));
    }

    /** @param issues with paths that start with an index into the rows */
    static List<Import.Problem> problems(List<Import.Row> rows, Map<String, List<String>> issues) {
        List<Import.Problem> problems = new ArrayList<>();
        issues.forEach((key, messages) -> {
            String[] halves = key.split("\\.", 2);
            Import.Row row = rows.get(Integer.parseInt(halves[0]));
            String path = halves.length == 1 ? "" : halves[1];
            problems.add(
                    new Import.Problem(row.line(), row.columnOf().applyAsInt(path), path, String.join("; ", messages)));
        });
        problems.sort(Comparator.comparingLong(Import.Problem::line).thenComparingInt(Import.Problem::column));
        return problems;
    }
}

package dev.lamina.internal.transfer;

import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.form.ResourceForm;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.serial.SerialCounters;
import dev.lamina.internal.store.SoftDeleteDetector;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.StoredForm;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Copies items from one storage to another exactly as they are stored. It bypasses middleware, and works a page at a
 * time.
 */
public final class CopyItems {
    private static final int ITEMS_PER_PAGE = 500;
    private static final int PAGES_PER_REPORT = 20;
    private static final Duration PER_PAGE = Duration.ofMinutes(5);

    private final String name;
    private final Storer source;
    private final Storer target;
    private final Storage targetStorage;

    private CopyItems(Layout layout, Storage source, Storage target) {
        this.name = layout.name();
        this.source = source.open(layout);
        this.target = target.open(layout);
        this.targetStorage = target;
    }

    public static void copy(List<ResourceNode> nodes, Storage source, Storage target, Consumer<String> progress) {
        if (source.describe().equals(target.describe())) {
            throw new StartException("the source and the target are both " + source.describe());
        }
        if (source.maintenance().isPresent()) {
            nodes.forEach(node -> requireMoved(node, source));
        }
        List<CopyItems> resources = nodes.stream()
                .map(node -> new CopyItems(node.layout(), source, target))
                .toList();
        for (CopyItems resource : resources) {
            firstDifference(resource.target, resource.source).ifPresent(id -> {
                throw new StartException(target.describe() + " holds other data, such as the item " + id + " of "
                        + resource.name + "; nothing was copied");
            });
        }
        copyForms(nodes, source, target);
        resources.forEach(resource -> resource.transfer(progress));
        nodes.forEach(node -> SerialCounters.carry(SerialCounters.last(node, source), target, node.layout()));
        long items = resources.stream().mapToLong(CopyItems::verify).sum();
        progress.accept(
                "Copied and verified " + items + " items, from " + source.describe() + " to " + target.describe());
    }

    private static void requireMoved(ResourceNode node, Storage source) {
        new ResourceForm(node, source, Map.of()).formerTables().forEach(former -> {
            throw new StartException("items of " + node + " are still stored as "
                    + former.layout().name() + "; migrate the source first. Nothing was copied");
        });
    }

    /** The forms tell the target which fields must stay hidden, and what a migration has yet to do. */
    private static void copyForms(List<ResourceNode> nodes, Storage source, Storage target) {
        Map<String, ObjectValue> forms =
                source.maintenance().map(Maintenance::forms).orElse(Map.of());
        target.maintenance()
                .ifPresent(records -> nodes.stream()
                        .filter(node -> !node.isSystemResource())
                        .forEach(node -> records.updateForm(
                                node.path(), ignored -> forms.getOrDefault(node.path(), StoredForm.NONE.toJson()))));
    }

    private void transfer(Consumer<String> progress) {
        long total = source.count(context(), Filter.all());
        boolean resumes = target.count(context(), Filter.all()) > 0;
        long done = 0;
        for (List<Item> page = next(source, List.of()); !page.isEmpty(); page = next(source, page)) {
            List<Item> missing = resumes ? notIn(target, page) : page;
            SoftDeleteDetector.flagIfAnyDeleted(missing, targetStorage, target.layout());
            try {
                target.insert(context(), missing);
            } catch (LaminaException refusal) {
                throw new StartException(
                        "cannot copy the items of " + name + " from the id "
                                + page.getFirst().id() + " on: " + refusal.getMessage(),
                        refusal);
            }
            done += page.size();
            if (done % (ITEMS_PER_PAGE * PAGES_PER_REPORT) == 0 && done < total) {
                progress.accept(name + ": " + done + " of " + total);
            }
        }
        if (total > 0 || !name.equals(SystemResources.ANSWERS)) {
            progress.accept(name + ": " + done + " of " + total);
        }
    }

    private long verify() {
        long items = source.count(context(), Filter.all());
        Optional<Value> different = firstDifference(source, target);
        if (different.isPresent() || target.count(context(), Filter.all()) != items) {
            throw new StartException("the copy of " + name + " differs from the source"
                    + different.map(id -> " at the item " + id).orElse("")
                    + "; stop all writes to both, empty the target, and copy again");
        }
        return items;
    }

    /** Returns the id of an item in one store that is missing or different in the other. */
    private static Optional<Value> firstDifference(Storer one, Storer other) {
        for (List<Item> page = next(one, List.of()); !page.isEmpty(); page = next(one, page)) {
            List<Item> different = notIn(other, page);
            if (!different.isEmpty()) {
                return Optional.of(different.getFirst().id());
            }
        }
        return Optional.empty();
    }

    private static List<Item> notIn(Storer storer, List<Item> items) {
        Set<Item> there = new HashSet<>(storer.list(context(), Query.where(Item.withIdsOf(items))));
        return items.stream().filter(item -> !there.contains(item)).toList();
    }

    private static List<Item> next(Storer storer, List<Item> page) {
        return storer.list(
                context(),
                Query.where(Filter.all())
                        .after(
                                page.isEmpty()
                                        ? List.of()
                                        : List.of(page.getLast().id()))
                        .limit(ITEMS_PER_PAGE));
    }

    private static Context context() {
        return Context.of(Caller.ANONYMOUS, Mode.LIST, Deadline.after(PER_PAGE));
    }
}

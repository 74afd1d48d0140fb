package dev.lamina.internal.migration;

import dev.lamina.error.Issues;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.ReferencedId;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.transfer.FingerprintSet;
import dev.lamina.internal.transfer.Progress;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Converts each item of a resource without storing it, to find those that cannot be converted. */
final class ItemCheck {
    private final ResourceNode node;
    private final ItemConverter converter;
    private final ReferenceTargets targets;
    private final UnconvertibleItems problems;
    private final Progress progress;
    private final Map<Index, FingerprintSet> uniqueValues = new LinkedHashMap<>();
    private final FingerprintSet movedIds = new FingerprintSet();

    ItemCheck(
            ResourceNode node,
            ItemConverter converter,
            ReferenceTargets targets,
            UnconvertibleItems problems,
            Progress progress) {
        this.node = node;
        this.converter = converter;
        this.targets = targets;
        this.problems = problems;
        this.progress = progress;
        node.layout().indexes().stream()
                .filter(Index::unique)
                .forEach(index -> uniqueValues.put(index, new FingerprintSet()));
    }

    /** @return how many of the items under the resource's own name would change */
    long checkOwn(Storer own) {
        long[] changed = {0};
        PagedScan.forEach(own, StoredTable.context(), Filter.all(), page -> {
            List<Checked> all = convert(own, page);
            for (Checked item : all) {
                if (!item.converted().get("id").equals(item.stored().id())) {
                    item.issues()
                            .add(
                                    "id",
                                    "would change; ids are converted only when the resource is renamed with \"was\"");
                }
                changed[0] += item.converted().equals(item.stored().document()) ? 0 : 1;
            }
            finish(own, all);
        });
        return changed[0];
    }

    /** @param own the table under the resource's own name, if there is one yet */
    void checkFormer(Storer former, Optional<Storer> own) {
        PagedScan.forEach(former, StoredTable.context(), Filter.all(), page -> {
            List<Checked> all = new ArrayList<>(convert(former, page));
            Map<Value, String> taken = own.map(table -> TableMove.tagsIn(
                            table,
                            StoredTable.context(),
                            all.stream().map(item -> item.converted().get("id")).toList()))
                    .orElse(Map.of());
            all.removeIf(item -> TableMove.tagAfterMove(item.stored())
                    .equals(taken.get(item.converted().get("id"))));
            for (Checked item : all) {
                if (taken.containsKey(item.converted().get("id"))
                        || !movedIds.add(item.converted().get("id"))) {
                    item.issues().add("id", "another item of " + node + " has it");
                }
            }
            finish(former, all);
        });
    }

    private record Checked(Item stored, ObjectValue converted, Issues issues) {}

    private List<Checked> convert(Storer table, List<Item> page) {
        List<Checked> all = new ArrayList<>();
        for (Item item : page) {
            Issues issues = new Issues();
            all.add(new Checked(item, converter.convert(item.document(), issues), issues));
        }
        List<Checked> valid =
                all.stream().filter(item -> item.issues().isEmpty()).toList();
        List<List<ReferencedId>> missing = targets.missing(
                node.shape(), valid.stream().map(Checked::converted).toList());
        for (int i = 0; i < valid.size(); i++) {
            Checked item = valid.get(i);
            if (!missing.get(i).isEmpty() && isStillStored(table, item.stored())) {
                missing.get(i)
                        .forEach(mention -> item.issues()
                                .add(
                                        mention.path(),
                                        "refers to no item of "
                                                + mention.reference().resource()));
            }
        }
        return all;
    }

    /** A cascade may have deleted or changed the item together with its target, after the item was read. */
    private static boolean isStillStored(Storer table, Item item) {
        return table.count(StoredTable.context(), Item.withIdsOf(List.of(item)).and(item.unchanged())) > 0;
    }

    /** The other item may spell the value differently, so the message gives what to look for. */
    private String spelling(Index index, ObjectValue document) {
        return index.keyedPaths().stream()
                .map(FieldPath::unkeyed)
                .filter(path -> !Forms.orAny(node.shape().member(path.keys().getFirst()))
                        .contains(shape -> shape.is(Trait.HIDDEN)))
                .map(path -> ", as " + path.find(document) + " in some spelling")
                .findFirst()
                .orElse("");
    }

    private void finish(Storer table, List<Checked> page) {
        for (Checked item : page) {
            uniqueValues.forEach((index, seen) -> {
                List<Value> values = index.valuesIn(item.converted());
                if (!values.contains(NullValue.NULL)
                        && node.layout().holdsUniqueValues(item.converted())
                        && !seen.add(values)) {
                    item.issues()
                            .add(
                                    index.fields(),
                                    "must be unique, and another item would have the same value"
                                            + spelling(index, item.converted()));
                }
            });
            problems.add(table.layout().name(), item.stored(), item.issues());
        }
        progress.add(page.size());
    }
}

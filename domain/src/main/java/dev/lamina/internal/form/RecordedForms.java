package dev.lamina.internal.form;

import dev.lamina.call.Difference;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.SortKey;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Storage;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads the forms that the stores of a definition have recorded, and keeps them up to date. */
public final class RecordedForms {
    private static final System.Logger LOG = System.getLogger(RecordedForms.class.getName());

    /** This member of a record says that a migration has seen that the resource is no longer declared. */
    private static final String RETIRED = "retired";

    private final List<ResourceForm> resources = new ArrayList<>();
    private final List<ResourceNode> unrecorded = new ArrayList<>();
    private final Map<Storage, Map<String, ObjectValue>> records = new LinkedHashMap<>();
    private final Set<String> declaredPaths = new HashSet<>();

    public RecordedForms(ResourceGraph graph, Function<ResourceNode, Storage> storageOf) {
        for (ResourceNode node : graph.nodes().values()) {
            declaredPaths.add(node.path());
            declaredPaths.addAll(node.formerPaths());
            if (node.isSystemResource()) {
                continue;
            }
            Storage storage = storageOf.apply(node);
            if (node.layout().table().isPresent() || storage.maintenance().isEmpty()) {
                unrecorded.add(node);
            } else {
                resources.add(new ResourceForm(
                        node,
                        storage,
                        records.computeIfAbsent(
                                storage, key -> StoredTable.maintenanceOf(key).forms())));
            }
        }
    }

    /** Tells a Java program of a difference. */
    public static void log(Difference difference) {
        LOG.log(
                System.Logger.Level.WARNING,
                "{0}. To resolve this, call Api.Builder.migrate{1}",
                difference.text(),
                difference.remedy() == Difference.Remedy.DROP ? " with Migration.drop" : "");
    }

    public List<ResourceForm> resources() {
        return resources;
    }

    /** Returns the resources that are existing tables, or whose stores record no forms. */
    public List<ResourceNode> unrecorded() {
        return unrecorded;
    }

    /** Returns the removed fields that must stay hidden, by the path of their resource. */
    public Map<String, StoredForm> concealed() {
        Map<String, StoredForm> all = new HashMap<>();
        resources.forEach(
                resource -> all.put(resource.node().path(), resource.removed().concealed()));
        unrecorded.forEach(node -> all.put(node.path(), new RemovedFields(node.form(), node.form()).concealed()));
        all.values().removeIf(form -> !form.containsHidden());
        return all;
    }

    /** Reports the differences of one resource, and records nothing. */
    public void report(String path, Consumer<Difference> report) {
        resources.stream()
                .filter(resource -> resource.node().path().equals(path))
                .forEach(resource -> resource.differences().forEach(report));
    }

    /** Records the definition, and reports each difference that affects stored items. */
    public void recordStart(Consumer<Difference> report) {
        for (ResourceForm resource : resources) {
            ResourceNode node = resource.node();
            resource.differences().forEach(report);
            resource.recordStart();
            List<Maintenance.StoredIndex> superseded = supersededIndexes(resource.storage(), node.layout());
            for (Maintenance.StoredIndex index :
                    StoredTable.maintenanceOf(resource.storage()).unusedIndexes(node.layout())) {
                if (superseded.contains(index) && index.unique()) {
                    report.accept(new Difference(
                            "Deleted items of " + node + " still hold their unique values, because of the index "
                                    + Texts.quote(index.name()),
                            Difference.Remedy.MIGRATE));
                } else if (index.unique()
                        && !replacedByKeys(resource.storage(), node.layout()).contains(index)) {
                    report.accept(new Difference(
                            node + " keeps a unique index that the definition no longer asks for: "
                                    + Texts.quote(index.name()),
                            Difference.Remedy.DROP));
                }
            }
        }

        for (StoredTable table : removedResources()) {
            String path = table.layout().name();
            report.accept(new Difference(
                    "The resource " + path
                            + " is no longer declared, so its items are not served. If it was renamed, give the new resource \"was\". Otherwise a migration stops this warning, and keeps the items",
                    Difference.Remedy.MIGRATE));
        }
    }

    /** Returns the unique indexes that cover softly deleted items, where the layout has the same ones without those items. */
    public static List<Maintenance.StoredIndex> supersededIndexes(Storage storage, Layout layout) {
        if (layout.uniqueUnless().isEmpty()) {
            return List.of();
        }
        Maintenance maintenance = StoredTable.maintenanceOf(storage);
        Layout strict = new Layout(
                layout.name(),
                layout.shape().toBuilder().without(Trait.RELEASES_UNIQUE).build(),
                layout.indexes(),
                layout.collection());
        List<Maintenance.StoredIndex> superseded = new ArrayList<>(maintenance.unusedIndexes(layout));
        superseded.removeAll(maintenance.unusedIndexes(strict));
        return superseded;
    }

    /** Returns the indexes on fields whose keys the layout now has the same indexes on. */
    public static List<Maintenance.StoredIndex> replacedByKeys(Storage storage, Layout layout) {
        if (!layout.hasDerivedValues()) {
            return List.of();
        }
        Maintenance maintenance = StoredTable.maintenanceOf(storage);
        List<Index> onFields = layout.indexes().stream()
                .map(index -> new Index(
                        index.keys().stream()
                                .map(key -> new SortKey(key.path().unkeyed(), key.descending()))
                                .toList(),
                        index.unique()))
                .toList();
        List<Maintenance.StoredIndex> replaced = new ArrayList<>(maintenance.unusedIndexes(layout));
        replaced.removeAll(maintenance.unusedIndexes(layout.indexes(onFields)));
        return replaced;
    }

    /** Returns the tables with items whose resources are no longer declared, unless they have been {@linkplain #retire retired}. */
    public List<StoredTable> removedResources() {
        List<StoredTable> tables = new ArrayList<>();
        records.forEach((storage, forms) -> forms.forEach((path, form) -> {
            if (!declaredPaths.contains(path) && !form.has(RETIRED)) {
                StoredTable.undeclared(storage, path)
                        .filter(StoredTable::hasItems)
                        .ifPresent(tables::add);
            }
        }));
        return tables;
    }

    public static void retire(StoredTable removed) {
        StoredTable.maintenanceOf(removed.storage())
                .updateForm(
                        removed.layout().name(),
                        form -> form.orElseGet(StoredForm.NONE::toJson).with(RETIRED, true));
    }
}

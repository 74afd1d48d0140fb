package dev.lamina.internal.form;

import dev.lamina.call.Difference;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Storage;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds what a store has recorded about the items of one resource, including those under its former names. */
public final class ResourceForm {
    private final ResourceNode node;
    private final Storage storage;
    private final Maintenance maintenance;
    private final StoredForm declared;
    private final Optional<ObjectValue> record;
    private final List<StoredTable> formerTables = new ArrayList<>();
    private final List<StoredForm> formerForms = new ArrayList<>();

    /** @param records the forms that the storage has recorded */
    public ResourceForm(ResourceNode node, Storage storage, Map<String, ObjectValue> records) {
        this.node = node;
        this.storage = storage;
        this.maintenance = StoredTable.maintenanceOf(storage);
        this.declared = node.form();
        this.record = Optional.ofNullable(records.get(node.path()));
        for (String path : node.formerPaths()) {
            // A resource that names its MongoDB collection has the same one under each name.
            boolean isSameTable = maintenance
                    .tableOf(
                            StoredTable.untyped(path, Kind.STRING, node.layout().collection()))
                    .equals(maintenance.tableOf(node.layout()));
            Optional<StoredTable> table = isSameTable
                    ? Optional.empty()
                    : StoredTable.undeclared(storage, path).filter(StoredTable::hasItems);
            table.ifPresent(formerTables::add);
            if (table.isPresent() || (isSameTable && record.isEmpty())) {
                formerForms.add(read(Optional.ofNullable(records.get(path))).orElseGet(() -> assumed(declared)));
            }
        }
    }

    public ResourceNode node() {
        return node;
    }

    public Storage storage() {
        return storage;
    }

    /** Returns the tables of former names that still have items. */
    public List<StoredTable> formerTables() {
        return formerTables;
    }

    /** Tells whether the items belong to another program. */
    public boolean isForeign() {
        return maintenance.isForeign(node.layout());
    }

    /** Returns the form that the stored items may have, beside the declared one. */
    public RemovedFields removed() {
        return new RemovedFields(compare(record).merged(), declared);
    }

    /** Returns the differences that affect stored items, and that a migration can resolve. */
    List<Difference> differences() {
        List<Difference> all = new ArrayList<>();
        formerTables.forEach(table -> all.add(new Difference(
                "Items of " + node + " are still stored as " + table.layout().name() + ", and are not served",
                Difference.Remedy.MIGRATE)));
        FormComparison comparison = compare(record);
        all.addAll(comparison.differences());
        boolean hasRules = node.definition().access().orElse(List.of()).stream()
                        .anyMatch(rule -> rule.where().isPresent())
                || node.shape().contains(field -> field.is(Trait.CONDITIONAL));
        if (hasRules && all.stream().anyMatch(difference -> difference.remedy() == Difference.Remedy.MIGRATE)) {
            all.add(new Difference(
                    "The access rules of " + node
                            + " are tested against the old values, so one that excludes a value may allow too much",
                    Difference.Remedy.MIGRATE));
        }
        all.addAll(comparison.backfills());
        return all.isEmpty() || isEmpty() || isForeign() ? List.of() : all;
    }

    private boolean isEmpty() {
        return formerTables.isEmpty() && !maintenance.hasItems(node.layout());
    }

    private FormComparison compare(Optional<ObjectValue> own) {
        StoredForm recorded = Stream.concat(read(own).stream(), formerForms.stream())
                .reduce((one, other) -> one.or(other, StoredForm::intersection))
                .orElseGet(() -> assumed(declared));
        return new FormComparison(node.path(), recorded, declared);
    }

    private static Optional<StoredForm> read(Optional<ObjectValue> json) {
        return json.map(StoredForm::fromJson).filter(StoredForm::holdsObjects);
    }

    /** The first release recorded no form. Its items are taken to fit the definition, but to have had no migration. */
    private static StoredForm assumed(StoredForm form) {
        Map<String, StoredForm> fields = new LinkedHashMap<>();
        form.fields().forEach((name, field) -> fields.put(name, assumed(field)));
        return form.steps(form.steps().stream()
                        .filter(step -> step.startsWith(StoredForm.PRESENT))
                        .collect(Collectors.toSet()))
                .fields(fields);
    }

    /** Records that items may now be written with the definition. */
    public void recordStart() {
        FormComparison comparison = compare(record);
        boolean needsNoMigration =
                !(comparison.differences().isEmpty() && comparison.backfills().isEmpty()) && isEmpty();
        Function<Optional<ObjectValue>, ObjectValue> next = own -> {
            StoredForm merged = compare(own).merged();
            return (needsNoMigration ? new RemovedFields(merged, declared).withoutItems() : merged).toJson();
        };
        if (!record.equals(Optional.of(next.apply(record)))) {
            maintenance.updateForm(node.path(), next);
        }
    }

    /**
     * Records that all items have been brought to the definition.
     *
     * @param keptFormerNames the former names that some items still have
     */
    public void recordMigration(boolean dropped, Set<String> keptFormerNames) {
        maintenance.updateForm(
                node.path(),
                own -> (dropped
                                ? declared
                                : new RemovedFields(compare(own).merged(), declared).afterMigration(keptFormerNames))
                        .toJson());
    }
}

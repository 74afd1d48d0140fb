package dev.lamina.internal.migration;

import static java.util.Objects.requireNonNull;

import dev.lamina.call.Migration;
import dev.lamina.error.Issues;
import dev.lamina.error.StartException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.form.RecordedForms;
import dev.lamina.internal.form.RemovedFields;
import dev.lamina.internal.form.ResourceForm;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.middleware.History;
import dev.lamina.internal.transfer.Progress;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Conversion;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Migrates one resource: its items, their history, and what is stored under its former names. */
final class ResourceMigration {
    private final ResourceForm form;
    private final ResourceNode node;
    private final Storage storage;
    private final Limits limits;
    private final Clock clock;
    private final Migration options;
    private final StoredTable own;

    /** A table of versions may be left from a definition that had history, and comes back with the next one that has. */
    private final StoredTable history;

    private final Set<String> keptFormerNames = new TreeSet<>();
    private long checked;
    private long moved;
    private long changed;
    private long changedVersions;
    private long unfitVersions;

    /** @param graph has the concealed fields */
    ResourceMigration(ResourceGraph graph, ResourceForm form, Clock clock, Migration options) {
        this.form = form;
        this.node = graph.node(form.node().path());
        this.storage = form.storage();
        this.limits = graph.limits();
        this.clock = clock;
        this.options = options;
        this.own = new StoredTable(storage, node.layout());
        this.history = new StoredTable(storage, SystemResources.history(node).layout());
    }

    private ItemConverter converter(boolean dryRun) {
        RemovedFields removed = form.removed();
        return new ItemConverter(
                node,
                limits,
                removed,
                new Conversion(removed.recorded(), options.drops(), dryRun, keptFormerNames::add));
    }

    /** @throws StartException if the stored ids are of another kind than the definition's */
    void requireIdsFit() {
        for (StoredTable table : Lists.plus(form.formerTables(), own)) {
            if (!table.idsFit()) {
                throw new StartException("the stored ids of " + table.layout().name()
                        + " have another type. Ids are converted only while they move, so give the resource a new name and \"was: "
                        + node.definition().name() + "\". Nothing was changed");
            }
        }
    }

    void check(ReferenceTargets targets, UnconvertibleItems problems) {
        ItemConverter converter = converter(true);
        Progress progress = new Progress(options.progress(), node + ": checked");
        ItemCheck check = new ItemCheck(node, converter, targets, problems, progress);
        Optional<Storer> items = Optional.of(own).filter(StoredTable::exists).map(StoredTable::open);
        changed = items.map(check::checkOwn).orElse(0L);
        long ownItems = progress.done();
        form.formerTables().forEach(former -> check.checkFormer(former.open(), items));
        checked = progress.done();
        moved = checked - ownItems;
        Progress versions = new Progress(options.progress(), history.layout().name() + ": checked");
        Stream.concat(
                        Stream.of(history).filter(StoredTable::exists),
                        form.formerTables().stream()
                                .flatMap(former -> systemTableOf(former, SystemResources.HISTORY).stream()))
                .forEach(table -> PagedScan.forEach(table.open(), StoredTable.context(), Filter.all(), page -> {
                    for (Item version : page) {
                        Issues issues = new Issues();
                        changedVersions += converter
                                        .convertVersion(version.document(), issues)
                                        .equals(version.document())
                                ? 0
                                : 1;
                        unfitVersions += issues.isEmpty() ? 0 : 1;
                    }
                    versions.add(page.size());
                }));
    }

    private Optional<StoredTable> systemTableOf(StoredTable former, String name) {
        return StoredTable.undeclared(storage, former.layout().name() + "." + name);
    }

    /** Indexes are dropped first, because an old unique index could refuse a converted value. */
    void dropIndexes() {
        Maintenance maintenance = StoredTable.maintenanceOf(storage);
        List<Maintenance.StoredIndex> superseded = RecordedForms.supersededIndexes(storage, node.layout());
        if (!superseded.isEmpty() && !options.isDryRun()) {
            // Their successors must exist first, or the values would not be unique for a moment.
            storage.open(node.layout());
        }
        List<Maintenance.StoredIndex> unused = new ArrayList<>(maintenance.unusedIndexes(node.layout()));
        // These keep values unique until the keys do.
        unused.removeAll(RecordedForms.replacedByKeys(storage, node.layout()));
        for (Maintenance.StoredIndex index : unused) {
            boolean goes = options.drops() || superseded.contains(index);
            if (goes && !options.isDryRun()) {
                maintenance.dropIndex(node.layout(), index);
            }
            say("the unused index " + Texts.quote(index.name())
                    + (!goes ? " is kept" : options.isDryRun() ? " would be dropped" : " was dropped"));
        }
    }

    /** @param problems receives the items that a server with another definition has written since the check */
    void write(UnconvertibleItems problems) {
        // Once a former table is empty, only this record tells which of its fields were hidden.
        form.recordStart();
        ItemConverter converter = converter(false);
        BiFunction<String, Item, Optional<ObjectValue>> convert = (table, item) -> {
            Issues issues = new Issues();
            ObjectValue converted = converter.convert(item.document(), issues);
            problems.add(table, item, issues);
            return Optional.of(converted).filter(any -> issues.isEmpty());
        };
        // A write to an item that is not converted yet adds a version in the old form.
        boolean hasOldVersions = changedVersions > 0 || changed > 0;
        if (changed > 0) {
            changed = new TableRewrite(
                            storage,
                            own.open(),
                            clock,
                            item -> convert.apply(node.path(), item).orElse(item.document()))
                    .run(new Progress(options.progress(), node + ": migrated"));
        }
        if (hasOldVersions && history.exists()) {
            new TableRewrite(
                            storage,
                            history.open(),
                            clock,
                            version -> converter.convertVersion(version.document(), new Issues()))
                    .run(new Progress(options.progress(), history.layout().name() + ": migrated"));
        }
        Storer indexed = storage.open(node.layout());
        form.formerTables()
                .forEach(former -> move(
                        former, indexed, item -> convert.apply(former.layout().name(), item), converter));
    }

    /** Versions move with their item. Any others belong to an earlier item, and must not appear as those of a new one with its id. */
    private void move(
            StoredTable former, Storer target, Function<Item, Optional<ObjectValue>> convert, ItemConverter converter) {
        Optional<Storer> versions = systemTableOf(former, SystemResources.HISTORY)
                .map(table -> storage.open(SystemResources.history(
                        former.layout().name(), former.layout().idKind())));
        Optional<Storer> newVersions = versions.map(any -> storage.open(history.layout()));
        Progress progress = new Progress(options.progress(), node + ": moved");
        new TableMove(storage, former.open(), target, clock, convert)
                .run(StoredTable.context(), Filter.all(), (inside, ids) -> {
                    versions.ifPresent(source -> new TableMove(
                                    storage,
                                    source,
                                    newVersions.orElseThrow(),
                                    clock,
                                    version -> Optional.of(movedVersion(
                                            converter.convertVersion(version.document(), new Issues()), ids)))
                            .run(inside, Filter.in(FieldPath.of("of"), ids.keySet()), (same, none) -> {}));
                    progress.add(ids.size());
                });
        systemTableOf(former, SystemResources.UPLOADS).ifPresent(uploads -> {
            Layout layout = SystemResources.uploads(node).layout();
            new TableMove(
                            storage,
                            uploads.open(),
                            storage.open(layout),
                            clock,
                            upload -> Optional.of(Forms.stored(layout.shape(), upload.document())
                                    .asObject()))
                    .run(StoredTable.context(), Filter.all(), (same, none) -> {});
        });
    }

    private static ObjectValue movedVersion(ObjectValue version, Map<Value, Value> newIds) {
        Value id = requireNonNull(newIds.get(version.get("of")));
        return version.with("id", History.versionId(id, version.get("version").asLong()))
                .with("of", id);
    }

    void record() {
        form.recordMigration(options.drops(), keptFormerNames);
        RecordedForms.replacedByKeys(storage, node.layout())
                .forEach(index -> StoredTable.maintenanceOf(storage).dropIndex(node.layout(), index));
    }

    void report() {
        String verb = options.isDryRun() ? " would be " : " ";
        say(Progress.count(checked, "item") + " checked, " + changed + verb + "changed"
                + (moved > 0 ? ", " + moved + verb + "moved here" : "")
                + (changedVersions > 0
                        ? ", " + Progress.count(changedVersions, "version") + " in the history" + verb + "changed"
                        : ""));
        if (unfitVersions > 0) {
            say("in " + Progress.count(unfitVersions, "version")
                    + " in the history, a value does not fit the definition and stays as it is");
        }
        keptFormerNames.forEach(name -> say("some items have a value under " + Texts.quote(name)
                + " and another under its new name. Both are kept, and the latter is served"));
    }

    private void say(String line) {
        options.progress().accept(node + ": " + line + ".");
    }
}

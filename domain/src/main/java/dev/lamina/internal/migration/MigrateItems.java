package dev.lamina.internal.migration;

import dev.lamina.call.Migration;
import dev.lamina.error.StartException;
import dev.lamina.internal.form.RecordedForms;
import dev.lamina.internal.form.ResourceForm;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.storage.DuplicateException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Brings the stored items of all resources to their definition. It checks every item before it changes one, and records the
 * new forms only at the end. Each step can be repeated, so a migration that was cut short is finished by running it again.
 */
public final class MigrateItems {
    private MigrateItems() {}

    /** @param graph has the concealed fields */
    public static void run(ResourceGraph graph, RecordedForms forms, Clock clock, Migration options) {
        Consumer<String> say = options.progress();
        forms.unrecorded()
                .forEach(node -> say.accept(
                        node + ": left as it is, since it is an existing table or its store supports no migration."));
        Map<Boolean, List<ResourceForm>> isForeign =
                forms.resources().stream().collect(Collectors.partitioningBy(ResourceForm::isForeign));
        isForeign
                .getOrDefault(true, List.of())
                .forEach(form ->
                        say.accept(form.node() + ": left as it is, since another program created its collection."));
        List<ResourceForm> own = isForeign.getOrDefault(false, List.of());
        List<ResourceMigration> resources = own.stream()
                .map(form -> new ResourceMigration(graph, form, clock, options))
                .toList();

        resources.forEach(ResourceMigration::requireIdsFit);
        UnconvertibleItems problems = new UnconvertibleItems();
        ReferenceTargets targets = new ReferenceTargets(own);
        resources.forEach(resource -> resource.check(targets, problems));
        problems.requireNone("so nothing was changed");

        resources.forEach(ResourceMigration::dropIndexes);
        if (!options.isDryRun()) {
            write(resources, problems);
        }
        resources.forEach(ResourceMigration::report);
        for (StoredTable removed : forms.removedResources()) {
            say.accept(removed.layout().name()
                    + ": no longer declared. Its items are kept, since Lamina erases no resource.");
            if (!options.isDryRun()) {
                RecordedForms.retire(removed);
            }
        }
        String stores =
                own.stream().map(form -> form.storage().describe()).distinct().collect(Collectors.joining(" and "));
        say.accept(
                options.isDryRun()
                        ? "This was a dry run. Nothing was changed."
                        : own.isEmpty() ? "There is nothing to migrate." : "Migrated " + stores + ".");
    }

    private static void write(List<ResourceMigration> resources, UnconvertibleItems problems) {
        try {
            resources.forEach(resource -> resource.write(problems));
        } catch (DuplicateException taken) {
            throw new StartException(
                    "an id or a unique value of " + taken.layout().name()
                            + " is taken, by a write since the check or in an index that the definition no longer has. The migration is unfinished and nothing is lost; run it again",
                    taken);
        }
        problems.requireNone("because of a write since the check. The migration is unfinished, and can be run again");
        resources.forEach(ResourceMigration::record);
    }
}

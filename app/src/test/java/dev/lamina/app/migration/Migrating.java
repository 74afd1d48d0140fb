package dev.lamina.app.migration;

import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.call.Difference;
import dev.lamina.call.Migration;
import java.util.ArrayList;
import java.util.List;

/** A base for tests that change a definition over stored items. */
abstract class Migrating extends OnEachStore {
    /** What the last start has said of the stored items. */
    final List<Difference> differences = new ArrayList<>();

    private String yaml;

    @Override
    public void serve(String definition) {
        yaml = definition;
        differences.clear();
        Definition loaded = load(definition);
        serve(
                loaded.builder().blobs("files:" + folder.resolve("blobs")).onDifference(differences::add),
                loaded::server);
    }

    void restart() {
        serve(yaml);
    }

    List<String> migrate() {
        return migrate(Migration.DEFAULT);
    }

    List<String> migrate(Migration options) {
        return migrate(yaml, options);
    }

    List<String> migrate(String definition, Migration options) {
        List<String> lines = new ArrayList<>();
        load(definition).builder().storage(storage()).migrate(options.progress(lines::add));
        return lines;
    }

    List<String> told() {
        return differences.stream().map(Difference::text).toList();
    }
}

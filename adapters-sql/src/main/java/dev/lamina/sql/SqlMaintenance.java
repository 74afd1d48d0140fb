package dev.lamina.sql;

import dev.lamina.sql.document.SchemaManager;
import dev.lamina.storage.Context;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Provides migrations and backups with the records, the indexes and the snapshots of a SQL database. */
record SqlMaintenance(CatalogAccess catalog, boolean onlyReads) implements Maintenance {
    @Override
    public Map<String, ObjectValue> forms() {
        return catalog.read(SchemaManager::forms);
    }

    @Override
    public Optional<ObjectValue> form(String resource) {
        return catalog.read(schema -> schema.form(resource));
    }

    @Override
    public boolean updateForm(String resource, Function<Optional<ObjectValue>, ObjectValue> change) {
        return !onlyReads
                && catalog.change(schema -> {
                    schema.updateForm(resource, change);
                    return true;
                });
    }

    @Override
    public Set<Kind> idKinds(Layout layout) {
        return catalog.read(schema -> schema.idKinds(layout));
    }

    @Override
    public boolean hasItems(Layout layout) {
        return catalog.read(schema -> schema.hasItems(layout));
    }

    @Override
    public Set<String> tables() {
        return catalog.read(SchemaManager::tables);
    }

    @Override
    public List<StoredIndex> unusedIndexes(Layout layout) {
        return catalog.read(schema -> schema.unusedIndexes(layout));
    }

    @Override
    public void dropIndex(Layout layout, StoredIndex index) {
        catalog.change(schema -> {
            schema.dropIndex(index.name());
            return index;
        });
    }

    @Override
    public <T> T snapshot(Context context, Function<Context, T> work) {
        return catalog.executor().snapshot(context, work);
    }
}

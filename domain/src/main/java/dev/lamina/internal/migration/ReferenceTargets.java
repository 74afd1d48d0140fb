package dev.lamina.internal.migration;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.Lists;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.form.ResourceForm;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.ReferencedId;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the references of converted items whose targets are stored under neither their present nor a former name. */
final class ReferenceTargets {
    private final Map<String, ResourceForm> resources = new HashMap<>();
    private final Map<String, List<Storer>> opened = new HashMap<>();

    ReferenceTargets(List<ResourceForm> migrated) {
        migrated.forEach(resource -> resources.put(resource.node().path(), resource));
    }

    /** Returns the references without a target for each of the documents. A softly deleted item may have such references. */
    List<List<ReferencedId>> missing(Shape shape, List<ObjectValue> documents) {
        boolean hasReferences = shape.contains(part -> part.reference() != null);
        List<List<ReferencedId>> mentions = documents.stream()
                .map(document -> !hasReferences || document.has(SoftDelete.MARK)
                        ? List.<ReferencedId>of()
                        : ReferencedId.in(shape, document))
                .toList();
        Map<String, Set<Value>> absent = new HashMap<>();
        mentions.stream()
                .flatMap(List::stream)
                .filter(mention -> mention.reference().onDelete() != OnDelete.IGNORE
                        && resources.containsKey(mention.reference().resource()))
                .forEach(mention -> absent.computeIfAbsent(mention.reference().resource(), key -> new HashSet<>())
                        .add(mention.id()));
        absent.forEach(
                (target, ids) -> opened.computeIfAbsent(target, this::open).forEach(table -> removeStored(table, ids)));
        return mentions.stream()
                .map(all -> all.stream()
                        .filter(mention -> mention.reference().onDelete() != OnDelete.IGNORE
                                && absent.getOrDefault(mention.reference().resource(), Set.of())
                                        .contains(mention.id()))
                        .toList())
                .toList();
    }

    private List<Storer> open(String path) {
        ResourceForm resource = requireNonNull(resources.get(path));
        return Lists.plus(
                        resource.formerTables(),
                        new StoredTable(resource.storage(), resource.node().layout()))
                .stream()
                .filter(StoredTable::exists)
                .map(StoredTable::open)
                .toList();
    }

    /** A former table may have ids of the other kind. */
    private static void removeStored(Storer table, Set<Value> ids) {
        Map<Value, Value> byStoredId = new HashMap<>();
        for (Value id : ids) {
            byStoredId.put(
                    table.layout().idKind() == Kind.NUMBER
                            ? Numbers.spelled(id)
                            : id instanceof StringValue ? id : Value.of(id.toString()),
                    id);
        }
        for (List<Value> some : Lists.partition(List.copyOf(byStoredId.keySet()), Call.IDS_PER_QUERY)) {
            table.find(
                    StoredTable.context(),
                    Query.where(Filter.in(FieldPath.ID, some)),
                    item -> ids.remove(byStoredId.get(item.id())));
        }
    }
}

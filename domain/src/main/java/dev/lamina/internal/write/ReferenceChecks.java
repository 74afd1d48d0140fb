package dev.lamina.internal.write;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Issues;
import dev.lamina.internal.Lists;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ReferencedId;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.TargetFilter;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Reference;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks that the references of one write have targets, and that those match the references' {@code where}. */
public final class ReferenceChecks {
    private static final Pattern INDEX = Pattern.compile("\\.[0-9]+(?=\\.|$)");

    /** Names a resource and the field that references to it hold. */
    private record Target(ResourceNode node, FieldPath key) {
        Value keyOf(ObjectValue document) {
            return SortKey.ascending(key).valueIn(document);
        }
    }

    private final ResourceGraph graph;
    private final ResourceNode source;
    private final boolean hasReferences;
    private final Map<Target, List<ReferencedId>> added = new LinkedHashMap<>();
    private final Map<Target, Map<Filter, List<ReferencedId>>> toFilter = new LinkedHashMap<>();
    private final Map<Reference, TargetFilter> targetFilters = new HashMap<>();
    private final Map<Target, Map<Filter, List<ReferencedId>>> postponed = new LinkedHashMap<>();
    private final Set<ResourceNode> targets = new LinkedHashSet<>();

    ReferenceChecks(ResourceGraph graph, ResourceNode source) {
        this.graph = graph;
        this.source = source;
        this.hasReferences = source.shape().contains(part -> part.reference() != null);
    }

    /**
     * Notes the references of one document. A reference is checked only when its value or a field that its {@code where}
     * names changes, so that an old reference to a missing or unfit item does not block other changes.
     */
    void add(String prefix, ObjectValue document, @Nullable ObjectValue stored) {
        if (!hasReferences) {
            return;
        }
        Set<ReferencedId> before = new HashSet<>();
        if (stored != null) {
            ReferencedId.in(source.shape(), stored).forEach(mention -> before.add(withoutIndexes(mention)));
        }
        for (ReferencedId mention : ReferencedId.in(source.shape(), document)) {
            if (mention.id() instanceof StringValue text
                    && Texts.flaw(text.value()).isPresent()) {
                continue;
            }
            Reference reference = mention.reference();
            Target target = new Target(graph.node(reference.resource()), reference.key());
            ReferencedId located = new ReferencedId(Issues.join(prefix, mention.path()), reference, mention.id());
            boolean isNew = before.isEmpty() || !before.contains(withoutIndexes(mention));
            if (isNew) {
                targets.add(target.node());
                added.computeIfAbsent(target, first -> new ArrayList<>()).add(located);
            }
            if (reference.where().isPresent()) {
                TargetFilter filter = targetFilters.computeIfAbsent(
                        reference,
                        first -> new TargetFilter(
                                graph, target.node(), first.where().orElseThrow()));
                if (isNew || (stored != null && filter.isAffectedBy(stored, document))) {
                    targets.add(target.node());
                    toFilter.computeIfAbsent(target, first -> new LinkedHashMap<>())
                            .computeIfAbsent(filter.forItem(document), first -> new ArrayList<>())
                            .add(located);
                }
            }
        }
    }

    /** Drops array indexes from the path, because a reference that moves within its array has not changed. */
    private static ReferencedId withoutIndexes(ReferencedId mention) {
        return new ReferencedId(INDEX.matcher(mention.path()).replaceAll(""), mention.reference(), mention.id());
    }

    /** Returns the resources that {@link #check} reads. */
    Set<ResourceNode> targets() {
        return targets;
    }

    /**
     * @param written the items of this write
     * @param writtenExist whether those count as targets that exist
     * @param known tells whether a target's id is known to exist, so that it need not be looked up
     */
    Issues check(
            Call call,
            Query.Hold hold,
            List<Item> written,
            boolean writtenExist,
            BiPredicate<ResourceNode, Value> known) {
        Issues issues = new Issues();
        added.forEach((target, mentions) -> {
            Set<Value> missing =
                    mentions.stream().map(ReferencedId::id).collect(Collectors.toCollection(LinkedHashSet::new));
            boolean holdsId = target.key().equals(FieldPath.ID);
            missing.removeIf(id -> holdsId && known.test(target.node(), id));
            if (target.node().equals(source) && (writtenExist || !holdsId)) {
                written.forEach(item -> missing.remove(target.keyOf(item.document())));
            }
            if (!missing.isEmpty()) {
                call.findReferenced(
                        target.node(),
                        Query.where(Filter.in(target.key(), missing)).hold(hold),
                        item -> missing.remove(target.keyOf(item.document())));
            }
            if (!missing.isEmpty()) {
                call.stores()
                        .relations()
                        .storedKeys(call.context(), target.node(), target.key(), missing)
                        .forEach((spelled, stored) -> call.findReferenced(
                                target.node(),
                                Query.where(Filter.in(target.key(), List.of(stored)))
                                        .hold(hold),
                                item -> missing.remove(spelled)));
            }

            mentions.stream()
                    .filter(mention -> missing.contains(mention.id()))
                    .forEach(mention -> issues.add(mention.path(), "not found in " + target.node()));
        });
        // A target that the caller cannot read has been reported as not found, and nothing more may be said of it.
        Set<String> notFound = Set.copyOf(issues.asMap().keySet());
        toFilter.forEach((target, byFilter) -> unfit(call, target, byFilter, written).stream()
                .filter(mention -> !notFound.contains(mention.path()))
                .forEach(mention -> issues.add(
                        mention.path(), "must refer to an item of " + target.node() + " that its \"where\" allows")));
        return issues;
    }

    /**
     * Returns the checks of {@code where} that {@link #check} could not make, because their targets were not stored. An
     * import makes them when it has written its later rows.
     */
    public Optional<Function<Call, Issues>> postponed() {
        if (postponed.isEmpty()) {
            return Optional.empty();
        }
        ReferenceChecks later = new ReferenceChecks(graph, source);
        later.toFilter.putAll(postponed);
        return Optional.of(call -> later.check(call, Query.Hold.NONE, List.of(), false, (target, id) -> false));
    }

    private List<ReferencedId> unfit(
            Call call, Target target, Map<Filter, List<ReferencedId>> byFilter, List<Item> written) {
        List<Value> keys = byFilter.values().stream()
                .flatMap(List::stream)
                .map(ReferencedId::id)
                .distinct()
                .toList();
        Map<Value, Value> storedIds =
                call.stores().relations().storedKeys(call.context(), target.node(), target.key(), keys);
        Map<Value, ObjectValue> documents = new HashMap<>();
        call.stores()
                .store(target.node())
                .withHidden()
                .find(
                        call.context(),
                        Query.where(Filter.in(target.key(), Lists.concat(keys, List.copyOf(storedIds.values())))),
                        item -> documents.put(target.keyOf(item.document()), item.document()));
        if (target.node().equals(source)) {
            written.forEach(item -> documents.put(target.keyOf(item.document()), item.document()));
        }
        storedIds.forEach((spelled, stored) ->
                Optional.ofNullable(documents.get(stored)).ifPresent(document -> documents.put(spelled, document)));
        List<ReferencedId> unfit = new ArrayList<>();
        byFilter.forEach((filter, mentions) -> {
            List<ReferencedId> found = mentions.stream()
                    .filter(mention -> documents.containsKey(mention.id()))
                    .toList();
            mentions.stream()
                    .filter(mention -> !documents.containsKey(mention.id()))
                    .forEach(mention -> postponed
                            .computeIfAbsent(target, first -> new LinkedHashMap<>())
                            .computeIfAbsent(filter, first -> new ArrayList<>())
                            .add(mention));
            Function<ReferencedId, ObjectValue> targetOf = mention -> requireNonNull(documents.get(mention.id()));
            Predicate<ObjectValue> fits = call.matcher(
                    target.node(), filter, found.stream().map(targetOf).toList());
            found.stream()
                    .filter(mention -> !fits.test(targetOf.apply(mention)))
                    .forEach(unfit::add);
        });
        return unfit;
    }
}

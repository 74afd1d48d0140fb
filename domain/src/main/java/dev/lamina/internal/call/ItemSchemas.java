package dev.lamina.internal.call;

import dev.lamina.internal.graph.FieldConditions;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.plan.FilterTemplate;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.Validator;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;

/** Chooses the variant of a resource's schema that applies to an item, by the {@link FieldConditions} that it meets. */
public final class ItemSchemas {
    private ItemSchemas() {}

    /** Returns the schema for a change of this stored document. */
    public static Validator toChange(Call call, ObjectValue stored) {
        return toWrite(call, stored, false);
    }

    /** @param draft gives the document that a create would store with a schema */
    public static Validator toCreate(Call call, Function<Validator, ObjectValue> draft) {
        return call.node().fieldConditions() == null
                ? call.node().validator()
                : toWrite(call, draft.apply(call.node().widestValidator()), true);
    }

    private static Validator toWrite(Call call, ObjectValue document, boolean isNew) {
        FieldConditions conditions = call.node().fieldConditions();
        return conditions == null
                ? call.node().validator()
                : conditions.validator(new FieldConditions.Variant(
                        met(call, conditions, conditions.all(), List.of(document))
                                .getFirst(),
                        isNew));
    }

    /**
     * Returns the conditions for reading that each of the items meets. A version in an item's history meets one only if
     * the current item does too.
     */
    public static List<Set<String>> metForReading(Call call, FieldConditions conditions, List<Item> items) {
        if (!call.node().isSystemResource()) {
            return met(
                    call,
                    conditions,
                    conditions.forReading(),
                    items.stream().map(Item::document).toList());
        }
        Call versioned = call.onResource(call.graph().node(SystemResources.ownerOf(call.node())));
        List<Set<String>> met = met(
                versioned,
                conditions,
                conditions.forReading(),
                items.stream()
                        .map(version -> version.document().get("item").asObject())
                        .toList());
        List<Value> ids = items.stream()
                .map(version -> version.document().get("of"))
                .distinct()
                .toList();
        List<Item> current = call.stores()
                .store(versioned.node())
                .live()
                .list(call.context(), Query.where(Filter.in(FieldPath.ID, ids)));
        Set<String> metNow = new HashSet<>(current.isEmpty() ? Set.of() : conditions.forReading());
        metForReading(versioned, conditions, current).forEach(metNow::retainAll);
        met.forEach(each -> each.retainAll(metNow));
        return met;
    }

    private static Filter filterOf(Call call, FieldConditions conditions, String condition) {
        return new FilterTemplate(call.graph(), call.node(), FilterTemplate.CLAIM, conditions.template(condition))
                .forCaller(call.context().caller())
                .orElse(new Filter.Or(List.of()));
    }

    private static List<Set<String>> met(
            Call call, FieldConditions conditions, Set<String> tested, List<ObjectValue> documents) {
        List<Set<String>> met = new ArrayList<>();
        documents.forEach(document -> met.add(new TreeSet<>()));
        for (String condition : tested) {
            Predicate<ObjectValue> matches =
                    call.matcher(call.node(), filterOf(call, conditions, condition), documents);

            for (int i = 0; i < documents.size(); i++) {
                if (matches.test(documents.get(i))) {
                    met.get(i).add(condition);
                }
            }
        }
        return met;
    }
}

package dev.lamina.internal.aggregate;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.relation.AggregateJoins;
import dev.lamina.internal.store.ResourceStore;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.resource.Limit;
import dev.lamina.storage.Mode;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Runs an aggregation over the items that the caller may list. The store runs it beneath all middleware, so this writes the
 * access rules, soft delete and expiry into its filter. If the application's middleware may hide or change items, or the
 * store cannot aggregate, the items are read through the middleware instead.
 */
public final class Aggregator {
    /** Stands for no limit on the number of rows. */
    static final long ALL_ROWS = Integer.MAX_VALUE;

    private final Call call;
    private final ResourceStore store;
    private final AggregateJoins joins;
    private final RowMemory memory;

    /** @param call has the list mode. The rules of the items' ancestors are left to the aggregation's filter */
    public Aggregator(Call call, RowMemory memory) {
        this.call = call;
        this.store = call.stores().store(call.node());
        this.joins = new AggregateJoins(call.stores().relations(), call.context());
        this.memory = memory;
    }

    static LaminaException tooManyGroups(Call call) {
        return LaminaException.invalidParameters(Issues.of(
                "by",
                "the number of groups is " + call.limits().refusal(Limit.GROUPS)
                        + "; narrow the filter, or group by fewer fields"));
    }

    /**
     * Returns the rows in any order.
     *
     * @throws LaminaException if they reach the aggregation's {@code mostRows}, because some may then be missing
     */
    public List<List<Value>> rows(Aggregation aggregation) {
        fieldsOf(aggregation).forEach(field -> call.stores().requireMigrated(call.node(), field));
        Optional<Filter> filter = store.hasUnknownGuards()
                ? Optional.empty()
                : joins.prepared(
                        call.node(),
                        Filter.allOf(List.of(
                                aggregation.filter(),
                                store.allowed(call.context().caller(), Mode.LIST),
                                store.liveItems())));
        List<List<Value>> rows = filter.flatMap(prepared -> withJoins(aggregation.filter(prepared)))
                .flatMap(joined -> inStore(joined, memory))
                .orElseGet(() ->
                        followsReferences(aggregation) ? byKeys(aggregation, filter) : inProcess(aggregation, memory));
        if (rows.size() >= aggregation.mostRows()) {
            throw tooManyGroups(call);
        }
        return rows;
    }

    private static Stream<RelatedField> fieldsOf(Aggregation aggregation) {
        return Stream.concat(
                aggregation.groups().stream().map(Group::field),
                aggregation.measures().stream().flatMap(measure -> measure.field().stream()));
    }

    private static boolean followsReferences(Aggregation aggregation) {
        return fieldsOf(aggregation).anyMatch(field -> !field.steps().isEmpty());
    }

    /** Returns the aggregation with each reference as the store follows it, if the store can follow them all. */
    private Optional<Aggregation> withJoins(Aggregation asked) {
        List<Group> groups = asked.groups().stream()
                .flatMap(group ->
                        joins
                                .forStore(call.node(), group.field())
                                .map(field -> new Group(field, group.period()))
                                .stream())
                .toList();
        List<Measure> measures = asked.measures().stream()
                .flatMap(measure -> measure.field().isEmpty()
                        ? Stream.of(measure)
                        : joins
                                .forStore(call.node(), measure.field().get())
                                .map(field -> new Measure(measure.statistic(), Optional.of(field)))
                                .stream())
                .toList();
        return groups.size() == asked.groups().size()
                        && measures.size() == asked.measures().size()
                ? Optional.of(new Aggregation(asked.filter(), groups, measures, asked.zone(), asked.mostRows()))
                : Optional.empty();
    }

    /** The first phase may have far more rows than the result, so only the memory for answers limits them. */
    private List<List<Value>> byKeys(Aggregation aggregation, Optional<Filter> forStore) {
        GroupingByKeys grouping = new GroupingByKeys(call, aggregation);
        try (RowMemory localMemory = new RowMemory(call.context())) {
            return grouping.merge(
                    forStore.flatMap(filter -> inStore(grouping.local(filter, ALL_ROWS), localMemory))
                            .orElseGet(() -> inProcess(grouping.local(aggregation.filter(), ALL_ROWS), localMemory)),
                    memory);
        }
    }

    private Optional<List<List<Value>>> inStore(Aggregation aggregation, RowMemory held) {
        List<List<Value>> rows = new ArrayList<>();
        boolean hasRun = store.base().aggregate(call.context(), aggregation, row -> {
            if (rows.size() < aggregation.mostRows()) {
                row.forEach(held::add);
                rows.add(row);
            }
        });
        return hasRun ? Optional.of(rows) : Optional.empty();
    }

    private List<List<Value>> inProcess(Aggregation aggregation, RowMemory held) {
        Tally tally = new Tally(call, aggregation, held);
        store.guarded().find(call.context(), Query.where(aggregation.filter()), item -> {
            call.context().deadline().check();
            tally.add(item.document());
        });
        return tally.rows();
    }
}

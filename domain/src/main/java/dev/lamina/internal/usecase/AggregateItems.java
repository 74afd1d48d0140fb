package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.call.Page;
import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.aggregate.AggregatePlan;
import dev.lamina.internal.aggregate.AggregatePlanner;
import dev.lamina.internal.aggregate.Aggregator;
import dev.lamina.internal.aggregate.RowMemory;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.call.Call;
import dev.lamina.model.Filter;
import dev.lamina.resource.Limit;
import dev.lamina.storage.Mode;
import dev.lamina.value.JsonText;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** Groups, counts and adds up the items that the caller may list. */
public final class AggregateItems {
    private AggregateItems() {}

    public static Page aggregate(Call asked) {
        if (!asked.node().definition().hasAggregates()) {
            throw new LaminaException(
                    Failure.NOT_FOUND, asked.node() + " has no aggregates; turn them on with \"aggregates: true\"");
        }
        Call call = asked.inAllowedMode(Mode.LIST);
        AggregatePlan plan = plan(call);
        call.requireAncestors();
        Filter filter = call.stores()
                .store(call.node())
                .widened(plan.aggregation().filter())
                .and(call.scope().filter());
        // The memory stays reserved until the answer has been sent.
        List<ObjectValue> rows = plan.show(new Aggregator(call, new RowMemory(call.context()))
                .rows(plan.aggregation().filter(call.underReadableAncestors(filter))));
        if (rows.size() > call.limits().of(Limit.ANSWER_ITEMS)) {
            throw LaminaException.invalidParameters(Issues.of(
                    "limit", "the answer's rows would be " + call.limits().refusal(Limit.ANSWER_ITEMS)));
        }
        String tag =
                Texts.digest(plan.shape().fields().keySet() + JsonText.STANDARD.of(new ListValue(List.copyOf(rows))));
        return new Page(
                IntStream.range(0, rows.size())
                        .mapToObj(
                                i -> new Answer(Value.of(i), rows.get(i), tag, Optional.empty(), Answer.Outcome.FOUND))
                        .toList(),
                0,
                OptionalLong.empty(),
                Optional.empty(),
                tag,
                EntityTags.checkRead(call.options().preconditions(), tag, Optional.empty()));
    }

    public static AggregatePlan plan(Call call) {
        return call.checked(issues -> new AggregatePlanner(call.graph(), call.node(), call.options(), issues).plan());
    }
}

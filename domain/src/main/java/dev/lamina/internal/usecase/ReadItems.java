package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.call.Page;
import dev.lamina.call.Preconditions;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.answer.PageLoader;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.BlobField;
import dev.lamina.internal.graph.Relation;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.Cursor;
import dev.lamina.internal.plan.Positions;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.plan.QueryPlanner;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Total;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.UnservableData;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads one item or a page of items, and exports a resource. */
public final class ReadItems {
    private record Plan(Query query, Projection projection) {}

    private ReadItems() {}

    public static Answer read(Call asked, Value id) {
        Call call = asked.inAllowedMode(Mode.READ);
        Projection projection = call.projection();
        call.requireAncestors();
        Item item = call.find(call.scope().existingId(id), Query.Hold.NONE).orElseThrow(LaminaException::notFound);
        call.held(call.node()).add(item);
        Answer answer = AnswerBuilder.of(call, projection, item, Answer.Outcome.FOUND);
        boolean known = EntityTags.checkRead(call.options().preconditions(), answer.tag(), answer.updated());
        return known ? answer.outcome(Answer.Outcome.NOT_MODIFIED) : answer;
    }

    public static Page list(Call asked) {
        return page(asked.inAllowedMode(Mode.LIST), Filter.all());
    }

    /** Lists the items that refer to an item, through an inverse relation. */
    public static Page related(Call asked, Value id, String name) {
        Relation relation = asked.node().visibleRelations().get(name);
        if (relation == null || relation.isSubResource()) {
            throw LaminaException.notFound();
        }
        Call call = asked.onResource(relation.source()).inAllowedMode(Mode.LIST);
        asked.requireAncestors();
        Item target = asked
                .storer()
                .list(
                        asked.context().related(Mode.READ),
                        asked.scope().item(asked.scope().existingId(id)))
                .stream()
                .findFirst()
                .orElseThrow(LaminaException::notFound);
        List<Filter> referring = new ArrayList<>();
        relation.key()
                .forEachScalar(
                        target.document(),
                        key -> referring.add(
                                call.stores().relations().referringTo(relation.source(), relation.reference(), key)));
        return page(
                call.withContext(call.context().related(Mode.LIST)),
                referring.stream()
                        .findFirst()
                        .orElse(new Filter.Or(List.of()))
                        .and(call.stores()
                                .relations()
                                .underReadableAncestors(call.context().caller(), relation.source())));
    }

    /**
     * Exports with a single query, so that a store with snapshots gives a consistent one.
     *
     * @return the number of rows for each problem that kept a value or a row from being exported as it is
     */
    public static Map<UnservableData, Long> export(Call asked, boolean withHidden, Consumer<ObjectValue> consumer) {
        if (asked.context().caller().standing() != Caller.Standing.SYSTEM) {
            throw asked.context().caller().refusal("An export has no limit, so only the application can run one");
        }
        Call call = asked.admitted(Mode.LIST);
        boolean hasBlob = call.node().definition().blob().isPresent();
        Map<UnservableData, Long> omissions = new LinkedHashMap<>();
        call.storer()
                .find(
                        call.context()
                                .countingOmissions((omission, rows) -> omissions.merge(omission, rows, Long::sum)),
                        Query.where(call.scope().filter()),
                        item -> consumer.accept(Forms.shown(
                                        call.node().shape(),
                                        hasBlob ? item.document().without(BlobField.NAME) : item.document(),
                                        withHidden)
                                .asObject()));
        return omissions;
    }

    /** @param within an additional filter of Lamina's own, which is not checked */
    static Page page(Call call, Filter within) {
        return page(call, within, (item, answer) -> answer);
    }

    /** @param complete adds to the answer for an item. What it adds must change only with the item's tag */
    static Page page(Call call, Filter within, BiFunction<Item, Answer, Answer> complete) {
        Plan plan = call.checked(issues -> {
            Query query = new QueryPlanner(call.graph(), call.node(), call.options(), issues).list();
            if (query.limit().orElseThrow() > call.limits().of(Limit.ANSWER_ITEMS) && issues.isEmpty()) {
                issues.add("limit", call.limits().refusal(Limit.ANSWER_ITEMS));
            }
            return new Plan(query, call.projection(issues));
        });
        call.requireAncestors();
        Query query = call.stores()
                .store(call.node())
                .looseText()
                .widen(plan.query())
                .and(call.scope().filter())
                .and(within);
        int limit = (int) query.limit().orElseThrow();

        PageLoader loader = new PageLoader(call, plan.projection());
        // Reading one item more than the page holds tells whether another page follows.
        List<Item> found = limit == 0 ? List.of() : loader.find(query.limit(limit + 1L), limit);
        boolean more = found.size() > limit;
        List<Item> items = more ? found.subList(0, limit) : found;
        Optional<String> next =
                more ? Optional.of(cursor(call, query, items.getLast(), found.get(limit))) : Optional.empty();

        OptionalLong total =
                total(call, query, more || items.isEmpty() ? OptionalLong.empty() : OptionalLong.of(items.size()));

        List<Answer> answers = new ArrayList<>(loader.answers(items));
        for (int i = 0; i < answers.size(); i++) {
            answers.set(i, complete.apply(items.get(i), answers.get(i)));
        }
        StringBuilder covered = new StringBuilder().append(total).append(more);
        answers.forEach(answer -> covered.append(answer.tag()).append(','));
        String tag = Texts.digest(covered.append(plan.projection().text()));
        return new Page(
                answers,
                query.offset(),
                total,
                next,
                tag,
                EntityTags.checkRead(call.options().preconditions(), tag, Optional.empty()));
    }

    private static String cursor(Call call, Query query, Item last, Item next) {
        boolean counts = mayTie(call, last, next) || call.stores().relations().sortsByExistingTable(call.node(), query);
        return Cursor.following(
                query,
                counts
                        ? List.of()
                        : Positions.of(query, last.document(), call.node().shape()),
                counts,
                (int) query.limit().orElseThrow());
    }

    /** Two items can tie in an existing table, which may lack a unique key or compare different texts as equal. */
    private static boolean mayTie(Call call, Item last, Item next) {
        return call.node().layout().table().isPresent()
                && Texts.areAlike(last.id().toString(), next.id().toString());
    }

    /** @param lastPage the length of the page if it is known to be the last, which makes a count query unnecessary */
    private static OptionalLong total(Call call, Query query, OptionalLong lastPage) {
        if (!call.options().total() && call.node().definition().total() != Total.ALWAYS) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(
                lastPage.isPresent() && query.after().isEmpty()
                        ? query.offset() + lastPage.getAsLong()
                        : call.storer().count(call.context(), query.filter()));
    }

    /** Runs a write to a whole collection if its preconditions hold for the tag of a list with the same options. */
    static <T> T ifListAllows(Call call, Collection<ResourceNode> touched, Function<Call, T> write) {
        Preconditions conditions = call.options().preconditions();
        if (conditions.ifMatch().isEmpty() && conditions.ifNoneMatch().isEmpty()) {
            return write.apply(call);
        }
        return call.transaction(touched, inside -> {
            Page page = page(
                    inside.withContext(inside.context().mode(Mode.LIST))
                            .with(call.options().preconditions(Preconditions.NONE)),
                    Filter.all());
            EntityTags.checkWrite(conditions, page.tag(), Optional.empty());
            return write.apply(inside);
        });
    }
}

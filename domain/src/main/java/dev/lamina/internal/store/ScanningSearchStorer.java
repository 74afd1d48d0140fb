package dev.lamina.internal.store;

import dev.lamina.internal.Lists;
import dev.lamina.internal.keys.SearchFields;
import dev.lamina.internal.relation.Windows;
import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.QueryLanguage;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Runs searches where Lamina cannot store words, as in an existing table. It reads the items that match the rest of a filter, and tests each. */
final class ScanningSearchStorer extends ForwardingStorer {
    private static final int IDS_PER_DELETE = 5_000;

    /** Ends a find whose window is full. */
    private static final class Enough extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Enough() {
            super(null, null, false, false);
        }
    }

    private final Storer next;
    private final SearchFields fields;
    private final QueryLanguage language;

    ScanningSearchStorer(Storer next, SearchFields fields, QueryLanguage language) {
        super(next);
        this.next = next;
        this.fields = fields;
        this.language = language;
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        if (!searches(query.filter())) {
            next.find(context, query, consumer);
        } else if (query.hold() == Query.Hold.NONE) {
            scan(context, query, consumer);
        } else {
            // The scan takes no lock, so that only the matches are locked.
            List<Value> ids = new ArrayList<>();
            scan(context, query, item -> ids.add(item.id()));
            for (List<Value> some : Lists.partition(ids, IDS_PER_DELETE)) {
                Query locked = query.unwindowed()
                        .order(query.order())
                        .relatedKeys(query.relatedKeys())
                        .filter(part(query.filter(), false).and(Filter.in(FieldPath.ID, some)));
                next.list(context, locked.hold(query.hold())).stream()
                        .filter(matcher(query.filter()))
                        .forEach(consumer);
            }
        }
    }

    private void scan(Context context, Query query, Consumer<Item> consumer) {
        Query all = query.unwindowed()
                .filter(part(query.filter(), false))
                .order(query.order())
                .after(query.after())
                .relatedKeys(query.relatedKeys());
        Predicate<Item> matches = matcher(query.filter());
        Windows windows = new Windows(query);
        try {
            next.find(
                    context,
                    query.groups()
                            .map(groups -> all.and(Filter.in(groups.field(), groups.values())))
                            .orElse(all),
                    item -> {
                        context.deadline().check();
                        if (matches.test(item) && windows.admit(item)) {
                            consumer.accept(item);
                        }
                        if (windows.areFull()) {
                            throw new Enough();
                        }
                    });
        } catch (Enough expected) {
            // The remaining items are not needed.
        }
    }

    @Override
    public long count(Context context, Filter filter) {
        if (!searches(filter)) {
            return next.count(context, filter);
        }
        AtomicLong count = new AtomicLong();
        scan(context, Query.where(filter), item -> count.incrementAndGet());
        return count.get();
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        return !searches(aggregation.filter()) && next.aggregate(context, aggregation, rows);
    }

    @Override
    public long delete(Context context, Query query) {
        if (!searches(query.filter())) {
            return next.delete(context, query);
        }
        return transaction(context, inside -> {
            List<Value> ids = new ArrayList<>();
            find(inside, query.hold(Query.Hold.EXCLUSIVE), item -> ids.add(item.id()));
            return Lists.partition(ids, IDS_PER_DELETE).stream()
                    .mapToLong(some -> next.delete(
                            inside, Query.where(part(query.filter(), false).and(Filter.in(FieldPath.ID, some)))))
                    .sum();
        });
    }

    private Predicate<Item> matcher(Filter filter) {
        Predicate<ObjectValue> test = language.matcher(part(filter, true));
        return item -> test.test(fields.addTo(item.document()));
    }

    private static boolean searches(Filter filter) {
        return filter.clauses().anyMatch(SearchFields::isSearch);
    }

    /** Returns those conjuncts of a filter that belong to the search, or the others. */
    private static Filter part(Filter filter, boolean ofSearch) {
        return Filter.allOf(filter.conjuncts().stream()
                .filter(part -> searches(part) == ofSearch)
                .toList());
    }
}

package dev.lamina.internal.middleware;

import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.storage.Context;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storer;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.time.Clock;
import java.util.List;

/** Hides the items whose expiry time has passed. A sweep deletes them later. */
public record Expiry(FieldPath field, Clock clock) implements Middleware {
    /** Returns a filter for the items that have expired by now. */
    public Filter expired() {
        return new Filter.Where(field, new Condition.Compare(Comparison.AT_MOST, Value.of(clock.instant())));
    }

    public Filter unexpired() {
        return new Filter.Or(List.of(
                Filter.in(field, List.of(NullValue.NULL)),
                new Filter.Where(field, new Condition.Compare(Comparison.GREATER, Value.of(clock.instant())))));
    }

    @Override
    public Storer wrap(Storer next) {
        return new ExistingItemsStorer(next) {
            @Override
            protected Filter existing(Context context, Filter asked) {
                return unexpired();
            }
        };
    }
}

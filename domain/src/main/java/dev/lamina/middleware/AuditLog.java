package dev.lamina.middleware;

import dev.lamina.Internal;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Logs each item that a caller's write changed, after the commit, as {@code {at, by, resource, action, id}}. An entry
 * contains no field values.
 */
public record AuditLog(Consumer<ObjectValue> sink) implements Middleware {
    private static final System.Logger LOG = System.getLogger(AuditLog.class.getName());

    @Internal
    @Override
    public boolean hidesByUnknownRule() {
        return false;
    }

    @Override
    public Storer wrap(Storer next) {
        return new ForwardingStorer(next) {
            @Override
            public List<Item> insert(Context context, List<Item> items) {
                return note(context, "create", super.insert(context, items));
            }

            @Override
            public Optional<Item> replace(Context context, Item item, Filter expected) {
                Optional<Item> stored = super.replace(context, item, expected);
                note(
                        context,
                        context.mode() == Mode.DELETE
                                ? "restore"
                                : context.mode().key(),
                        stored.stream().toList());
                return stored;
            }

            @Override
            public long delete(Context context, Query query) {
                return inPortions(context, query, (inside, items) -> {
                    long deleted = deleteExactly(inside, query, items);
                    note(
                            inside,
                            query.filter().conjuncts().contains(SoftDelete.DELETED)
                                    ? "purge"
                                    : context.mode().key(),
                            deleted == 0 ? List.of() : items);
                    return deleted;
                });
            }

            private List<Item> note(Context context, String action, List<Item> items) {
                List<Value> ids = items.stream().map(Item::id).toList();
                context.afterCommit(() -> ids.forEach(id -> tell(ObjectValue.of(
                        "at",
                        Instant.now(),
                        "by",
                        context.caller().subject(),
                        "resource",
                        layout().name(),
                        "action",
                        action,
                        "id",
                        id))));
                return items;
            }
        };
    }

    /** The write has happened, so its caller must not be told that it failed. */
    private void tell(ObjectValue entry) {
        try {
            sink.accept(entry);
        } catch (RuntimeException failure) {
            LOG.log(System.Logger.Level.ERROR, "The audit log missed " + entry, failure);
        }
    }
}

package dev.lamina.middleware;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * Builds middleware from single functions. A before-hook may change the call, or throw to refuse it. An after-hook of a
 * write runs in the write's transaction, so throwing undoes the write. Each method returns one middleware to pass to
 * {@code use}.
 */
public final class Hooks {
    private Hooks() {}

    /** Runs before each query, including the lookup before a write. It narrows counts too. */
    public static Middleware beforeFind(BiFunction<Context, Query, Query> hook) {
        return next -> new ForwardingStorer(next) {
            @Override
            public void find(Context context, Query query, Consumer<Item> consumer) {
                super.find(context, hook.apply(context, query), consumer);
            }

            @Override
            public long count(Context context, Filter filter) {
                return super.count(
                        context, hook.apply(context, Query.where(filter)).filter());
            }
        };
    }

    /** Runs for each item that is read or listed. It must not call a store. */
    public static Middleware afterFind(BiFunction<Context, ObjectValue, ObjectValue> hook) {
        return next -> new ForwardingStorer(next) {
            @Override
            public void find(Context context, Query query, Consumer<Item> consumer) {
                // An item that is looked up for a write is stored again, so the hook must not change it.
                boolean shown = context.mode() == Mode.READ || context.mode() == Mode.LIST;
                super.find(
                        context,
                        query,
                        shown ? item -> consumer.accept(item.with(hook.apply(context, item.document()))) : consumer);
            }
        };
    }

    public static Middleware beforeInsert(BiFunction<Context, ObjectValue, ObjectValue> hook) {
        return next -> new ForwardingStorer(next) {
            @Override
            public List<Item> insert(Context context, List<Item> items) {
                return super.insert(
                        context,
                        items.stream()
                                .map(item -> item.with(hook.apply(context, item.document())))
                                .toList());
            }
        };
    }

    public static Middleware afterInsert(BiConsumer<Context, Item> hook) {
        return next -> new ForwardingStorer(next) {
            @Override
            public List<Item> insert(Context context, List<Item> items) {
                return transaction(context, inside -> {
                    List<Item> stored = next.insert(inside, items);
                    stored.forEach(item -> hook.accept(inside, item));
                    return stored;
                });
            }
        };
    }

    /** Runs for each put or patch of an existing item, with the new document. */
    public static Middleware beforeUpdate(BiFunction<Context, ObjectValue, ObjectValue> hook) {
        return next -> new ForwardingStorer(next) {
            @Override
            public Optional<Item> replace(Context context, Item item, Filter expected) {
                return super.replace(context, item.with(hook.apply(context, item.document())), expected);
            }
        };
    }

    public static Middleware afterUpdate(BiConsumer<Context, Item> hook) {
        return next -> new ForwardingStorer(next) {
            @Override
            public Optional<Item> replace(Context context, Item item, Filter expected) {
                return transaction(context, inside -> {
                    Optional<Item> stored = next.replace(inside, item, expected);
                    stored.ifPresent(changed -> hook.accept(inside, changed));
                    return stored;
                });
            }
        };
    }

    /** Runs for each item that a delete or its cascade is about to remove. */
    public static Middleware beforeDelete(BiConsumer<Context, Item> hook) {
        return aroundDelete(
                Mode.DELETE,
                (context, items) -> items.forEach(item -> hook.accept(context, item)),
                (context, items) -> {});
    }

    public static Middleware afterDelete(BiConsumer<Context, Item> hook) {
        return aroundDelete(
                Mode.DELETE,
                (context, items) -> {},
                (context, items) -> items.forEach(item -> hook.accept(context, item)));
    }

    /** Runs with the items that a clear is about to remove, a thousand at a time. */
    public static Middleware beforeClear(BiConsumer<Context, List<Item>> hook) {
        return aroundDelete(Mode.CLEAR, hook, (context, items) -> {});
    }

    public static Middleware afterClear(BiConsumer<Context, List<Item>> hook) {
        return aroundDelete(Mode.CLEAR, (context, items) -> {}, hook);
    }

    private static Middleware aroundDelete(
            Mode mode, BiConsumer<Context, List<Item>> before, BiConsumer<Context, List<Item>> after) {
        return next -> new ForwardingStorer(next) {
            @Override
            public long delete(Context context, Query query) {
                return context.mode() != mode
                        ? super.delete(context, query)
                        : inPortions(context, query, (inside, items) -> {
                            before.accept(inside, items);
                            long deleted = deleteExactly(inside, query, items);
                            if (deleted > 0) {
                                after.accept(inside, items);
                            }
                            return deleted;
                        });
            }
        };
    }
}

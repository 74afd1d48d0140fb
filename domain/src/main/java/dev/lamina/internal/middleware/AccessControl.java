package dev.lamina.internal.middleware;

import dev.lamina.error.LaminaException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.internal.BoundedCache;
import dev.lamina.internal.graph.GraphCompiler;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.relation.Relations;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.AccessRule;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.ValueSizes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Enforces a resource's access rules by adding them to each query. Whatever no rule grants is denied. */
public final class AccessControl implements Middleware {
    private static final Set<Mode> SEEING = Set.of(Mode.READ, Mode.LIST);
    private static final Set<Mode> ON_ONE_ITEM = Set.of(Mode.READ, Mode.UPDATE, Mode.REPLACE, Mode.DELETE);

    private static final int MAX_KNOWN = 500;
    private static final int HEAVIEST_KNOWN = 1_000;

    /**
     * Caches the rules with the values of recent callers filled in. The result depends only on a caller's claims and
     * roles.
     */
    private final BoundedCache<Caller, List<Optional<CompiledAccessRule.Bound>>> known = new BoundedCache<>(MAX_KNOWN);

    private final Relations relations;
    private final ResourceNode node;
    private final List<CompiledAccessRule> grants;

    public AccessControl(ResourceGraph graph, ResourceNode node, Relations relations) {
        this.relations = relations;
        this.node = node;
        this.grants = node.definition().access().orElseThrow().stream()
                .map(rule -> new CompiledAccessRule(rule, graph, node))
                .toList();
    }

    /** Checks a resource's rules, and adds their mistakes to the list. */
    public static void check(ResourceGraph graph, ResourceNode node, List<Mistake> mistakes) {
        List<AccessRule> rules = node.definition().access().orElseThrow();
        for (int i = 0; i < rules.size(); i++) {
            Location location = GraphCompiler.locate(node.path()).at("access", Integer.toString(i));
            CompiledAccessRule.check(
                    rules.get(i), graph, node, (key, message) -> mistakes.add(new Mistake(location.at(key), message)));
        }
    }

    /** Returns a filter for the items that the caller may access in at least one of the modes. */
    public Filter allowed(Caller caller, Set<Mode> modes) {
        if (caller.standing() == Caller.Standing.SYSTEM) {
            return Filter.all();
        }
        List<Filter> alternatives = new ArrayList<>();
        bound(caller, modes).forEach(rule -> alternatives.add(rule.where()));
        return alternatives.contains(Filter.all())
                ? Filter.all()
                : alternatives.size() == 1 ? alternatives.getFirst() : new Filter.Or(alternatives);
    }

    /**
     * Refuses a call early if no rule grants its mode, except an authenticated caller's call on one item. That caller
     * learns only that the item is not found, or may not be changed.
     */
    @Override
    public void admit(Context context) {
        Caller caller = context.caller();
        boolean decidedByItem =
                caller.standing() == Caller.Standing.AUTHENTICATED && ON_ONE_ITEM.contains(context.mode());
        if (!decidedByItem && !grants(context)) {
            throw refusal(context);
        }
    }

    /** Tells whether a rule grants the caller the context's mode on any items. */
    public boolean grants(Context context) {
        return context.caller().standing() == Caller.Standing.SYSTEM
                || !bound(context.caller(), Set.of(context.mode())).isEmpty();
    }

    /** Returns the fields that the first rule which the document can satisfy sets. */
    @Override
    public ObjectValue preset(Context context, ObjectValue sent) {
        List<CompiledAccessRule.Bound> rules = context.caller().standing() == Caller.Standing.SYSTEM
                ? List.of()
                : bound(context.caller(), Set.of(Mode.CREATE));
        List<CompiledAccessRule.Bound> agreeing = rules.stream()
                .filter(rule -> rule.set().members().entrySet().stream()
                        .allMatch(set -> !sent.has(set.getKey())
                                || sent.get(set.getKey()).equals(set.getValue())))
                .toList();
        if (agreeing.stream()
                .allMatch(rule -> rule.set().equals(agreeing.getFirst().set()))) {
            // Testing a rule may need a query, and here no test could change the result.
            return (agreeing.isEmpty() ? rules : agreeing)
                    .stream().findFirst().map(CompiledAccessRule.Bound::set).orElse(ObjectValue.EMPTY);
        }
        return agreeing.stream()
                .filter(rule -> matches(
                        context,
                        rule.where(),
                        ObjectValue.builder()
                                .putAll(sent.members())
                                .putAll(rule.set().members())
                                .build()))
                .findFirst()
                .orElse(agreeing.getFirst())
                .set();
    }

    /** What the rules hide is known as a filter, from {@link #allowed}. */
    @Override
    public boolean hidesByUnknownRule() {
        return false;
    }

    @Override
    public Storer wrap(Storer next) {
        return new FilteredStorer(next) {
            @Override
            protected Filter existing(Context context, Filter asked) {
                return allowed(context.caller(), Set.of(context.mode()));
            }

            @Override
            public void find(Context context, Query query, Consumer<Item> consumer) {
                if (context.isRelated() || context.mode() == Mode.READ || !ON_ONE_ITEM.contains(context.mode())) {
                    super.find(context, query, consumer);
                    return;
                }
                // An update returns the item, and a patch can test its values, so the caller must be allowed to read it
                // too. A delete reveals nothing.
                Set<Mode> finding = context.mode() == Mode.DELETE ? Set.of(Mode.READ, Mode.LIST, Mode.DELETE) : SEEING;
                List<Item> items = next.list(context, query.and(allowed(context.caller(), finding)));
                require(context, existing(context, query.filter()), items);
                items.forEach(consumer);
            }

            @Override
            public List<Item> insert(Context context, List<Item> items) {
                require(context, creatable(context.caller()), items);

                return shown(context, next.insert(context, items));
            }

            @Override
            public Optional<Item> replace(Context context, Item item, Filter expected) {
                Filter before = changeableInto(context, item.document());

                Optional<Item> stored = next.replace(context, item, expected.and(before));
                if (stored.isEmpty()
                        && next.count(
                                        context,
                                        Filter.in(FieldPath.ID, List.of(item.id()))
                                                .and(expected))
                                > 0) {
                    throw refusal(context);
                }
                return stored.map(after -> shown(context, List.of(after)).getFirst());
            }
        };
    }

    /**
     * Returns a filter for the items that the caller may change into this document. One rule must allow both the old and
     * the new state. Otherwise two rules together would allow a change that neither allows alone.
     */
    private Filter changeableInto(Context context, ObjectValue document) {
        return context.caller().standing() == Caller.Standing.SYSTEM
                ? Filter.all()
                : new Filter.Or(bound(context.caller(), Set.of(context.mode())).stream()
                        .map(CompiledAccessRule.Bound::where)
                        .filter(where -> matches(context, where, document))
                        .toList());
    }

    /** Tells whether the rules let the caller change one document into another, in the context's mode. */
    public boolean allowsChange(Context context, ObjectValue before, ObjectValue after) {
        return matches(context, changeableInto(context, after), before);
    }

    private Filter creatable(Caller caller) {
        return caller.standing() == Caller.Standing.SYSTEM
                ? Filter.all()
                : new Filter.Or(bound(caller, Set.of(Mode.CREATE)).stream()
                        .map(CompiledAccessRule.Bound::creatable)
                        .toList());
    }

    /** A caller who may write an item but not read it gets only its id back. */
    private List<Item> shown(Context context, List<Item> items) {
        Predicate<ObjectValue> readable =
                relations.matcher(context, node, allowed(context.caller(), SEEING), documents(items));
        return items.stream()
                .map(item -> readable.test(item.document()) ? item : item.withheld())
                .toList();
    }

    private void require(Context context, Filter allowed, List<Item> items) {
        List<ObjectValue> documents = documents(items);
        if (!documents.stream().allMatch(relations.matcher(context, node, allowed, documents))) {
            throw refusal(context);
        }
    }

    private static List<ObjectValue> documents(List<Item> items) {
        return items.stream().map(Item::document).toList();
    }

    private boolean matches(Context context, Filter filter, ObjectValue document) {
        return relations.matcher(context, node, filter, List.of(document)).test(document);
    }

    private List<CompiledAccessRule.Bound> bound(Caller caller, Set<Mode> modes) {
        List<Optional<CompiledAccessRule.Bound>> all = known.find(caller);
        if (all == null) {
            all = grants.stream().map(grant -> grant.bind(caller)).toList();

            if (ValueSizes.weight(caller.claims()) <= HEAVIEST_KNOWN) {
                known.put(caller, all);
            }
        }
        List<CompiledAccessRule.Bound> covering = new ArrayList<>();
        for (int i = 0; i < grants.size(); i++) {
            if (grants.get(i).covers(modes)) {
                all.get(i).ifPresent(covering::add);
            }
        }
        return covering;
    }

    private LaminaException refusal(Context context) {
        return context.caller()
                .refusal("No access rule of " + node + " allows this "
                        + context.mode().key());
    }
}

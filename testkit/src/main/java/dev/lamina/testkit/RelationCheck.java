package dev.lamina.testkit;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.call.Answer;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.internal.Lists;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.query.text.QueryPrinter;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Runs random filters, sorts and embeds through relations, and compares each answer with a {@link RandomGraph}. */
@Internal
public final class RelationCheck {
    private static final int DEPTH = 3;

    private final Api api;
    private final RandomValues random;
    private final RandomGraph graph;

    private RelationCheck(Api api, long seed) {
        this.api = api;
        this.random = new RandomValues(seed);
        this.graph = new RandomGraph(random);
    }

    /**
     * @param builder has an empty store, and no resources yet
     * @param placed changes each resource, for instance to give it a store or a table
     */
    public static void run(Api.Builder builder, UnaryOperator<Resource> placed, long seed, int queries) {
        RandomGraph.resources(placed).forEach(builder::resource);
        try (Api api = builder.open()) {
            RelationCheck check = new RelationCheck(api, seed);
            check.graph.fill(api);
            int withItems = 0;
            for (int i = 0; i < queries; i++) {
                withItems += check.list() ? 1 : 0;
                if (i % 3 == 0) {
                    check.window();
                }
                if (i % 25 == 24) {
                    check.clear();
                }
            }
            assertThat(withItems).as("lists that had items under seed %d", seed).isGreaterThan(queries / 10);
        }
    }

    /** @return whether the list had an item */
    private boolean list() {
        String resource = random.pick(List.of("people", "tags", "posts"));
        Filter filter = filter(resource, DEPTH, 2);
        List<SortKey> order = order(resource);
        List<Value> expected = expected(
                resource,
                graph.stored(resource).values().stream()
                        .filter(item -> graph.allows(Mode.LIST, resource, item))
                        .toList(),
                filter,
                order);
        assertPages(api.resource(resource)::list, filter, order, expected, resource);
        return !expected.isEmpty();
    }

    private void assertPages(
            Function<Options, Page> list, Filter filter, List<SortKey> order, List<Value> expected, String what) {
        Options options = Options.options()
                .filter(QueryPrinter.filter(filter))
                .sort(QueryPrinter.sort(order))
                .limit(1L + random.below(4));
        String request = what + " " + QueryPrinter.filter(filter) + " sorted by " + order;
        Page page = list.apply(options.total(true));
        assertThat(page.total()).as(request).hasValue(expected.size());
        List<Value> found =
                new ArrayList<>(page.items().stream().map(Answer::id).toList());
        while (page.next().isPresent() && found.size() <= expected.size()) {
            page = list.apply(options.cursor(page.next().get()));
            page.items().forEach(item -> found.add(item.id()));
        }
        assertThat(found).as(request).isEqualTo(expected);
    }

    /** Embeds a window of a relation in a list, and lists the relation of one item. */
    private void window() {
        String resource = random.pick(List.of("people", "tags", "posts"));
        RandomGraph.Edge edge = random.pick(
                edges(resource).filter(each -> each.reference().isPresent()).toList());
        Filter filter = random.oneIn(2) ? Filter.all() : filter(edge.target(), DEPTH, 1);
        List<SortKey> order = order(edge.target());
        int skip = random.below(2);
        int limit = random.below(3);
        String fields = "%s(filter:%s,sort:%s,skip:%d,limit:%d){id}"
                .formatted(
                        edge.name(),
                        Texts.quote(QueryPrinter.filter(filter)),
                        Texts.quote(QueryPrinter.sort(order)),
                        skip,
                        limit);
        for (Answer answer :
                api.resource(resource).list(Options.options().fields(fields)).items()) {
            ObjectValue item = requireNonNull(graph.stored(resource).get(answer.id()));
            List<Value> expected = expected(edge.target(), graph.referrers(edge, item), filter, order);
            assertThat(answer.document().get(edge.name()).asList().stream()
                            .map(related -> related.asObject().get("id")))
                    .as("%s of %s %s", fields, resource, answer.id())
                    .containsExactlyElementsOf(
                            expected.stream().skip(skip).limit(limit).toList());
            if (!resource.equals("posts") && graph.allows(Mode.READ, resource, item) && random.oneIn(4)) {
                assertPages(
                        options -> api.resource(resource).related(answer.id(), edge.name(), options),
                        filter,
                        order,
                        expected,
                        edge.name() + " of " + answer.id());
            }
        }
    }

    /** Deletes the first matching comment of a post. */
    private void clear() {
        ObjectValue post = graph.stored("posts").get(graph.anyId("posts"));
        if (post == null || !graph.allows(Mode.READ, "posts", post)) {
            return;
        }
        Filter filter = filter(RandomGraph.COMMENTS, DEPTH, 1);
        List<SortKey> order = order(RandomGraph.COMMENTS);
        List<ObjectValue> comments =
                graph.referrers(RandomGraph.Edge.inverse("comments", RandomGraph.COMMENTS, "post"), post);
        expected(RandomGraph.COMMENTS, comments, filter, order).stream()
                .findFirst()
                .ifPresent(id -> graph.forget(RandomGraph.COMMENTS, id));

        api.resource("posts")
                .under(post.get("id"), "comments")
                .clear(Options.options()
                        .filter(filter)
                        .sort(QueryPrinter.sort(order))
                        .limit(1));

        assertThat(api.resource(RandomGraph.COMMENTS).as(Caller.SYSTEM).list(Options.options()).items().stream()
                        .map(Answer::id))
                .as("after clearing %s sorted by %s", QueryPrinter.filter(filter), order)
                .containsExactlyElementsOf(graph.stored(RandomGraph.COMMENTS).keySet());
    }

    private List<Value> expected(String resource, List<ObjectValue> candidates, Filter filter, List<SortKey> order) {
        return candidates.stream()
                .map(item -> graph.embed(resource, item, DEPTH))
                .filter(item -> ReferenceEvaluator.matches(filter, item))
                .sorted(ReferenceEvaluator.order(order))
                .map(item -> item.get("id"))
                .toList();
    }

    private Filter filter(String resource, int relations, int junctions) {
        if (junctions > 0 && random.oneIn(3)) {
            List<Filter> parts =
                    List.of(filter(resource, relations, junctions - 1), filter(resource, relations, junctions - 1));
            return random.oneIn(2) ? new Filter.And(parts) : new Filter.Or(parts);
        }
        return clause(resource, List.of(), relations, junctions);
    }

    private Filter clause(String resource, List<String> outer, int relations, int junctions) {
        if (relations == 0 || random.oneIn(relations == DEPTH ? 8 : 2)) {
            return onField(resource, outer);
        }
        RandomGraph.Edge edge = random.pick(edges(resource).toList());
        List<String> keys = Lists.concat(outer, FieldPath.of(edge.name()).keys());
        if (edge.isToMany() && random.oneIn(3)) {
            return new Filter.Where(
                    new FieldPath(keys),
                    new Condition.AnyObject(filter(edge.target(), relations - 1, Math.min(1, junctions))));
        }
        if (edge.reference().isPresent() && random.oneIn(4)) {
            List<Value> none = List.of(NullValue.NULL);
            return new Filter.Where(
                    new FieldPath(keys),
                    random.pick(List.of(
                            new Condition.Exists(true),
                            new Condition.Exists(false),
                            new Condition.In(none),
                            new Condition.NotIn(none))));
        }
        if (edge.name().equals("lines.tag") && random.oneIn(3)) {
            Filter line = clause(edge.target(), List.of("tag"), relations - 1, 0)
                    .and(new Filter.Where(FieldPath.of("n"), new Condition.NotIn(List.of(Value.of(random.below(4))))));
            return new Filter.Where(new FieldPath(Lists.plus(outer, "lines")), new Condition.AnyObject(line));
        }
        return clause(edge.target(), keys, relations - 1, junctions);
    }

    private Filter onField(String resource, List<String> outer) {
        String field = random.pick(List.of("n", "text", "id"));
        Supplier<Value> value = () -> field.equals("id")
                ? graph.anyId(resource)
                : field.equals("n") ? Value.of(random.below(4)) : Value.of(random.pick(RandomGraph.TEXTS));
        Supplier<List<Value>> values = () -> random.some(1, 3, () -> random.oneIn(4) ? NullValue.NULL : value.get());
        Condition condition = switch (random.below(field.equals("text") ? 7 : 5)) {
            case 0, 1 -> new Condition.In(values.get());
            case 2 -> new Condition.NotIn(values.get());
            case 3 -> new Condition.Compare(random.pick(List.of(Comparison.values())), value.get());
            case 4 -> new Condition.Exists(random.oneIn(2));
            case 5 -> new Condition.Regex("^[ab]");
            default -> new Condition.NotRegex("^[ab]");
        };
        return new Filter.Where(new FieldPath(Lists.plus(outer, field)), condition);
    }

    private List<SortKey> order(String resource) {
        Map<FieldPath, SortKey> keys = new LinkedHashMap<>();
        random.some(1, 2, () -> sortPath(resource, random.below(3)))
                .forEach(path -> keys.put(new FieldPath(path), new SortKey(new FieldPath(path), random.oneIn(2))));
        return List.copyOf(keys.values());
    }

    private List<String> sortPath(String resource, int relations) {
        if (relations == 0) {
            return List.of(random.pick(List.of("n", "text", "id")));
        }
        RandomGraph.Edge edge = random.pick(edges(resource)
                .filter(each -> !each.isToMany() && !each.name().contains("."))
                .toList());
        return Lists.concat(List.of(edge.name()), sortPath(edge.target(), relations - 1));
    }

    private static Stream<RandomGraph.Edge> edges(String resource) {
        return requireNonNull(RandomGraph.EDGES.get(resource)).stream();
    }
}

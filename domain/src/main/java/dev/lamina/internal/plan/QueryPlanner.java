package dev.lamina.internal.plan;

import dev.lamina.call.Options;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.text.Words;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.ParseResult;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Total;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Untyped;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Supplier;

/** Turns the options of a list or a clear into a query. Each invalid option adds an issue under its name. */
public final class QueryPlanner {

    private final ResourceGraph graph;
    private final ResourceNode node;
    private final Options options;
    private final Issues issues;

    public QueryPlanner(ResourceGraph graph, ResourceNode node, Options options, Issues issues) {
        this.graph = graph;
        this.node = node;
        this.options = options;
        this.issues = issues;
    }

    public Query list() {
        if (options.total() && node.definition().total() == Total.DENIED) {
            issues.add("total", "is turned off for this resource (total: denied)");
        }
        Query query = windowed(
                OptionalLong.of(options.limit().orElse(node.definition().defaultLimit())));
        if (options.cursor().isEmpty() || !issues.isEmpty()) {
            return query;
        }
        Cursor cursor =
                checked("cursor", () -> Cursor.decode(options.cursor().get(), query, node.shape()), Cursor.START);
        return query.after(cursor.after()).offset(checked("cursor", () -> sum(query.offset(), cursor.skip(), 1), 0L));
    }

    /**
     * Refuses the options that a clear does not support, because ignoring one would delete more than the caller meant.
     */
    public Query clear() {
        options.fields().ifPresent(text -> issues.add("fields", "does not apply to a delete"));
        options.cursor().ifPresent(text -> issues.add("cursor", "does not apply to a delete"));
        if (options.total()) {
            issues.add("total", "does not apply to a delete");
        }
        if (options.searches().stream().anyMatch(text -> Words.of(text).isEmpty())) {
            issues.add("q", "has no word, so it would match every item");
        }
        if (options.page().isPresent() && options.limit().isEmpty()) {
            issues.add("page", "needs a limit in a delete");
        }
        return windowed(options.limit());
    }

    private Query windowed(OptionalLong limit) {
        Query query = Query.where(filter());
        if (options.sort().isPresent()) {
            ParseResult<List<SortKey>> keys =
                    checked("sort", () -> graph.language().sort(options.sort().get()), ParseResult.of(List.of()));
            query = SortChecker.sorted(query, keys, graph, node, issues);
        }
        long skip = atLeast("skip", options.skip().orElse(0), 0);
        long page = atLeast("page", options.page().orElse(1), 1);
        long length = atLeast("limit", limit.orElse(0), 0);
        if (length > node.definition().maxLimit() && options.limit().isPresent()) {
            issues.add("limit", "over the limit of " + node.definition().maxLimit() + " (maxLimit)");
        }
        query = query.offset(checked("page", () -> sum(skip, page - 1, length), 0L));
        return limit.isPresent() ? query.limit(length) : query;
    }

    private static long sum(long skip, long pages, long length) {
        try {
            return Math.addExact(skip, Math.multiplyExact(pages, length));
        } catch (ArithmeticException overflow) {
            throw new InvalidValueException("gives an offset past 64 bits");
        }
    }

    private long atLeast(String name, long value, long least) {
        if (value < least) {
            issues.add(name, "must be at least " + least);
        }
        return Math.max(value, least);
    }

    private Filter filter() {
        List<Filter> filters = new ArrayList<>();
        filters.add(checked("filter", () -> check(ParseResult.of(options.filter())), Filter.all()));
        for (String text : options.filterTexts()) {
            filters.add(checked(
                    "filter",
                    () -> check(graph.language().filter(text, graph.limits().of(Limit.FILTER_DEPTH))),
                    Filter.all()));
        }
        options.fieldFilters()
                .forEach((path, texts) -> filters.add(checked(
                        path, () -> check(ParseResult.of(equalsOneOf(FieldPath.of(path), texts))), Filter.all())));
        for (String text : options.searches()) {
            filters.add(checked("q", () -> node.derived().search().matching(text), Filter.all()));
        }
        return Filter.allOf(filters);
    }

    private Filter equalsOneOf(FieldPath path, List<String> texts) {
        Shape field = graph.shapeAt(node, path.keys());
        return Filter.in(
                path, texts.stream().map(text -> Untyped.scalar(field, text)).toList());
    }

    private Filter check(ParseResult<Filter> parsed) {
        return FilterChecker.check(parsed, graph, node, false);
    }

    private <T> T checked(String parameter, Supplier<T> check, T otherwise) {
        try {
            return check.get();
        } catch (InvalidValueException wrong) {
            issues.add(parameter, wrong.issue());
            return otherwise;
        }
    }
}

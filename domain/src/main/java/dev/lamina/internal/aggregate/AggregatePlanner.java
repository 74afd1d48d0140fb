package dev.lamina.internal.aggregate;

import dev.lamina.call.Options;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.QueryPlanner;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Aggregation.Period;
import dev.lamina.model.Aggregation.Statistic;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.Texts;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns the options of an aggregate into a plan. Each invalid option adds an issue under its name. */
public final class AggregatePlanner {
    private static final int MAX_GROUPS = 8;
    private static final int MAX_VALUES = 16;
    private static final String COUNT = "count";
    private static final List<String> FUNCTIONS = List.of("distinct", "sum", "avg", "min", "max");
    private static final List<String> PERIODS = Stream.of(Period.values())
            .map(period -> period.name().toLowerCase(Locale.ROOT))
            .toList();
    private static final Set<String> ZONES = ZoneId.getAvailableZoneIds();

    private final ResourceGraph graph;
    private final ResourceNode node;
    private final Options options;
    private final Issues issues;
    private final List<String> names = new ArrayList<>();
    private final List<Column> columns = new ArrayList<>();
    private final List<Group> groups = new ArrayList<>();
    private final List<Measure> measures = new ArrayList<>();
    private boolean groupsByArray;

    public AggregatePlanner(ResourceGraph graph, ResourceNode node, Options options, Issues issues) {
        this.graph = graph;
        this.node = node;
        this.options = options;
        this.issues = issues;
    }

    /** May be called once. The result must not be used if an issue was added. */
    public AggregatePlan plan() {
        refuse("fields", options.fields().isPresent());
        refuse("cursor", options.cursor().isPresent());
        refuse("skip", options.skip().isPresent());
        refuse("page", options.page().isPresent());
        refuse("total", options.total());
        if (options.limit().orElse(0) < 0) {
            issues.add("limit", "must be at least 0");
        }
        Filter filter = new QueryPlanner(graph, node, options.onlyFilters(), issues)
                .list()
                .filter();
        options.by().ifPresent(text -> forEachTerm("by", text, MAX_GROUPS, this::addGroup));
        forEachTerm("values", options.values().orElse(COUNT), MAX_VALUES, this::addValue);
        // One row more than the limit allows tells that there are too many.
        Aggregation aggregation =
                new Aggregation(filter, groups, measures, zone(), graph.limits().of(Limit.GROUPS) + 1L);
        return new AggregatePlan(aggregation, columns, order(), options.limit().orElse(Long.MAX_VALUE));
    }

    private void refuse(String option, boolean isGiven) {
        if (isGiven) {
            issues.add(option, "does not apply to an aggregate");
        }
    }

    private void forEachTerm(String option, String text, int most, Consumer<Term> action) {
        String[] entries = text.split(",", -1);
        if (entries.length > most) {
            issues.add(option, "takes at most " + most + " entries");
            return;
        }
        for (String entry : entries) {
            try {
                Term term = Term.parse(entry.strip());
                if (names.contains(term.name())) {
                    throw new InvalidValueException(Texts.quote(term.name())
                            + " is in the row twice; put another name and a colon before one of them");
                }
                names.add(term.name());
                action.accept(term);
            } catch (InvalidValueException wrong) {
                issues.add(option, Texts.quote(entry.strip()) + ": " + wrong.issue());
            }
        }
    }

    private void addGroup(Term term) {
        Optional<Period> period =
                term.function().map(name -> Period.valueOf(oneOf(name, PERIODS).toUpperCase(Locale.ROOT)));
        FieldReader field = AggregatedFields.find(graph, node, term.argument());
        period.ifPresent(wanted -> checkPeriod(wanted, field));
        if (field.repeats() && groupsByArray) {
            throw new InvalidValueException("is a second array; only one group can be an array");
        }
        groupsByArray |= field.repeats();
        int index = indexIn(groups, new Group(field.field(), period));
        columns.add(
                period.isPresent()
                        ? Column.ofPeriod(term.name(), index)
                        : Column.ofField(term.name(), field.shape(), index));
    }

    private static void checkPeriod(Period period, FieldReader field) {
        boolean isDate = field.shape().is(Trait.DATE) && field.field().kind() == Kind.STRING;
        if (field.repeats() || !(isDate || field.field().kind() == Kind.TIME)) {
            throw new InvalidValueException("a period needs a time or a date that is not in an array");
        }
        if (isDate && period == Period.HOUR) {
            throw new InvalidValueException("a date has no hour; use day");
        }
    }

    private void addValue(Term term) {
        if (term.function().isEmpty() && term.argument().equals(COUNT)) {
            columns.add(Column.ofField(term.name(), Column.INTEGER, groups.size() + indexIn(measures, Measure.COUNT)));
            return;
        }
        if (term.function().isEmpty() || term.function().get().equals(COUNT)) {
            throw new InvalidValueException("expected count without a field, or one of " + String.join(", ", FUNCTIONS)
                    + " with a field, as in sum(cents)");
        }
        String function = oneOf(term.function().get(), FUNCTIONS);
        FieldReader field = AggregatedFields.find(graph, node, term.argument());
        if (field.repeats()) {
            throw new InvalidValueException("is an array or lies in one; an array can only be a group");
        }
        String name = term.name();
        columns.add(
                switch (function) {
                    case "distinct" -> Column.ofField(name, Column.INTEGER, measure(Statistic.DISTINCT, field));
                    case "sum" -> Column.ofSum(name, numeric(field), measure(Statistic.SUM, field));
                    case "avg" ->
                        Column.ofAverage(
                                name,
                                averageable(field),
                                measure(Statistic.SUM, field),
                                measure(Statistic.COUNT_VALUES, field));
                    default ->
                        Column.ofField(
                                name,
                                field.shape(),
                                measure(function.equals("min") ? Statistic.MIN : Statistic.MAX, field));
                });
    }

    private static String oneOf(String function, List<String> known) {
        if (!known.contains(function)) {
            throw new InvalidValueException("unknown function" + SpellingHints.hintOrChoices(function, known));
        }
        return function;
    }

    /** A custom type can show only values that it might store, and an average of whole cents is none of those. */
    private static Shape averageable(FieldReader field) {
        if (numeric(field).serializer() != null) {
            throw new InvalidValueException("a custom type has no average; ask for its sum and the count");
        }
        return field.shape();
    }

    private static Shape numeric(FieldReader field) {
        Shape shape = field.shape();
        if (!shape.isOnly(Kind.NUMBER) && !shape.is(Trait.DECIMAL)) {
            throw new InvalidValueException("only an integer, a number or a decimal can be added up");
        }
        return shape;
    }

    /** Returns the position of a measure in a store's row. */
    private int measure(Statistic statistic, FieldReader field) {
        return groups.size() + indexIn(measures, new Measure(statistic, Optional.of(field.field())));
    }

    private static <T> int indexIn(List<T> list, T element) {
        if (!list.contains(element)) {
            list.add(element);
        }
        return list.indexOf(element);
    }

    private ZoneId zone() {
        if (options.zone().isPresent()
                && node.shape().fields().containsKey("zone")
                && groups.stream().allMatch(group -> group.period().isEmpty())) {
            issues.add("zone", "is the time zone of periods here; to select by the field with this name, use filter");
        }
        String name = options.zone().orElse("Z");
        if (ZONES.contains(name) || name.matches("Z|[+-](0[0-9]|1[0-4]):[0-5][0-9]")) {
            return ZoneId.of(name).normalized();
        }
        String hint = SpellingHints.hint(name, new TreeSet<>(ZONES));
        issues.add(
                "zone",
                "unknown time zone"
                        + (hint.isEmpty() ? "; use a name such as Europe/Berlin, or an offset such as -05:00" : hint));
        return ZoneOffset.UTC;
    }

    /** The columns start with the groups, which break any tie. */
    private List<AggregatePlan.Order> order() {
        List<AggregatePlan.Order> order = new ArrayList<>();
        try {
            Set<String> seen = new HashSet<>();
            for (SortKey key : options.sort()
                    .map(text -> graph.language().sort(text).value())
                    .orElse(List.of())) {
                String name = key.path().toString();
                if (!names.contains(name)) {
                    issues.add("sort", name + ": not a name in the row" + SpellingHints.hintOrChoices(name, names));
                } else if (!seen.add(name)) {
                    issues.add("sort", name + ": named twice");
                }
                order.add(new AggregatePlan.Order(names.indexOf(name), key.descending()));
            }
        } catch (InvalidValueException wrong) {
            issues.add("sort", wrong.issue());
        }
        IntStream.range(0, columns.size()).forEach(column -> order.add(new AggregatePlan.Order(column, false)));
        return order;
    }
}

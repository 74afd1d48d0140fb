package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.internal.Lists;
import dev.lamina.model.Filter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Holds the options of a call, which correspond to a URL's parameters and conditional headers. It is immutable, so each
 * setter returns a changed copy. Nothing is checked until a call uses the options.
 */
public final class Options {
    private static final Options NONE = new Options();

    private List<String> filterTexts = List.of();
    private Filter filter = Filter.all();
    private Map<String, List<String>> fieldFilters = Map.of();
    private List<String> searches = List.of();
    private Optional<String> sort = Optional.empty();
    private Optional<String> fields = Optional.empty();
    private Optional<String> cursor = Optional.empty();
    private Optional<String> by = Optional.empty();
    private Optional<String> values = Optional.empty();
    private Optional<String> zone = Optional.empty();
    private OptionalLong skip = OptionalLong.empty();
    private OptionalLong page = OptionalLong.empty();
    private OptionalLong limit = OptionalLong.empty();
    private boolean total;
    private Preconditions preconditions = Preconditions.NONE;

    private Options() {}

    public static Options options() {
        return NONE;
    }

    @Internal
    public List<String> filterTexts() {
        return filterTexts;
    }

    @Internal
    public Options filterTexts(List<String> texts) {
        return edit(copy -> copy.filterTexts = texts);
    }

    /** Returns the filters that were given as a model, combined with AND. */
    @Internal
    public Filter filter() {
        return filter;
    }

    /** Adds a filter in the filter language. An item must match all filters. */
    public Options filter(String text) {
        return edit(copy -> copy.filterTexts = Lists.plus(filterTexts, text));
    }

    /** Adds a filter as a model, which is the safe way to filter by a user's text. */
    public Options filter(Filter more) {
        return edit(copy -> copy.filter = filter.and(more));
    }

    @Internal
    public Map<String, List<String>> fieldFilters() {
        return fieldFilters;
    }

    /** Each dotted path must equal one of its texts, which are read as values of the field's type. */
    @Internal
    public Options fieldFilters(Map<String, List<String>> textsByPath) {
        return edit(copy -> copy.fieldFilters = textsByPath);
    }

    @Internal
    public List<String> searches() {
        return searches;
    }

    /** Adds a search, as the parameter {@code q} does. Each word of the text must begin a word in one of an item's searchable fields. */
    public Options search(String text) {
        return edit(copy -> copy.searches = Lists.plus(searches, text));
    }

    /** Returns only the options that decide which items match. */
    @Internal
    public Options onlyFilters() {
        return NONE.edit(copy -> {
            copy.filterTexts = filterTexts;
            copy.filter = filter;
            copy.fieldFilters = fieldFilters;
            copy.searches = searches;
        });
    }

    @Internal
    public boolean filtersOrSorts() {
        return sort.isPresent() || !filterTexts.isEmpty() || !fieldFilters.isEmpty() || !filter.equals(Filter.all());
    }

    @Internal
    public Optional<String> sort() {
        return sort;
    }

    /** Sets the order, as in {@code -stars,title}. */
    public Options sort(String text) {
        return edit(copy -> copy.sort = Optional.of(text));
    }

    @Internal
    public Optional<String> fields() {
        return fields;
    }

    /** Sets the fields to show and the items to embed, in the fields language. */
    public Options fields(String text) {
        return edit(copy -> copy.fields = Optional.of(text));
    }

    @Internal
    public Optional<String> by() {
        return by;
    }

    /** Sets the groups of an aggregate, as in {@code status,month:month(placed)}. */
    public Options by(String text) {
        return edit(copy -> copy.by = Optional.of(text));
    }

    @Internal
    public Optional<String> values() {
        return values;
    }

    /** Sets what an aggregate computes for each group, as in {@code count,revenue:sum(cents)}. */
    public Options values(String text) {
        return edit(copy -> copy.values = Optional.of(text));
    }

    @Internal
    public Optional<String> zone() {
        return zone;
    }

    /** Sets the time zone in which an aggregate groups times, as in {@code Europe/Berlin}. The default is UTC. */
    public Options zone(String name) {
        return edit(copy -> copy.zone = Optional.of(name));
    }

    @Internal
    public Optional<String> cursor() {
        return cursor;
    }

    /** Continues a list from its {@link Page#next()}. */
    public Options cursor(String next) {
        return edit(copy -> copy.cursor = Optional.of(next));
    }

    @Internal
    public OptionalLong skip() {
        return skip;
    }

    public Options skip(long items) {
        return edit(copy -> copy.skip = OptionalLong.of(items));
    }

    @Internal
    public OptionalLong page() {
        return page;
    }

    /** Counted from 1. */
    public Options page(long number) {
        return edit(copy -> copy.page = OptionalLong.of(number));
    }

    @Internal
    public OptionalLong limit() {
        return limit;
    }

    public Options limit(long items) {
        return edit(copy -> copy.limit = OptionalLong.of(items));
    }

    @Internal
    public boolean total() {
        return total;
    }

    /** Asks for the count of all matches. */
    public Options total(boolean wanted) {
        return edit(copy -> copy.total = wanted);
    }

    @Internal
    public Preconditions preconditions() {
        return preconditions;
    }

    public Options preconditions(Preconditions conditions) {
        return edit(copy -> copy.preconditions = conditions);
    }

    /** Makes a write depend on the item still having this tag. */
    public Options ifMatch(String tag) {
        return preconditions(new Preconditions(
                Optional.of(List.of(tag)),
                preconditions.ifNoneMatch(),
                preconditions.ifModifiedSince(),
                preconditions.ifUnmodifiedSince()));
    }

    /**
     * Combines these options with an alias's. An item must match both filters, and the alias supplies the options that
     * these leave out.
     */
    @Internal
    public Options over(Options alias) {
        return edit(copy -> {
            copy.filterTexts = Stream.concat(alias.filterTexts.stream(), filterTexts.stream())
                    .toList();
            copy.filter = alias.filter.and(filter);
            copy.searches = Lists.concat(alias.searches, searches);
            copy.sort = sort.or(alias::sort);
            copy.fields = fields.or(alias::fields);
            copy.limit = limit.isPresent() ? limit : alias.limit;
            copy.total = total || alias.total;
            // A cursor is already past the items that the alias skips.
            copy.skip = skip.isPresent() || cursor.isPresent() ? skip : alias.skip;
            copy.page = page.isPresent() || cursor.isPresent() ? page : alias.page;
        });
    }

    private Options edit(Consumer<Options> change) {
        Options copy = new Options();
        copy.filterTexts = filterTexts;
        copy.filter = filter;
        copy.searches = searches;
        copy.fieldFilters = fieldFilters;
        copy.sort = sort;
        copy.fields = fields;
        copy.cursor = cursor;
        copy.by = by;
        copy.values = values;
        copy.zone = zone;
        copy.skip = skip;
        copy.page = page;
        copy.limit = limit;
        copy.total = total;
        copy.preconditions = preconditions;
        change.accept(copy);
        return copy;
    }
}

package dev.lamina.query.sql;

import dev.lamina.model.Filter;
import dev.lamina.model.WordPrefix;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Represents one condition of a search, which an item meets if it has a word with any of some prefixes.
 *
 * @param filter the part of a filter that says so
 */
record SearchTerm(Filter filter, List<WordPrefix> prefixes) {
    /** Further terms are tested on the items that these find. */
    private static final int MOST_TERMS = 16;

    /** Returns the terms that all matches of a filter must meet. There are none if the filter names its ids, which find the items sooner. */
    static List<SearchTerm> in(Filter filter) {
        return filter.ids().isPresent()
                ? List.of()
                : filter.conjuncts().stream()
                        .flatMap(part -> of(part).stream())
                        .limit(MOST_TERMS)
                        .toList();
    }

    static Optional<SearchTerm> of(Filter part) {
        List<WordPrefix> prefixes = new ArrayList<>();
        for (Filter alternative : part instanceof Filter.Or or ? or.parts() : List.of(part)) {
            WordPrefix prefix = alternative instanceof Filter.Where clause ? prefixOf(clause) : null;
            if (prefix == null) {
                return Optional.empty();
            }
            prefixes.add(prefix);
        }
        return prefixes.isEmpty() ? Optional.empty() : Optional.of(new SearchTerm(part, prefixes));
    }

    /** Returns null also for a prefix with punctuation, which no word has, and which JSON or a text query would read as syntax. */
    static @Nullable WordPrefix prefixOf(Filter.Where clause) {
        WordPrefix word = WordPrefix.of(clause);
        return word != null
                        && word.prefix()
                                .chars()
                                .allMatch(unit -> unit >= 0x80 || unit == ':' || Character.isLetterOrDigit(unit))
                ? word
                : null;
    }

    static Filter without(Filter filter, List<SearchTerm> terms) {
        List<Filter> rest = new ArrayList<>(filter.conjuncts());
        terms.forEach(term -> rest.remove(term.filter));
        return Filter.allOf(rest);
    }

    /** Returns a filter with the same matches, whose only terms are these. Its other terms are nested, so they are tested on each row. */
    static Filter keeping(Filter filter, List<SearchTerm> terms) {
        List<Filter> kept = terms.stream().map(SearchTerm::filter).toList();
        return Filter.allOf(filter.conjuncts().stream()
                .map(part -> kept.contains(part) || of(part).isEmpty()
                        ? part
                        : new Filter.Or(List.of(new Filter.And(List.of(part)))))
                .toList());
    }
}

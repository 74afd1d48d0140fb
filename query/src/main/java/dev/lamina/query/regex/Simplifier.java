package dev.lamina.query.regex;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * Rewrites an expression so that it matches the same texts with less backtracking. MongoDB treats a search that exceeds
 * PCRE's limits as no match, and each repetition of a group counts against those limits.
 */
final class Simplifier {
    private static final List<CodePoints.Range> ANY_CHARACTER =
            CodePoints.ALL.storable().ranges();

    private Simplifier() {}

    static Term simplify(Term term) {
        Term plain = withClasses(term);
        return plain instanceof Term.Alternatives alternatives
                ? new Term.Alternatives(
                        alternatives.terms().stream().map(Simplifier::trimmed).toList())
                : trimmed(plain);
    }

    /** Drops needless groups, and turns alternatives of one character each into a class. */
    private static Term withClasses(Term term) {
        return switch (term) {
            case Term.Characters characters -> characters;
            case Term.Anchor anchor -> anchor;
            case Term.Sequence sequence ->
                sequenceOf(sequence.terms().stream()
                        .flatMap(part -> parts(withClasses(part)).stream())
                        .toList());
            case Term.Alternatives alternatives ->
                merged(alternatives.terms().stream()
                        .map(Simplifier::withClasses)
                        .flatMap(part ->
                                part instanceof Term.Alternatives inner ? inner.terms().stream() : Stream.of(part))
                        .toList());
            case Term.Repeat repeat -> repeated(withClasses(repeat.term()), repeat);
        };
    }

    private static Term merged(List<Term> alternatives) {
        List<Term> terms = new ArrayList<>(alternatives);
        if (terms.removeIf(Term.Characters.class::isInstance)) {
            terms.addFirst(new Term.Characters(new CodePoints(alternatives.stream()
                    .flatMap(term -> term instanceof Term.Characters characters
                            ? characters.set().ranges().stream()
                            : Stream.empty())
                    .toList())));
        }
        return terms.size() == 1 ? terms.getFirst() : new Term.Alternatives(terms);
    }

    /** An unbounded repetition of {@code x?}, {@code x*} or {@code x+} becomes a repetition of {@code x}. */
    private static Term repeated(Term term, Term.Repeat outer) {
        return outer.most().isEmpty()
                        && term instanceof Term.Repeat inner
                        && inner.least() <= 1
                        && inner.most().orElse(1) >= 1
                ? new Term.Repeat(inner.term(), inner.least() * outer.least(), OptionalInt.empty())
                : new Term.Repeat(term, outer.least(), outer.most());
    }

    /** A search may start and stop anywhere, so what is optional at either end need not be matched. */
    private static Term trimmed(Term term) {
        List<Term> terms = new ArrayList<>(parts(term));
        trim(terms, Term.Anchor.TEXT_START);
        trim(terms.reversed(), Term.Anchor.TEXT_END);
        return sequenceOf(terms);
    }

    private static void trim(List<Term> terms, Term.Anchor edge) {
        if (terms.size() > 1 && terms.getFirst().equals(edge) && matchesAnyText(terms.get(1))) {
            terms.removeFirst();
        }
        while (!terms.isEmpty() && terms.getFirst() instanceof Term.Repeat repeat && repeat.least() == 0) {
            terms.removeFirst();
        }
        if (!terms.isEmpty() && terms.getFirst() instanceof Term.Repeat repeat) {
            terms.set(0, new Term.Repeat(repeat.term(), repeat.least(), OptionalInt.of(repeat.least())));
        }
    }

    private static boolean matchesAnyText(Term term) {
        return term instanceof Term.Repeat repeat
                && repeat.most().isEmpty()
                && repeat.term() instanceof Term.Characters characters
                && characters.set().storable().ranges().equals(ANY_CHARACTER);
    }

    private static List<Term> parts(Term term) {
        return term instanceof Term.Sequence sequence ? sequence.terms() : List.of(term);
    }

    private static Term sequenceOf(List<Term> terms) {
        return terms.size() == 1 ? terms.getFirst() : new Term.Sequence(terms);
    }
}

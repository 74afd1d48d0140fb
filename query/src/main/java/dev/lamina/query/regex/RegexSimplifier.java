package dev.lamina.query.regex;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * Rewrites an expression so that it matches the same texts with less backtracking. MongoDB treats a search that exceeds
 * PCRE's limits as no match, and each repetition of a group counts against those limits.
 */
final class RegexSimplifier {
    private static final List<CodePoints.Range> ANY_CHARACTER =
            CodePoints.ALL.storable().ranges();

    private RegexSimplifier() {}

    static RegexNode simplify(RegexNode term) {
        RegexNode plain = withClasses(term);
        return plain instanceof RegexNode.Alternatives alternatives
                ? new RegexNode.Alternatives(alternatives.terms().stream()
                        .map(RegexSimplifier::trimmed)
                        .toList())
                : trimmed(plain);
    }

    /** Returns the terms that must match one after another, without the groups around them. */
    static List<RegexNode> sequence(RegexNode term) {
        return parts(withClasses(term));
    }

    /** Drops needless groups, and turns alternatives of one character each into a class. */
    private static RegexNode withClasses(RegexNode term) {
        return switch (term) {
            case RegexNode.Characters characters -> characters;
            case RegexNode.Anchor anchor -> anchor;
            case RegexNode.Sequence sequence ->
                sequenceOf(sequence.terms().stream()
                        .flatMap(part -> parts(withClasses(part)).stream())
                        .toList());
            case RegexNode.Alternatives alternatives ->
                merged(alternatives.terms().stream()
                        .map(RegexSimplifier::withClasses)
                        .flatMap(part ->
                                part instanceof RegexNode.Alternatives inner ? inner.terms().stream() : Stream.of(part))
                        .toList());
            case RegexNode.Repeat repeat -> repeated(withClasses(repeat.term()), repeat);
        };
    }

    private static RegexNode merged(List<RegexNode> alternatives) {
        List<RegexNode> terms = new ArrayList<>(alternatives);
        if (terms.removeIf(RegexNode.Characters.class::isInstance)) {
            terms.addFirst(new RegexNode.Characters(new CodePoints(alternatives.stream()
                    .flatMap(term -> term instanceof RegexNode.Characters characters
                            ? characters.set().ranges().stream()
                            : Stream.empty())
                    .toList())));
        }
        return terms.size() == 1 ? terms.getFirst() : new RegexNode.Alternatives(terms);
    }

    /** An unbounded repetition of {@code x?}, {@code x*} or {@code x+} becomes a repetition of {@code x}. */
    private static RegexNode repeated(RegexNode term, RegexNode.Repeat outer) {
        return outer.most().isEmpty()
                        && term instanceof RegexNode.Repeat inner
                        && inner.least() <= 1
                        && inner.most().orElse(1) >= 1
                ? new RegexNode.Repeat(inner.term(), inner.least() * outer.least(), OptionalInt.empty())
                : new RegexNode.Repeat(term, outer.least(), outer.most());
    }

    /** A search may start and stop anywhere, so what is optional at either end need not be matched. */
    private static RegexNode trimmed(RegexNode term) {
        List<RegexNode> terms = new ArrayList<>(parts(term));
        trim(terms, RegexNode.Anchor.TEXT_START);
        trim(terms.reversed(), RegexNode.Anchor.TEXT_END);
        return sequenceOf(terms);
    }

    private static void trim(List<RegexNode> terms, RegexNode.Anchor edge) {
        if (terms.size() > 1 && terms.getFirst().equals(edge) && matchesAnyText(terms.get(1))) {
            terms.removeFirst();
        }
        while (!terms.isEmpty() && terms.getFirst() instanceof RegexNode.Repeat repeat && repeat.least() == 0) {
            terms.removeFirst();
        }
        if (!terms.isEmpty() && terms.getFirst() instanceof RegexNode.Repeat repeat) {
            terms.set(0, new RegexNode.Repeat(repeat.term(), repeat.least(), OptionalInt.of(repeat.least())));
        }
    }

    private static boolean matchesAnyText(RegexNode term) {
        return term instanceof RegexNode.Repeat repeat
                && repeat.most().isEmpty()
                && repeat.term() instanceof RegexNode.Characters characters
                && characters.set().storable().ranges().equals(ANY_CHARACTER);
    }

    private static List<RegexNode> parts(RegexNode term) {
        return term instanceof RegexNode.Sequence sequence ? sequence.terms() : List.of(term);
    }

    private static RegexNode sequenceOf(List<RegexNode> terms) {
        return terms.size() == 1 ? terms.getFirst() : new RegexNode.Sequence(terms);
    }
}

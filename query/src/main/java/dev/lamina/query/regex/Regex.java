package dev.lamina.query.regex;

import dev.lamina.Internal;
import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import java.util.List;
import java.util.function.Predicate;

/**
 * Represents a regular expression that every store runs with the same result. Engines disagree on case, classes, line
 * ends and word boundaries, so each is given only explicit ranges, groups and counts.
 */
public final class Regex {
    /**
     * Limits the size of an expression, counted in characters and anchors after repetitions are expanded. For example,
     * {@code a{5}} counts as five.
     */
    private static final int MAX_STEPS = 2_000;

    /** Limits the number of character ranges in all classes, after repeated groups are expanded. */
    private static final int MAX_RANGES = 3_000;

    private final RegexNode term;

    private Regex(RegexNode term) {
        this.term = term;
    }

    /** @throws InvalidValueException unless it is RE2 syntax, and small enough for every engine */
    public static Regex parse(String expression) {
        Texts.flaw(expression).ifPresent(flaw -> {
            throw new InvalidValueException(flaw);
        });
        RegexNode term = RegexParser.parse(expression);
        if (size(term, false) > MAX_STEPS
                || size(term, true) > MAX_RANGES
                || !PcreSize.fits(RegexSimplifier.simplify(term))) {
            throw RegexInput.invalid("it is too large");
        }
        return new Regex(term);
    }

    /** Tests whether it is found in a text, in time linear in the text. Thread-safe. */
    public Predicate<String> finder() {
        return finder(spell(Engine.RE2));
    }

    /** Returns such a test for an expression that was written for {@link Engine#RE2}. */
    @Internal
    public static Predicate<String> finder(String spelling) {
        com.google.re2j.Pattern pattern = com.google.re2j.Pattern.compile(spelling);
        return text -> pattern.matcher(text).find();
    }

    /** Returns the text that every match starts with. It is empty unless the expression is anchored at the start. */
    @Internal
    public String prefix() {
        List<RegexNode> terms = RegexSimplifier.sequence(term);
        StringBuilder prefix = new StringBuilder();
        if (!terms.isEmpty() && terms.getFirst().equals(RegexNode.Anchor.TEXT_START)) {
            for (RegexNode next : terms.subList(1, terms.size())) {
                List<CodePoints.Range> ranges = next instanceof RegexNode.Characters characters
                        ? characters.set().storable().ranges()
                        : List.of();
                if (ranges.size() != 1
                        || ranges.getFirst().first() != ranges.getFirst().last()) {
                    break;
                }
                prefix.appendCodePoint(ranges.getFirst().first());
            }
        }
        return prefix.toString();
    }

    /** Writes this expression for an engine, which must run it without flags. */
    public String spell(Engine engine) {
        return engine.spell(engine == Engine.PCRE ? RegexSimplifier.simplify(term) : term);
    }

    private static long size(RegexNode term, boolean inRanges) {
        long size = switch (term) {
            case RegexNode.Characters characters ->
                inRanges ? characters.set().ranges().size() : 1;
            case RegexNode.Anchor ignored -> inRanges ? 16 : 1;
            case RegexNode.Sequence sequence ->
                Math.max(
                        1,
                        sequence.terms().stream()
                                .mapToLong(part -> size(part, inRanges))
                                .sum());
            case RegexNode.Alternatives alternatives ->
                alternatives.terms().stream()
                        .mapToLong(part -> size(part, inRanges))
                        .sum();
            case RegexNode.Repeat repeat ->
                size(repeat.term(), inRanges)
                        * (inRanges && repeat.term() instanceof RegexNode.Characters ? 1 : repeat.copies());
        };
        return Math.min(size, Integer.MAX_VALUE);
    }
}

package dev.lamina.query.regex;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/** Lists the regular expression engines that a {@link Regex} can be written for, and writes the syntax of each. */
public enum Engine {
    RE2,
    POSTGRES,
    /** MongoDB's. */
    PCRE;

    private static final String WORD = "[0-9A-Za-z_]";
    private static final int POSTGRES_MOST_REPEATS = 255;

    String spell(RegexNode term) {
        return switch (term) {
            case RegexNode.Characters characters ->
                characters(characters.set().storable().ranges());
            case RegexNode.Anchor anchor -> anchor(anchor);
            case RegexNode.Sequence sequence ->
                sequence.terms().stream().map(this::spell).collect(Collectors.joining());
            // RE2/J wrongly merges the beginnings of alternatives that differ only in case, unless they capture.
            case RegexNode.Alternatives alternatives ->
                alternatives.terms().stream()
                        .map(this::spell)
                        .map(each -> this == RE2 ? "(" + each + ")" : each)
                        .collect(Collectors.joining("|", "(?:", ")"));
            case RegexNode.Repeat repeat -> repeat(atom(repeat), repeat.least(), repeat.most());
        };
    }

    private String atom(RegexNode.Repeat repeat) {
        String spelt = spell(repeat.term());
        if (!(repeat.term() instanceof RegexNode.Characters)) {
            return "(?:" + spelt + ")";
        }
        // MongoDB's planner scans only the index range of a pattern's literal prefix, and wrongly treats a character
        // before "{0," as required. A class ends that prefix, and unlike a group it does not count against PCRE's
        // limits.
        return this == PCRE && repeat.least() == 0 && !spelt.startsWith("[") ? "[" + spelt + "]" : spelt;
    }

    private String repeat(String atom, int least, OptionalInt most) {
        if (this == POSTGRES && most.orElse(least) > POSTGRES_MOST_REPEATS) {
            int taken = Math.min(least, POSTGRES_MOST_REPEATS);
            OptionalInt left = most.isPresent() ? OptionalInt.of(most.getAsInt() - POSTGRES_MOST_REPEATS) : most;
            return repeat(atom, taken, OptionalInt.of(POSTGRES_MOST_REPEATS)) + repeat(atom, least - taken, left);
        }
        return atom + "{" + least + "," + (most.isPresent() ? most.getAsInt() : "") + "}";
    }

    private String characters(List<CodePoints.Range> ranges) {
        if (ranges.isEmpty()) {
            return "[^" + character(1) + "-" + character(Character.MAX_CODE_POINT) + "]";
        }
        if (ranges.size() == 1 && ranges.getFirst().first() == ranges.getFirst().last()) {
            return character(ranges.getFirst().first());
        }
        return ranges.stream()
                .map(range ->
                        character(range.first()) + (range.last() == range.first() ? "" : "-" + character(range.last())))
                .collect(Collectors.joining("", "[", "]"));
    }

    private String character(int point) {
        // MongoDB limits a pattern to 32 KiB, so characters are written unescaped for it where possible.
        if (point < 0x80 ? Character.isLetterOrDigit(point) : this == PCRE) {
            return Character.toString(point);
        }
        return this == POSTGRES ? "\\U%08x".formatted(point) : "\\x{" + Integer.toHexString(point) + "}";
    }

    private String anchor(RegexNode.Anchor anchor) {
        String after = "(?<=" + WORD + ")";
        String notAfter = "(?<!" + WORD + ")";
        String before = "(?=" + WORD + ")";
        String notBefore = "(?!" + WORD + ")";
        return switch (anchor) {
            case TEXT_START -> "^";
            case TEXT_END -> this == POSTGRES ? "$" : "\\z";
            case LINE_START -> this == RE2 ? "(?m:^)" : "(?<![^\\n])";
            case LINE_END -> this == RE2 ? "(?m:$)" : "(?![^\\n])";
            case WORD_EDGE -> this == RE2 ? "\\b" : "(?:" + after + notBefore + "|" + notAfter + before + ")";
            case NO_WORD_EDGE -> this == RE2 ? "\\B" : "(?:" + after + before + "|" + notAfter + notBefore + ")";
        };
    }
}

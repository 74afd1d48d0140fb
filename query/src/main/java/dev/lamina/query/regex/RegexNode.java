package dev.lamina.query.regex;

import java.util.List;
import java.util.OptionalInt;

/**
 * Represents the syntax tree of a regular expression, with its flags applied. It has no greediness or captures, because
 * only whether it matches matters.
 */
sealed interface RegexNode {
    record Characters(CodePoints set) implements RegexNode {}

    record Sequence(List<RegexNode> terms) implements RegexNode {}

    record Alternatives(List<RegexNode> terms) implements RegexNode {}

    record Repeat(RegexNode term, int least, OptionalInt most) implements RegexNode {
        /** Returns how many copies of the term an engine makes. */
        int copies() {
            return Math.max(1, most.orElse(least + 1));
        }
    }

    enum Anchor implements RegexNode {
        TEXT_START,
        TEXT_END,
        LINE_START,
        LINE_END,
        WORD_EDGE,
        NO_WORD_EDGE
    }
}

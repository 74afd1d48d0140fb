package dev.lamina.query.regex;

import dev.lamina.value.Texts;
import java.util.List;

/** Tells whether MongoDB can compile an expression. It adds up the bytes that PCRE2 makes of it, and errs on the high side. */
final class PcreSize {
    private static final int MAX_COMPILED_BYTES = 65_535;
    private static final int MAX_PATTERN_BYTES = 32_761;

    /** The opening and the closing of a group, each an operator with a link of two bytes. */
    private static final int GROUP = 6;

    private static final int ALTERNATIVE = 3;

    /** A class lists the characters below U+0100 in a bitmap. */
    private static final int BITMAP = 32;

    private static final int COUNTS = 5;
    private static final int LINE_EDGE = 12;
    private static final int WORD_EDGE = 180;

    private PcreSize() {}

    static boolean fits(RegexNode term) {
        return bytes(term) + GROUP + 1 <= MAX_COMPILED_BYTES
                && Texts.bytes(Engine.PCRE.spell(term)) <= MAX_PATTERN_BYTES;
    }

    private static long bytes(RegexNode term) {
        return switch (term) {
            case RegexNode.Characters characters ->
                bytes(characters.set().storable().ranges());
            case RegexNode.Anchor anchor ->
                switch (anchor) {
                    case TEXT_START, TEXT_END -> 1;
                    case LINE_START, LINE_END -> LINE_EDGE;
                    case WORD_EDGE, NO_WORD_EDGE -> WORD_EDGE;
                };
            case RegexNode.Sequence sequence ->
                sequence.terms().stream().mapToLong(PcreSize::bytes).sum();
            case RegexNode.Alternatives alternatives ->
                GROUP
                        - ALTERNATIVE
                        + alternatives.terms().stream()
                                .mapToLong(part -> ALTERNATIVE + bytes(part))
                                .sum();
            case RegexNode.Repeat repeat
            when repeat.term() instanceof RegexNode.Characters -> bytes(repeat.term()) + 2 * COUNTS;
            // A group is written out for each repetition, and each optional one is nested in a further group.
            case RegexNode.Repeat repeat ->
                (bytes(repeat.term()) + GROUP) * Math.max(1, repeat.most().orElse(repeat.least()))
                        + (GROUP + 1L) * Math.max(1, repeat.most().orElse(0) - repeat.least());
        };
    }

    private static long bytes(List<CodePoints.Range> ranges) {
        if (ranges.size() == 1 && ranges.getFirst().first() == ranges.getFirst().last()) {
            return 1L + utf8Bytes(ranges.getFirst().first());
        }
        if (!ranges.isEmpty() && ranges.getLast().last() < 0x100) {
            return 1 + BITMAP;
        }
        return ranges.isEmpty()
                ? 2 * BITMAP
                : 5
                        + (ranges.getFirst().first() < 0x100 ? BITMAP : 0)
                        + ranges.stream()
                                .filter(range -> range.last() >= 0x100)
                                .mapToLong(range ->
                                        1 + utf8Bytes(range.last()) * (range.first() == range.last() ? 1L : 2L))
                                .sum();
    }

    private static int utf8Bytes(int point) {
        return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    }
}

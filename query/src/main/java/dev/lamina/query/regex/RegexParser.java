package dev.lamina.query.regex;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads RE2 syntax. */
final class RegexParser {
    private static final int DEEPEST = 50;
    private static final int MAX_REPEATS = 1000;
    private static final Pattern BOUNDS = Pattern.compile("\\{(0|[1-9][0-9]*)(,(0|[1-9][0-9]*)?)?}");
    private static final Pattern GROUP = Pattern.compile("\\?(?:P?<\\w+>|([imsU]*)(?:-([imsU]+))?([:)]))");

    private final RegexInput input;
    private String flags = "";
    private int depth;

    private RegexParser(String text) {
        this.input = new RegexInput(text);
    }

    static RegexNode parse(String text) {
        RegexParser parser = new RegexParser(text);
        RegexNode term = parser.alternatives();
        if (parser.input.hasMore()) {
            throw RegexInput.invalid("unexpected )");
        }
        return term;
    }

    private RegexNode alternatives() {
        List<RegexNode> terms = new ArrayList<>();
        do {
            terms.add(sequence());
        } while (input.take("|"));
        return terms.size() == 1 ? terms.getFirst() : new RegexNode.Alternatives(terms);
    }

    private RegexNode sequence() {
        List<RegexNode> terms = new ArrayList<>();
        boolean justRepeated = false;
        while (input.hasMore() && !input.nextIs("|") && !input.nextIs(")")) {
            Optional<UnaryOperator<RegexNode>> repeat = repetition();
            if (repeat.isEmpty()) {
                atom(terms);
            } else if (terms.isEmpty() || justRepeated) {
                throw RegexInput.invalid("a repetition has nothing to repeat");
            } else {
                input.take("?");
                terms.add(repeat.get().apply(terms.removeLast()));
            }
            justRepeated = repeat.isPresent();
        }
        return terms.size() == 1 ? terms.getFirst() : new RegexNode.Sequence(terms);
    }

    private Optional<UnaryOperator<RegexNode>> repetition() {
        if (input.take("*")) {
            return repeat(0, OptionalInt.empty());
        }
        if (input.take("+")) {
            return repeat(1, OptionalInt.empty());
        }
        if (input.take("?")) {
            return repeat(0, OptionalInt.of(1));
        }
        return input.take(BOUNDS).flatMap(bounds -> {
            int least = count(bounds.group(1));
            return repeat(
                    least,
                    bounds.group(2) == null
                            ? OptionalInt.of(least)
                            : bounds.group(3) == null ? OptionalInt.empty() : OptionalInt.of(count(bounds.group(3))));
        });
    }

    private static Optional<UnaryOperator<RegexNode>> repeat(int least, OptionalInt most) {
        if (most.orElse(least) < least) {
            throw RegexInput.invalid("a repetition's minimum is greater than its maximum");
        }
        return Optional.of(term -> {
            if (term instanceof RegexNode.Repeat inner
                    && inner.term() instanceof RegexNode.Repeat deeper
                    && deeper.term() instanceof RegexNode.Repeat) {
                throw RegexInput.invalid("too many repetitions of a repetition");
            }
            return new RegexNode.Repeat(term, least, most);
        });
    }

    private static int count(String digits) {
        if (digits.length() > 4 || Integer.parseInt(digits) > MAX_REPEATS) {
            throw RegexInput.invalid("a repetition count is over " + MAX_REPEATS);
        }
        return Integer.parseInt(digits);
    }

    private void atom(List<RegexNode> terms) {
        if (input.take("(")) {
            group().ifPresent(terms::add);
        } else if (input.take("\\Q")) {
            while (input.hasMore() && !input.take("\\E")) {
                terms.add(literal(input.next()));
            }
        } else {
            terms.add(single());
        }
    }

    /** Parses a group. A group that only sets flags gives nothing. */
    private Optional<RegexNode> group() {
        String outer = flags;
        if (input.nextIs("?")) {
            MatchResult head = input.take(GROUP).orElseThrow(() -> RegexInput.invalid("RE2 has no such group or flag"));
            if (head.group(3) != null) {
                String off = Objects.requireNonNullElse(head.group(2), "");
                String on = flags + head.group(1);
                flags = Stream.of("i", "m", "s")
                        .filter(flag -> on.contains(flag) && !off.contains(flag))
                        .collect(Collectors.joining());
                if (head.group(3).equals(")")) {
                    return Optional.empty();
                }
            }
        }
        if (++depth > DEEPEST) {
            throw RegexInput.invalid("groups are nested more than " + DEEPEST + " deep");
        }
        RegexNode term = alternatives();
        depth--;
        flags = outer;
        if (!input.take(")")) {
            throw RegexInput.invalid("missing )");
        }
        return Optional.of(new RegexNode.Sequence(List.of(term)));
    }

    private RegexNode single() {
        boolean lines = flags.contains("m");
        Map<String, RegexNode> anchors = Map.of(
                "^",
                lines ? RegexNode.Anchor.LINE_START : RegexNode.Anchor.TEXT_START,
                "$",
                lines ? RegexNode.Anchor.LINE_END : RegexNode.Anchor.TEXT_END,
                "\\A",
                RegexNode.Anchor.TEXT_START,
                "\\z",
                RegexNode.Anchor.TEXT_END,
                "\\b",
                RegexNode.Anchor.WORD_EDGE,
                "\\B",
                RegexNode.Anchor.NO_WORD_EDGE);
        for (Map.Entry<String, RegexNode> anchor : anchors.entrySet()) {
            if (input.take(anchor.getKey())) {
                return anchor.getValue();
            }
        }
        if (input.take(".")) {
            return new RegexNode.Characters(
                    flags.contains("s")
                            ? CodePoints.ALL
                            : CodePoints.range('\n', '\n').complement());
        }
        boolean folds = flags.contains("i");
        if (input.take("[")) {
            return new RegexNode.Characters(input.bracket(folds));
        }
        return input.namedClass(folds)
                .<RegexNode>map(RegexNode.Characters::new)
                .orElseGet(() -> literal(input.character()));
    }

    private RegexNode literal(int point) {
        CodePoints set = CodePoints.range(point, point);
        return new RegexNode.Characters(flags.contains("i") ? set.folded() : set);
    }
}

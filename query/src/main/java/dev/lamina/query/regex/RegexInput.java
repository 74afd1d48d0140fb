package dev.lamina.query.regex;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads characters and character classes from the text of a regular expression. */
final class RegexInput {
    private static final Pattern PERL = Pattern.compile("\\\\([dswDSW])");
    private static final Pattern UNICODE = Pattern.compile("\\\\([pP])(?:\\{(\\^?)(\\w*)}|(\\w))");
    private static final Pattern POSIX = Pattern.compile("\\[:(\\^?)(.*?):]", Pattern.DOTALL);
    private static final Pattern HEX = Pattern.compile("x(?:\\{0*([0-9a-fA-F]{1,6})}|([0-9a-fA-F]{2}))");
    private static final Pattern OCTAL = Pattern.compile("0[0-7]{0,2}|[1-7][0-7]{1,2}");

    /** Each Unicode class takes work in proportion to its script's size, even if little of it remains in the result. */
    private static final int MAX_UNICODE_CLASSES = 32;

    private final String text;
    private int at;
    private int unicodeClasses;

    RegexInput(String text) {
        this.text = text;
    }

    static InvalidValueException invalid(String why) {
        return new InvalidValueException("not a usable regular expression: " + why);
    }

    boolean hasMore() {
        return at < text.length();
    }

    boolean nextIs(String token) {
        return text.startsWith(token, at);
    }

    boolean take(String token) {
        boolean seen = nextIs(token);
        at += seen ? token.length() : 0;
        return seen;
    }

    Optional<MatchResult> take(Pattern token) {
        Matcher matcher = token.matcher(text).region(at, text.length());
        if (!matcher.lookingAt()) {
            return Optional.empty();
        }
        at = matcher.end();
        return Optional.of(matcher);
    }

    int next() {
        if (!hasMore()) {
            throw invalid("it ends too early");
        }
        int point = text.codePointAt(at);
        at += Character.charCount(point);
        return point;
    }

    /** Reads one plain or escaped character. */
    int character() {
        if (!take("\\")) {
            return next();
        }
        Optional<Integer> numeric = take(HEX)
                .map(hex -> Integer.parseInt(Objects.requireNonNullElse(hex.group(1), hex.group(2)), 16))
                .or(() -> take(OCTAL).map(octal -> Integer.parseInt(octal.group(), 8)));
        if (numeric.isPresent()) {
            return numeric.filter(Character::isValidCodePoint).orElseThrow(() -> invalid("no such code point"));
        }
        int point = next();
        int control = "afnrtv".indexOf(point);
        if (control >= 0) {
            return "\7\f\n\r\t\13".charAt(control);
        }
        if (point > 0x7f || Character.isLetterOrDigit(point)) {
            throw invalid("RE2 has no escape \\" + Character.toString(point));
        }
        return point;
    }

    /** Reads a class such as {@code \d} or {@code \pL}, if one comes next. */
    Optional<CodePoints> namedClass(boolean folds) {
        return take(PERL)
                .map(perl -> {
                    char letter = perl.group(1).charAt(0);
                    return finish(
                            NamedClasses.perl(Character.toLowerCase(letter)), folds, Character.isUpperCase(letter));
                })
                .or(() -> take(UNICODE).map(unicode -> {
                    if (++unicodeClasses > MAX_UNICODE_CLASSES) {
                        throw invalid("more than " + MAX_UNICODE_CLASSES + " Unicode classes");
                    }
                    String name = Objects.requireNonNullElse(unicode.group(3), unicode.group(4));
                    return finish(
                            NamedClasses.unicode(name).orElseThrow(() -> invalid("no class " + Texts.quote(name))),
                            folds,
                            unicode.group(1).equals("P") != "^".equals(unicode.group(2)));
                }));
    }

    /** Reads the rest of a class whose opening bracket was taken. */
    CodePoints bracket(boolean folds) {
        boolean negated = take("^");
        List<CodePoints.Range> ranges = new ArrayList<>();
        do {
            ranges.addAll(take(POSIX)
                    .map(posix -> finish(
                            NamedClasses.posix(posix.group(2))
                                    .orElseThrow(() -> invalid("no class " + Texts.quote(posix.group()))),
                            folds,
                            !posix.group(1).isEmpty()))
                    .or(() -> namedClass(folds))
                    .orElseGet(() -> finish(range(), folds, false))
                    .ranges());
        } while (!take("]"));
        return finish(new CodePoints(ranges), false, negated);
    }

    private CodePoints range() {
        int first = character();
        int last = !nextIs("-]") && take("-") ? character() : first;
        if (last < first) {
            throw invalid("a range ends before it starts");
        }
        return CodePoints.range(first, last);
    }

    private static CodePoints finish(CodePoints set, boolean folds, boolean negated) {
        CodePoints cased = folds ? set.folded() : set;
        return negated ? cased.complement() : cased;
    }
}

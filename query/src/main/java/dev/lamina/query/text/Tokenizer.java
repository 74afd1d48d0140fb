package dev.lamina.query.text;

import dev.lamina.error.InvalidValueException;
import dev.lamina.model.ParseResult;
import dev.lamina.resource.Limit;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the tokens that the languages share: punctuation, names, and JSON literals whose keys may be bare. */
final class Tokenizer {
    private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9][0-9]*+)(\\.[0-9]++)?([eE][+-]?[0-9]++)?");

    private final String text;
    private final int deepest;
    private final Limit limit;
    private final IdentityHashMap<Object, Integer> positions = new IdentityHashMap<>();
    private int at;
    private int depth;
    private @Nullable String placeholder;

    Tokenizer(String text, int deepest, Limit limit) {
        this.text = text;
        this.deepest = deepest;
        this.limit = limit;
    }

    static boolean isNamePart(int codePoint) {
        return Character.isLetterOrDigit(codePoint) || "_-$.@".indexOf(codePoint) >= 0;
    }

    /** Reads a bare word with this prefix, such as {@code $auth.}, as text. */
    Tokenizer withPlaceholders(String prefix) {
        placeholder = prefix;
        return this;
    }

    private boolean nextIsPlaceholder() {
        int start = text.startsWith("\"", mark()) ? mark() + 1 : mark();
        return placeholder != null && text.startsWith(placeholder, start);
    }

    /** Returns the position at which the next token starts. */
    int mark() {
        while (at < text.length() && " \t\r\n".indexOf(text.charAt(at)) >= 0) {
            at++;
        }
        return at;
    }

    void reset(int mark) {
        at = mark;
    }

    <T> T located(int mark, T part) {
        positions.put(part, position(mark));
        return part;
    }

    <T> ParseResult<T> finish(T value) {
        if (mark() < text.length()) {
            throw expected("the end");
        }
        return new ParseResult<>(value, positions);
    }

    boolean nextIs(char punctuation) {
        return mark() < text.length() && text.charAt(at) == punctuation;
    }

    boolean take(char punctuation) {
        boolean seen = nextIs(punctuation);
        at += seen ? 1 : 0;
        return seen;
    }

    void require(char punctuation) {
        if (!take(punctuation)) {
            throw expected("'" + punctuation + "'");
        }
    }

    /** Reads a bracketed list with commas, calling the reader for each entry. */
    void each(char open, char close, Runnable entry) {
        require(open);
        if (!take(close)) {
            do {
                entry.run();
            } while (take(','));
            if (!take(close)) {
                throw expected("',' or '" + close + "'");
            }
        }
    }

    /** Reads something that counts as one more level of nesting. */
    <T> T nested(Supplier<T> reader) {
        if (++depth > deepest) {
            throw fault(mark(), "nested " + limit.refusal(deepest));
        }
        T value = reader.get();
        depth--;
        return value;
    }

    /** Reads a bare or quoted name. */
    String name() {
        if (nextIs('"')) {
            return string();
        }
        String word = word();
        if (word.isEmpty()) {
            throw expected("a name");
        }
        return word;
    }

    Value literal() {
        int start = mark();
        if (nextIs('"')) {
            return Value.of(string());
        }
        if (nextIsPlaceholder()) {
            return Value.of(word());
        }
        if (nextIs('[')) {
            return nested(() -> new ListValue(literals()));
        }
        if (nextIs('{')) {
            return nested(() -> members('{', '}', ":"));
        }
        Matcher number = NUMBER.matcher(text).region(at, text.length());
        if (number.lookingAt()) {
            at = number.end();
            return Numbers.parse(number.group()).orElseThrow(() -> fault(start, "the number is out of range"));
        }
        return switch (word()) {
            case "true" -> Value.of(true);
            case "false" -> Value.of(false);
            case "null" -> NullValue.NULL;
            default -> {
                at = start;
                throw expected("a value (text needs double quotes)");
            }
        };
    }

    List<Value> literals() {
        if (nextIsPlaceholder()) {
            return List.of(literal());
        }
        List<Value> values = new ArrayList<>();
        each('[', ']', () -> values.add(literal()));
        return values;
    }

    /** @param separators each of which may stand between a key and its value */
    ObjectValue members(char open, char close, String separators) {
        ObjectValue.Builder members = ObjectValue.builder();
        each(open, close, () -> {
            int start = mark();
            String key = name();
            if (members.has(key)) {
                throw fault(start, "repeated key " + Texts.quote(key));
            }
            if (separators.chars().noneMatch(separator -> take((char) separator))) {
                throw expected("':'");
            }
            members.put(key, literal());
        });
        return members.build();
    }

    String string() {
        int start = mark();
        if (!take('"')) {
            throw expected("a string");
        }
        StringBuilder string = new StringBuilder();
        while (at < text.length()) {
            char unit = text.charAt(at++);
            if (unit == '"') {
                return string.toString();
            }
            string.append(unit == '\\' ? escaped() : unit);
        }
        throw fault(start, "the string has no closing quote");
    }

    private char escaped() {
        int simple = at < text.length() ? "\"\\/bfnrt".indexOf(text.charAt(at)) : -1;
        if (simple >= 0) {
            at++;
            return "\"\\/\b\f\n\r\t".charAt(simple);
        }
        if (at + 5 > text.length() || !text.substring(at, at + 5).matches("u[0-9a-fA-F]{4}")) {
            throw fault(at - 1, "not a JSON escape; a backslash is written \\\\");
        }
        at += 5;
        return (char) HexFormat.fromHexDigits(text, at - 4, at);
    }

    private String word() {
        int start = mark();
        while (at < text.length() && isNamePart(text.codePointAt(at))) {
            at = text.offsetByCodePoints(at, 1);
        }
        return text.substring(start, at);
    }

    InvalidValueException expected(String what) {
        String found = mark() == text.length() ? "the end" : Texts.quote(Character.toString(text.codePointAt(at)));
        return fault(at, "expected " + what + ", found " + found);
    }

    InvalidValueException fault(int mark, String message) {
        return new InvalidValueException(ParseResult.at(position(mark), message));
    }

    private int position(int mark) {
        return text.codePointCount(0, mark) + 1;
    }
}

package dev.lamina.internal.patch;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import java.util.List;
import java.util.stream.Stream;

/** Parses and represents a JSON Pointer (RFC 6901). */
record JsonPointer(String text, List<String> tokens) {
    static JsonPointer parse(String text) {
        if ((!text.isEmpty() && !text.startsWith("/"))
                || text.replace("~0", "/").replace("~1", "/").contains("~")) {
            throw new InvalidValueException(Texts.quote(text) + " is not a JSON Pointer");
        }
        return new JsonPointer(
                text,
                Stream.of(text.split("/", -1))
                        .skip(1)
                        .map(token -> token.replace("~1", "/").replace("~0", "~"))
                        .toList());
    }

    boolean isRoot() {
        return tokens.isEmpty();
    }

    String last() {
        return tokens.getLast();
    }

    boolean isInside(JsonPointer other) {
        return tokens.size() > other.tokens.size()
                && tokens.subList(0, other.tokens.size()).equals(other.tokens);
    }

    /** Parses a token as an array index, which must be less than the bound. */
    int index(String token, int bound) {
        if (!token.matches("0|[1-9][0-9]{0,8}") || Integer.parseInt(token) >= bound) {
            throw missing();
        }
        return Integer.parseInt(token);
    }

    InvalidValueException missing() {
        return new InvalidValueException("there is nothing at " + Texts.quote(text));
    }
}

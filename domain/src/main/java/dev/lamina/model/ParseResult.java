package dev.lamina.model;

import dev.lamina.Internal;
import java.util.IdentityHashMap;

/**
 * Holds a parsed value together with the text position of each part, so that a later error can point at it.
 *
 * @param positions the positions by the identity of each part, counted in code points from 1
 */
@Internal
public record ParseResult<T>(T value, IdentityHashMap<Object, Integer> positions) {
    /** Returns a value that was built, not parsed. */
    public static <T> ParseResult<T> of(T value) {
        return new ParseResult<>(value, new IdentityHashMap<>(0));
    }

    /** Returns the message with the part's position, where that is known. */
    public String locate(Object part, String message) {
        Integer position = positions.get(part);
        return position == null ? message : at(position, message);
    }

    /** Gives a part that replaces another the same position, and returns it. */
    public <P> P atPositionOf(Object replaced, P part) {
        Integer position = positions.get(replaced);
        if (position != null) {
            positions.put(part, position);
        }
        return part;
    }

    public static String at(int position, String message) {
        return "position " + position + ": " + message;
    }
}

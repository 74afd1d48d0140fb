package dev.lamina.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.LazyMembers;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds a stored document as JSON in UTF-8, with the position of each value. It decodes a member only when that is asked
 * for. A <em>node</em> is the index of one value's position.
 */
public final class EncodedDocument implements LazyMembers.Searchable {
    static final int ROOT = 0;
    static final String ESCAPE_LETTERS = "\"\\bfnrt";
    private static final String ESCAPED = "\"\\\b\f\n\r\t";

    private static final Value[] NONE_DECODED = {};

    private final byte[] text;
    private final int[] values;
    private final @Nullable Shape withTimes;

    /**
     * Holds the members that have been decoded, by position. A member must be the same instance each time, because a patch
     * traces values by identity. Values are immutable, so threads that race here at worst decode one twice.
     */
    private @Nullable Value[] decoded = NONE_DECODED;

    private EncodedDocument(byte[] text, int[] values, @Nullable Shape withTimes) {
        this.text = text;
        this.values = values;
        this.withTimes = withTimes;
    }

    /**
     * Returns a lazy object over the text, which must not change afterwards. The result is null if the text is damaged or
     * unusual, and a full parser must then read it.
     *
     * @param hasDistinctKeys whether the caller knows that no object repeats a key
     * @param withTimes tells where strings are instants; null for nowhere
     */
    public static @Nullable ObjectValue read(byte[] text, boolean hasDistinctKeys, @Nullable Shape withTimes) {
        int[] values = JsonScanner.scan(text, hasDistinctKeys);
        return values == null ? null : ObjectValue.lazy(new EncodedDocument(text, values, withTimes));
    }

    /** Returns the length of the text. */
    public int bytes() {
        return text.length;
    }

    /** Returns the number of values at any depth. */
    public int valueCount() {
        return values[ROOT + JsonScanner.END] / JsonScanner.STRIDE;
    }

    @Override
    public ObjectValue decode() {
        ObjectValue.Builder members = ObjectValue.builder();
        for (int node = firstInside(ROOT), end = next(ROOT), index = 0; node < end; node = next(node), index++) {
            String key = key(node);
            members.append(key, member(node, index, key));
        }
        return members.build();
    }

    /** Decodes the document without keeping its members. */
    ObjectValue decodeOnce() {
        return decode(ROOT, withTimes).asObject();
    }

    @Override
    public @Nullable Value find(String key) {
        for (int node = firstInside(ROOT), end = next(ROOT), index = 0; node < end; node = next(node), index++) {
            if (hasKey(node, key)) {
                return member(node, index, key);
            }
        }
        return null;
    }

    private Value member(int node, int index, String key) {
        @Nullable Value[] known = decoded;
        if (index >= known.length) {
            known = Arrays.copyOf(known, 2 * index + 2);
            decoded = known;
        }
        Value member = known[index];
        if (member == null) {
            member = decode(node, withTimes == null ? null : withTimes.member(key));
            known[index] = member;
        }
        return member;
    }

    /** Returns the first byte of a value, which tells its kind. */
    int firstByte(int node) {
        return text[values[node + JsonScanner.START]];
    }

    /** Returns the first element or member. If there is none, that equals the {@link #next} node of the container. */
    static int firstInside(int node) {
        return node + JsonScanner.STRIDE;
    }

    /** Returns the node that follows a value and everything inside it. */
    int next(int node) {
        int first = firstByte(node);
        return first == '{' || first == '[' ? values[node + JsonScanner.END] : node + JsonScanner.STRIDE;
    }

    int keyHash(int node) {
        return NameTable.hash(text, values[node + JsonScanner.KEY], keyEnd(node));
    }

    boolean hasKey(int node, byte[] key) {
        int start = values[node + JsonScanner.KEY];
        return Arrays.equals(text, start, keyEnd(node), key, 0, key.length);
    }

    private boolean hasKey(int node, String key) {
        int start = values[node + JsonScanner.KEY];
        int length = keyEnd(node) - start;
        for (int i = 0; i < length; i++) {
            if (i == key.length() || text[start + i] != key.charAt(i)) {
                return text[start + i] < 0 && key(node).equals(key);
            }
        }
        return length == key.length();
    }

    String key(int node) {
        int start = values[node + JsonScanner.KEY];
        return new String(text, start, keyEnd(node) - start, UTF_8);
    }

    /** Orders two members by the code points of their keys. */
    int compareKeys(int one, int other) {
        return Arrays.compareUnsigned(
                text, values[one + JsonScanner.KEY], keyEnd(one), text, values[other + JsonScanner.KEY], keyEnd(other));
    }

    private int keyEnd(int node) {
        return values[node + JsonScanner.KEY_END];
    }

    /** Writes a member's quoted key and the colon. */
    void copyKey(int node, JsonOutput out) {
        out.write(text, values[node + JsonScanner.KEY] - 1, keyEnd(node) + 2);
    }

    void copyScalar(int node, JsonOutput out) {
        int start = values[node + JsonScanner.START];
        int end = values[node + JsonScanner.END];
        if (text[start] == '"' || text[start] > '9' || NumberText.isCanonical(text, start, end)) {
            out.write(text, start, end);
        } else {
            out.write(NumberText.decode(text, start, end));
        }
    }

    private Value decode(int node, @Nullable Shape shape) {
        int start = values[node + JsonScanner.START];
        int end = values[node + JsonScanner.END];
        return switch (text[start]) {
            case '{' -> {
                ObjectValue.Builder members = ObjectValue.builder();
                for (int member = firstInside(node); member < end; member = next(member)) {
                    String key = key(member);
                    members.append(key, decode(member, shape == null ? null : shape.member(key)));
                }
                yield members.build();
            }
            case '[' -> {
                List<Value> elements = new ArrayList<>();
                for (int element = firstInside(node); element < end; element = next(element)) {
                    elements.add(decode(element, shape == null ? null : shape.items()));
                }
                yield new ListValue(elements);
            }
            case '"' -> {
                String string = unescaped(new String(text, start + 1, end - start - 2, UTF_8));
                yield shape == null ? Value.of(string) : Forms.stored(shape, string);
            }
            case 't' -> Value.of(true);
            case 'f' -> Value.of(false);
            case 'n' -> NullValue.NULL;
            default -> NumberText.decode(text, start, end);
        };
    }

    private static String unescaped(String spelled) {
        int escape = spelled.indexOf('\\');
        if (escape < 0) {
            return spelled;
        }
        StringBuilder plain = new StringBuilder(spelled.length());
        int from = 0;
        for (; escape >= 0; escape = spelled.indexOf('\\', from)) {
            plain.append(spelled, from, escape)
                    .append(ESCAPED.charAt(ESCAPE_LETTERS.indexOf(spelled.charAt(escape + 1))));
            from = escape + 2;
        }
        return plain.append(spelled, from, spelled.length()).toString();
    }
}

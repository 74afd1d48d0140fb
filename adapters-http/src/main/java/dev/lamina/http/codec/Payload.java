package dev.lamina.http.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.Internal;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Untyped;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Gives a codec the body of a request, which is already within the size limit. */
public final class Payload {
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private final byte[] bytes;
    private final Map<String, String> parameters;
    private final Supplier<Shape> shape;
    private final Limits limits;
    private final Runnable beforeValue;
    private int values;

    @Internal
    public Payload(
            byte[] bytes, Map<String, String> parameters, Supplier<Shape> shape, Limits limits, Runnable beforeValue) {
        this.beforeValue = beforeValue;
        this.bytes = bytes;
        this.parameters = parameters;
        this.shape = shape;
        this.limits = limits;
    }

    public static LaminaException malformed(String why) {
        return new LaminaException(Failure.MALFORMED_BODY, "Malformed body: " + why);
    }

    /** Call this before building each value, because a value takes many times the memory of its bytes. */
    public void countValue() {
        if (++values > limits.of(Limit.BODY_VALUES)) {
            throw new LaminaException(
                    Failure.TOO_LARGE, "The number of values is " + limits.refusal(Limit.BODY_VALUES));
        }
        beforeValue.run();
    }

    public byte[] bytes() {
        return bytes;
    }

    /** Returns the body as UTF-8 text, without a byte-order mark. */
    public String text() {
        // The strict decoder takes twice the memory, so it runs only if the lenient one produced a replacement
        // character.
        String lenient = new String(bytes, UTF_8);
        String text = lenient.indexOf('\uFFFD') < 0 ? lenient : utf8(ByteBuffer.wrap(bytes));
        return text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
    }

    /** Returns the boundary of a multipart body. */
    @Internal
    public static String boundary(Map<String, String> parameters) {
        return Optional.ofNullable(parameters.get("boundary"))
                .filter(text -> !text.isEmpty() && text.length() <= 70)
                .orElseThrow(() -> malformed("the Content-Type has no boundary"));
    }

    String boundary() {
        return boundary(parameters);
    }

    static String utf8(ByteBuffer encoded) {
        try {
            return UTF_8.newDecoder().decode(encoded).toString();
        } catch (CharacterCodingException wrong) {
            throw malformed("not UTF-8");
        }
    }

    /** Returns a parameter of the Content-Type, given its name in lower case. */
    public Optional<String> parameter(String name) {
        return Optional.ofNullable(parameters.get(name));
    }

    /** Returns the expected shape, for a format that has no types of its own. See {@link Untyped}. */
    public Shape shape() {
        return shape.get();
    }

    public Limits limits() {
        return limits;
    }

    /** Call this for each array and object. The outermost has depth 1. */
    public void requireDepth(int depth) {
        if (depth > limits.of(Limit.BODY_DEPTH)) {
            throw limits.tooDeep();
        }
    }

    static void put(ObjectValue.Builder members, String key, Value value) {
        if (members.has(key)) {
            throw malformed("repeated key " + Texts.quote(key));
        }
        members.put(key, value);
    }
}

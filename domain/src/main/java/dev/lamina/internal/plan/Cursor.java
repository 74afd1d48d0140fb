package dev.lamina.internal.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.InvalidValueException;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Shape;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Encodes where a list continues: after a position in its sort order, optionally skipping some more matches. It holds
 * only values of sortable fields, which the caller may read. So it needs no signature, and any server can continue from
 * it.
 */
public record Cursor(List<Value> after, long skip) {
    public static final Cursor START = new Cursor(List.of(), 0);

    /** A longer cursor might not fit in a request line. Only strings without an index can be that long. */
    private static final int LONGEST = 8_000;

    /**
     * Returns the cursor for the page after the one that ends at a position.
     *
     * @param position the {@link Positions position} of the page's last item
     * @param counts whether the position cannot tell that item from the next, so that the cursor must count items
     */
    public static String following(Query query, List<Value> position, boolean counts, int pageSize) {

        String keyset = new Cursor(position, 0).encode(query.order());
        return keyset.length() <= LONGEST && !counts
                ? keyset
                : new Cursor(query.after(), query.offset() + pageSize).encode(query.order());
    }

    /** @throws InvalidValueException unless the text came from a list in this order */
    static Cursor decode(String text, Query query, Shape shape) {
        List<SortKey> order = query.order();
        try {
            ByteBuffer bytes = ByteBuffer.wrap(Base64.getUrlDecoder().decode(text));
            boolean sameOrder = bytes.getInt() == fingerprint(order);
            long skip = bytes.getLong();
            List<Value> after = new ArrayList<>();
            while (bytes.hasRemaining()) {
                after.add(read(bytes));
            }
            if (!sameOrder) {
                throw new InvalidValueException("belongs to a list with another sort");
            }
            boolean whole = after.size() == order.size()
                    && IntStream.range(0, order.size())
                            .allMatch(i -> Positions.fits(query, after.get(i), order.get(i), shape));
            if (skip >= 0 && (after.isEmpty() || whole)) {
                return new Cursor(after, skip);
            }
        } catch (IllegalArgumentException | IndexOutOfBoundsException | BufferUnderflowException damaged) {
            throw notACursor();
        }
        throw notACursor();
    }

    private static InvalidValueException notACursor() {
        return new InvalidValueException("not a cursor that a list gave");
    }

    private static int fingerprint(List<SortKey> order) {
        return order.toString().hashCode();
    }

    private String encode(List<SortKey> order) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(fingerprint(order));
            out.writeLong(skip);
            for (Value value : after) {
                write(out, value);
            }
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes.toByteArray());
    }

    private static void write(DataOutputStream out, Value value) throws IOException {
        switch (value) {
            case NullValue ignored -> out.writeByte('0');
            case BooleanValue flag -> out.writeByte(flag.value() ? 'T' : 'F');
            case IntegerValue integer -> write(out, 'i', integer.value());
            case DoubleValue number -> write(out, 'd', Double.doubleToLongBits(number.value()));
            case TimeValue time -> write(out, 't', time.value().toEpochMilli());
            case StringValue text -> {
                byte[] utf8 = text.value().getBytes(UTF_8);
                out.writeByte('s');
                out.writeInt(utf8.length);
                out.write(utf8);
            }
            case ListValue ignored -> throw new IllegalArgumentException("arrays are not sorted");
            case ObjectValue ignored -> throw new IllegalArgumentException("objects are not sorted");
        }
    }

    private static void write(DataOutputStream out, char type, long bits) throws IOException {
        out.writeByte(type);
        out.writeLong(bits);
    }

    private static Value read(ByteBuffer bytes) {
        return switch (bytes.get()) {
            case '0' -> NullValue.NULL;
            case 'T' -> Value.of(true);
            case 'F' -> Value.of(false);
            case 'i' -> Value.of(bytes.getLong());
            case 'd' -> Value.of(Double.longBitsToDouble(bytes.getLong()));
            case 't' -> Value.of(Instant.ofEpochMilli(bytes.getLong()));
            case 's' -> {
                int length = bytes.getInt();
                ByteBuffer utf8 = bytes.slice(bytes.position(), length);
                bytes.position(bytes.position() + length);
                yield Value.of(UTF_8.decode(utf8).toString());
            }
            default -> throw new IllegalArgumentException("unknown type");
        };
    }
}

package dev.lamina.http.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.LaminaException;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Reads and writes MessagePack, limited to the values that JSON has. It also reads timestamps. We do not use the
 * MessagePack library, because it needs sun.misc.Unsafe.
 */
final class MessagePackCodec implements Codec {
    private static final byte TIMESTAMP = -1;

    @Override
    public List<String> mediaTypes() {
        return List.of("application/msgpack", "application/vnd.msgpack", "application/x-msgpack");
    }

    @Override
    public Value read(Payload payload) {
        ByteBuffer bytes = ByteBuffer.wrap(payload.bytes());
        try {
            Value value = read(bytes, 1, payload);
            if (bytes.hasRemaining()) {
                throw Payload.malformed("more follows the value");
            }
            return value;
        } catch (BufferUnderflowException cutShort) {
            throw Payload.malformed("the MessagePack is cut short");
        } catch (IllegalArgumentException | DateTimeException | ArithmeticException unfit) {
            throw Payload.malformed("a number or a time is out of range");
        }
    }

    private static Value read(ByteBuffer in, int depth, Payload payload) {
        payload.countValue();
        int type = in.get() & 0xff;
        if (type < 0x80 || type >= 0xe0) {
            return Value.of((long) (byte) type);
        }
        if (type < 0xc0) {
            return type < 0x90
                    ? object(in, type & 0x0f, depth, payload)
                    : type < 0xa0 ? list(in, type & 0x0f, depth, payload) : text(in, type & 0x1f);
        }
        return switch (type) {
            case 0xc0 -> NullValue.NULL;
            case 0xc2, 0xc3 -> Value.of(type == 0xc3);
            case 0xc7 -> time(in, unsigned(in, 1));
            case 0xca -> Value.of(Double.parseDouble(Float.toString(in.getFloat())));
            case 0xcb -> Value.of(in.getDouble());
            case 0xcc, 0xcd, 0xce, 0xcf ->
                Numbers.parse(Long.toUnsignedString(unsigned(in, 1 << (type - 0xcc))))
                        .orElseThrow();
            case 0xd0 -> Value.of((long) in.get());
            case 0xd1 -> Value.of((long) in.getShort());
            case 0xd2 -> Value.of((long) in.getInt());
            case 0xd3 -> Value.of(in.getLong());
            case 0xd6, 0xd7 -> time(in, 4L << (type - 0xd6));
            case 0xd9, 0xda, 0xdb -> text(in, unsigned(in, 1 << (type - 0xd9)));
            case 0xdc, 0xdd -> list(in, unsigned(in, 2 << (type - 0xdc)), depth, payload);
            case 0xde, 0xdf -> object(in, unsigned(in, 2 << (type - 0xde)), depth, payload);
            default -> throw foreign();
        };
    }

    private static LaminaException foreign() {
        return Payload.malformed("not valid MessagePack, or it has a value that is neither JSON nor a timestamp");
    }

    private static long unsigned(ByteBuffer in, int bytes) {
        long number = 0;
        for (int i = 0; i < bytes; i++) {
            number = (number << 8) | (in.get() & 0xff);
        }
        return number;
    }

    private static Value text(ByteBuffer in, long length) {
        if (length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        ByteBuffer utf8 = in.slice(in.position(), (int) length);
        in.position(in.position() + (int) length);
        return Value.of(Payload.utf8(utf8));
    }

    private static Value time(ByteBuffer in, long length) {
        if (in.get() != TIMESTAMP || (length != 4 && length != 8 && length != 12)) {
            throw foreign();
        }
        long first = unsigned(in, length == 8 ? 8 : 4);
        Instant instant = length == 12
                ? Instant.ofEpochSecond(in.getLong(), first)
                : Instant.ofEpochSecond(first & ((1L << 34) - 1), first >>> 34);
        return Value.of(instant).plain();
    }

    private static Value list(ByteBuffer in, long count, int depth, Payload payload) {
        payload.requireDepth(depth);
        List<Value> elements = new ArrayList<>();
        for (long i = 0; i < count; i++) {
            elements.add(read(in, depth + 1, payload));
        }
        return new ListValue(elements);
    }

    private static Value object(ByteBuffer in, long count, int depth, Payload payload) {
        payload.requireDepth(depth);
        ObjectValue.Builder members = ObjectValue.builder();
        for (long i = 0; i < count; i++) {
            if (!(read(in, depth + 1, payload) instanceof StringValue key)) {
                throw Payload.malformed("a key is not a string");
            }
            Payload.put(members, key.value(), read(in, depth + 1, payload));
        }
        return members.build();
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) throws IOException {
        // A compressing stream is slow for single bytes.
        BufferedOutputStream buffer = new BufferedOutputStream(out);
        write(value, new DataOutputStream(buffer));
        buffer.flush();
    }

    private static void write(Value value, DataOutputStream out) throws IOException {
        switch (value) {
            case NullValue ignored -> out.writeByte(0xc0);
            case BooleanValue flag -> out.writeByte(flag.value() ? 0xc3 : 0xc2);
            case IntegerValue(long number) when number >= -32 && number < 128 -> out.writeByte((int) number);
            case IntegerValue(long number)
            when number == (int) number -> {
                out.writeByte(0xd2);
                out.writeInt((int) number);
            }
            case IntegerValue(long number) -> {
                out.writeByte(0xd3);
                out.writeLong(number);
            }
            case DoubleValue number -> {
                out.writeByte(0xcb);
                out.writeDouble(number.value());
            }
            case TimeValue time -> write(time.plain(), out);
            case StringValue text -> {
                byte[] utf8 = text.value().getBytes(UTF_8);
                head(utf8.length, 0xa0, 32, 0xda, out);
                out.write(utf8);
            }
            case ListValue list -> {
                head(list.elements().size(), 0x90, 16, 0xdc, out);
                for (Value element : list.elements()) {
                    write(element, out);
                }
            }
            case ObjectValue object -> {
                head(object.members().size(), 0x80, 16, 0xde, out);
                for (Map.Entry<String, Value> member : object.members().entrySet()) {
                    write(Value.of(member.getKey()), out);
                    write(member.getValue(), out);
                }
            }
        }
    }

    /** @param wide the type code for a 16-bit size; the code for a 32-bit size is one higher */
    private static void head(int size, int narrow, int narrowSizes, int wide, DataOutputStream out) throws IOException {
        if (size < narrowSizes) {
            out.writeByte(narrow | size);
        } else if (size <= 0xffff) {
            out.writeByte(wide);
            out.writeShort(size);
        } else {
            out.writeByte(wide + 1);
            out.writeInt(size);
        }
    }
}

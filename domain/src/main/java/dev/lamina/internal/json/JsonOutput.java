package dev.lamina.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.value.JsonText;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;

/** Writes compact JSON in UTF-8 to a stream, as {@link JsonText#STANDARD} spells it. It copies a {@link CopiedObject} from its stored bytes. */
public final class JsonOutput {
    private static final int FIRST_CAPACITY = 512;
    private static final int MAX_CAPACITY = 32 * 1024;

    private final OutputStream stream;
    private byte[] buffer;
    private int size;

    private JsonOutput(OutputStream stream, int capacity) {
        this.stream = stream;
        this.buffer = new byte[capacity];
    }

    /** Writes the value, and neither flushes nor closes the stream. */
    public static void write(Value value, OutputStream stream) {
        long capacity = value instanceof ListValue list
                ? FIRST_CAPACITY + 256L * list.elements().size()
                : FIRST_CAPACITY;
        JsonOutput out = new JsonOutput(stream, (int) Math.min(capacity, MAX_CAPACITY));
        out.write(value);
        out.send(out.buffer, 0, out.size);
    }

    void write(Value value) {
        if (value instanceof ObjectValue object) {
            writeObject(object);
        } else if (value instanceof StringValue string) {
            writeString(string.value());
        } else if (value instanceof ListValue list) {
            char separator = '[';
            for (Value element : list.elements()) {
                write(separator);
                write(element);
                separator = ',';
            }
            close(separator, ']');
        } else if (value instanceof TimeValue time) {
            writeString(time.text());
        } else {
            write(value.toString().getBytes(UTF_8));
        }
    }

    private void writeObject(ObjectValue object) {
        if (object.lazyMembers() instanceof CopiedObject copied) {
            copied.writeTo(this);
            return;
        }
        char separator = '{';
        for (Map.Entry<String, Value> member : object.members().entrySet()) {
            write(separator);
            writeString(member.getKey());
            write(':');
            write(member.getValue());
            separator = ',';
        }
        close(separator, '}');
    }

    /** @param separator a comma, or the opening bracket if no element has been written, and so neither has that bracket */
    void close(char separator, char bracket) {
        if (separator != ',') {
            write(separator);
        }
        write(bracket);
    }

    void writeString(String string) {
        int length = string.length();
        int copied = 0;
        if (length + 2 <= MAX_CAPACITY) {
            makeRoom(length + 2);
            byte[] bytes = buffer;
            int start = size + 1;
            for (; copied < length && isPlainAscii(string.charAt(copied)); copied++) {
                bytes[start + copied] = (byte) string.charAt(copied);
            }
        }
        if (copied == length) {
            buffer[size] = buffer[size + length + 1] = '"';
            size += length + 2;
        } else {
            write(JsonText.STANDARD.quote(string).getBytes(UTF_8));
        }
    }

    private static boolean isPlainAscii(char unit) {
        return unit >= ' ' && unit < 0x80 && unit != '"' && unit != '\\';
    }

    void write(char ascii) {
        makeRoom(1);
        buffer[size++] = (byte) ascii;
    }

    void write(byte[] bytes) {
        write(bytes, 0, bytes.length);
    }

    void write(byte[] bytes, int start, int end) {
        int length = end - start;
        if (length > MAX_CAPACITY) {
            drain();
            send(bytes, start, length);
        } else {
            makeRoom(length);
            System.arraycopy(bytes, start, buffer, size, length);
            size += length;
        }
    }

    /** @param bytes at most {@link #MAX_CAPACITY} */
    private void makeRoom(int bytes) {
        if (size + bytes > buffer.length) {
            if (size + bytes > MAX_CAPACITY) {
                drain();
            }
            if (buffer.length < MAX_CAPACITY) {
                buffer = Arrays.copyOf(buffer, Math.min(MAX_CAPACITY, 4 * (buffer.length + bytes)));
            }
        }
    }

    private void drain() {
        send(buffer, 0, size);
        size = 0;
    }

    private void send(byte[] bytes, int start, int length) {
        try {
            stream.write(bytes, start, length);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}

package dev.lamina.http.internal.blob;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.http.codec.Payload;
import dev.lamina.http.internal.message.ContentDisposition;
import dev.lamina.internal.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Streams the first file of a {@code multipart/form-data} body. It keeps only one buffer of the file in memory. */
final class MultipartFileStream extends BulkInputStream {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int MAX_BYTES_BEFORE = 1 << 20;
    private static final Pattern FILE = Pattern.compile("(?imd)^content-disposition:(.*; *filename\\*?=.*)$");
    private static final Pattern TYPE = Pattern.compile("(?im)^content-type:(.*)$");

    private final InputStream body;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private byte[] delimiter;
    private int at;
    private int filled;
    private String type = "";
    private Optional<String> name = Optional.empty();

    /** Reads up to the file's first byte. */
    MultipartFileStream(InputStream body, String boundary) {
        byte[] between = ("\r\n--" + boundary).getBytes(UTF_8);
        this.body = body;
        this.delimiter = between;
        // The first boundary need not follow a line break, so we supply one.
        buffer[filled++] = '\r';
        buffer[filled++] = '\n';
        try {
            int left = MAX_BYTES_BEFORE;
            String headers = "";
            while (!FILE.matcher(headers).find()) {
                left -= upTo(between, left).length + between.length;
                headers = new String(upTo("\r\n\r\n".getBytes(UTF_8), BUFFER_BYTES), UTF_8);
                left -= headers.length();
            }
            Matcher named = TYPE.matcher(headers);
            type = named.find() ? named.group(1) : "";
            name = FILE.matcher(headers)
                    .results()
                    .findFirst()
                    .flatMap(found -> ContentDisposition.fileName(found.group(1)))
                    // Browsers write a quotation mark in this way, and encode nothing else that a name may hold.
                    .map(given -> given.replace("%22", "\""));
            delimiter = between;
        } catch (IOException none) {
            throw Payload.malformed("the form has no part with a filename within its first MiB");
        }
    }

    /** Returns the part's content type, or an empty string if it has none. */
    String type() {
        return type;
    }

    Optional<String> name() {
        return name;
    }

    private byte[] upTo(byte[] mark, int most) throws IOException {
        delimiter = mark;
        byte[] before = readNBytes(Math.max(1, most));
        if (before.length >= most) {
            throw new IOException("too long");
        }
        at += mark.length;
        return before;
    }

    /** The stream ends at the delimiter. A body that ends before the delimiter is reported as truncated. */
    @Override
    public int read(byte[] into, int from, int most) throws IOException {
        while (filled - at < delimiter.length) {
            System.arraycopy(buffer, at, buffer, 0, filled - at);
            filled -= at;
            at = 0;
            int read = body.read(buffer, filled, buffer.length - filled);
            if (read < 0) {
                throw new IOException("the body ends within a part");
            }
            filled += read;
        }
        int count = 0;
        while (count < most && at + count + delimiter.length <= filled && !isDelimiterAt(at + count)) {
            count++;
        }
        System.arraycopy(buffer, at, into, from, count);
        at += count;
        return count == 0 && most > 0 ? -1 : count;
    }

    private boolean isDelimiterAt(int index) {
        return buffer[index] == '\r'
                && Arrays.equals(buffer, index, index + delimiter.length, delimiter, 0, delimiter.length);
    }
}

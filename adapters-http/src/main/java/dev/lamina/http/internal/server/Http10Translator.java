package dev.lamina.http.internal.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.helidon.common.buffers.DataReader;
import io.helidon.webserver.http1.Http1Config;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Turns an HTTP/1.0 request, which nginx sends by default, into HTTP/1.1 before Helidon parses it. Helidon refuses the older
 * version, and has no setting for it. All other bytes pass unchanged.
 *
 * <p>Such a connection serves one request. Its answer is never chunked, which {@link ReplyWriter} sees to.
 */
public final class Http10Translator implements Supplier<byte[]> {
    private static final String VERSION = " HTTP/1.0";

    /** The connection is always closed, and RFC 9110 requires the other two headers to be ignored in HTTP/1.0. */
    private static final Pattern DROPPED = Pattern.compile("(?is)(connection|expect|upgrade):.*");

    /** Helidon gives each connection a thread of its own. */
    private static final ThreadLocal<Boolean> IN_USE = ThreadLocal.withInitial(() -> false);

    private final DataReader socket;
    private final Http1Config config;
    private boolean started;

    Http10Translator(DataReader socket, Http1Config config) {
        this.socket = socket;
        this.config = config;
    }

    /** Tells whether the request that this thread serves came as HTTP/1.0. */
    public static boolean isInUse() {
        return IN_USE.get();
    }

    /** Returns the next bytes of the connection. */
    @Override
    public byte[] get() {
        if (!started) {
            started = true;
            Optional<String> requestLine = peekLine(config.maxPrologueLength()).filter(line -> line.endsWith(VERSION));
            IN_USE.set(requestLine.isPresent());
            if (requestLine.isPresent()) {
                return translateHead(requestLine.get()).getBytes(ISO_8859_1);
            }
        }
        socket.ensureAvailable();
        return socket.readBytes(socket.available());
    }

    /** It stops before the empty line, or before a line that is malformed or too long, which Helidon then refuses. */
    private String translateHead(String requestLine) {
        socket.skip(requestLine.length() + 2);
        StringBuilder head = new StringBuilder(requestLine.substring(0, requestLine.length() - VERSION.length()))
                .append(" HTTP/1.1\r\nConnection: close\r\n");
        boolean hasHost = false;
        int left = config.maxHeadersSize();
        for (String line = peekLine(left).orElse("");
                !line.isEmpty();
                line = peekLine(left).orElse("")) {
            socket.skip(line.length() + 2);
            left = Math.max(0, left - line.length() - 2);
            hasHost |= line.regionMatches(true, 0, "Host:", 0, "Host:".length());
            if (!DROPPED.matcher(line).matches()) {
                head.append(line).append("\r\n");
            }
        }
        return head.append(hasHost ? "" : "Host: localhost\r\n").toString();
    }

    /** Returns the next line without its end, which stays unread. Empty when it is too long, or does not end with CR LF. */
    private Optional<String> peekLine(int longest) {
        try {
            int length = socket.findNewLine(longest);
            return length >= longest
                    ? Optional.empty()
                    : Optional.of(length == 0 ? "" : socket.getBuffer(length).readString(length, ISO_8859_1));
        } catch (DataReader.IncorrectNewLineException malformed) {
            return Optional.empty();
        }
    }
}

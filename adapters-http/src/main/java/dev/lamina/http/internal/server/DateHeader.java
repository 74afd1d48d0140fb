package dev.lamina.http.internal.server;

import io.helidon.http.Header;
import io.helidon.http.HeaderNames;
import io.helidon.http.HeaderValues;
import io.helidon.http.Headers;
import io.helidon.http.WritableHeaders;
import io.helidon.webserver.ConnectionContext;
import io.helidon.webserver.http1.Http1ConnectionListener;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Gives answers a {@code Date} in GMT, as RFC 9110 requires. Helidon's own is in the machine's time zone. */
public final class DateHeader implements Http1ConnectionListener {
    public static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);

    private record Formatted(long epochSecond, Header header) {}

    private static volatile Formatted latest = format(0);

    static Header now() {
        long second = Instant.now().getEpochSecond();
        Formatted known = latest;
        if (known.epochSecond() != second) {
            known = format(second);
            latest = known;
        }
        return known.header();
    }

    private static Formatted format(long second) {
        return new Formatted(
                second,
                HeaderValues.createCached(HeaderNames.DATE, DateHeader.FORMAT.format(Instant.ofEpochSecond(second))));
    }

    /** This covers the answers that Helidon makes by itself, such as those of CORS. */
    @Override
    public void headers(ConnectionContext context, Headers headers) {
        if (headers instanceof WritableHeaders<?> writable) {
            writable.setIfAbsent(now());
        }
    }
}

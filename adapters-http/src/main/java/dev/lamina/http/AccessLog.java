package dev.lamina.http;

import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.monitor.CompletedRequest;
import dev.lamina.http.internal.server.Http10Translator;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists the formats of an access log line. No format includes the query, a body or credentials. */
public enum AccessLog {
    /** Writes Apache's common log format, followed by the duration in milliseconds, the request id and the trace id. */
    APACHE,
    JSON;

    private static final DateTimeFormatter COMMON_TIME =
            DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);
    private static final Pattern TRACEPARENT =
            Pattern.compile("(?!ff)[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-[0-9a-f]{2}(-.*)?");

    String line(CompletedRequest completed, Instant time) {
        Optional<Matcher> trace = completed
                .headers()
                .find("traceparent")
                .map(TRACEPARENT::matcher)
                .filter(Matcher::matches);
        Optional<Value> id = Optional.ofNullable(completed.reply().headers().find(RequestHeaders.REQUEST_ID));
        long millis = TimeUnit.NANOSECONDS.toMillis(completed.nanos());
        if (this == APACHE) {
            return String.join(
                    " ",
                    completed.remoteClient().address(),
                    "- -",
                    "[" + COMMON_TIME.format(time) + "]",
                    Texts.quote(completed.method() + " " + completed.path()
                            + (Http10Translator.isInUse() ? " HTTP/1.0" : " HTTP/1.1")),
                    completed.reply().status() + " " + completed.bytes() + " " + millis,
                    id.map(Value::asString).orElse("-"),
                    trace.map(parts -> parts.group(1)).orElse("-"));
        }
        return ObjectValue.builder()
                .putAll(ObjectValue.of(
                                "time",
                                time,
                                "client",
                                completed.remoteClient().address(),
                                "method",
                                completed.method(),
                                "path",
                                completed.path(),
                                "route",
                                completed.route())
                        .members())
                .putAll(ObjectValue.of("status", completed.reply().status(), "bytes", completed.bytes(), "ms", millis)
                        .members())
                .put("request_id", id.orElse(null))
                .put("trace_id", trace.map(parts -> Value.of(parts.group(1))).orElse(null))
                .put("span_id", trace.map(parts -> Value.of(parts.group(2))).orElse(null))
                .build()
                .toString();
    }
}

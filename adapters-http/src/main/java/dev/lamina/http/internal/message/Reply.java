package dev.lamina.http.internal.message;

import dev.lamina.call.Page;
import dev.lamina.http.codec.Codec;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;

/** Holds the status, headers and body of an answer that has not been written yet. */
public record Reply(int status, ObjectValue headers, Optional<Value> body, Subject subject, Style style) {
    /** Says what the reply contains, for the steps that run after the use case. */
    public sealed interface Subject {
        record Other() implements Subject {}

        record Item(Value id) implements Subject {}
        /** @param next the path and query of the next page */
        record Listing(Page page, Optional<String> next) implements Subject {}

        record Failed() implements Subject {}
        /** Marks a body of raw bytes, which has only one format. */
        record Bytes(String type, Source source) implements Subject {}
    }

    /**
     * Writes the bytes of a body. Unless the reply has a Content-Length, it may be called twice, and must write the
     * same bytes each time.
     */
    public interface Source {
        void writeTo(OutputStream out) throws IOException;
    }
    /** Describes how the body is written. */
    public record Style(
            Shape shape,
            ContentNegotiation.Format format,
            boolean pretty,
            Optional<String> callback,
            Optional<String> coding) {
        static final Style PLAIN = new Style(
                Shape.builder().build(),
                new ContentNegotiation.Format(MediaType.JSON, Codec.standard().getFirst()),
                false,
                Optional.empty(),
                Optional.empty());

        Style format(ContentNegotiation.Format chosen) {
            return new Style(shape, chosen, pretty, callback, coding);
        }

        public Style of(Shape items) {
            return new Style(items, format, pretty, callback, coding);
        }

        public Style indented() {
            return new Style(shape, format, true, callback, coding);
        }

        public Style callback(String function) {
            return new Style(shape, format, pretty, Optional.of(function), coding);
        }

        public Style coding(String name) {
            return new Style(shape, format, pretty, callback, Optional.of(name));
        }
    }

    public static Reply empty(int status) {
        return new Reply(status, ObjectValue.EMPTY, Optional.empty(), new Subject.Other(), Style.PLAIN);
    }

    public static Reply of(int status, Value body) {
        return new Reply(status, ObjectValue.EMPTY, Optional.of(body), new Subject.Other(), Style.PLAIN);
    }

    public static Reply bytes(int status, String type, Source source) {
        return empty(status).withSubject(new Subject.Bytes(type, source));
    }

    /** Is the inverse of {@link #toValue}. */
    public static Reply from(ObjectValue value) {

        return new Reply(
                (int) value.get("status").asLong(),
                value.get("headers").asObject(),
                Optional.ofNullable(value.find("body")),
                new Subject.Other(),
                Style.PLAIN);
    }

    public ObjectValue toValue() {
        return ObjectValue.builder()
                .putAll(ObjectValue.of("status", status, "headers", headers).members())
                .put("body", body.orElse(null))
                .build();
    }

    public Reply with(String header, Object value) {
        return new Reply(status, headers.with(header, Value.of(value.toString())), body, subject, style);
    }

    public Reply varying(String header) {
        return with("Vary", headers.has("Vary") ? headers.get("Vary").asString() + ", " + header : header);
    }

    public Reply withoutBody(int otherStatus) {
        return new Reply(otherStatus, headers, Optional.empty(), subject, style);
    }

    public Reply withSubject(Subject other) {
        return new Reply(status, headers, body, other, style);
    }

    /** Returns the item's id if the reply is about one item. */
    public Optional<Value> id() {
        return subject instanceof Subject.Item item ? Optional.of(item.id()) : Optional.empty();
    }

    public Reply withStyle(Style other) {
        return new Reply(status, headers, body, subject, other);
    }
}

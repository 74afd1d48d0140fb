package dev.lamina.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.call.Options;
import dev.lamina.model.Filter;
import dev.lamina.query.text.QueryPrinter;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.net.URLEncoder;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.function.BiConsumer;

/** Writes ids and options into URLs. */
final class UrlBuilder {
    private UrlBuilder() {}

    static String encode(String text) {
        if (Texts.flaw(text).isPresent()) {
            throw new IllegalArgumentException(
                    Texts.quote(text) + " " + Texts.flaw(text).get());
        }
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    /** Encodes the first character, so that the server does not mistake the id for an alias or an action. */
    static String segment(Object id) {
        Value value = id instanceof UUID ? Value.of(id.toString()) : Value.from(id);
        String text = encode(value instanceof StringValue string ? string.value() : value.toString());
        if (text.isEmpty()) {
            throw new IllegalArgumentException("an id cannot be empty");
        }
        return "/" + (text.startsWith("%") ? text : "%%%02X".formatted((int) text.charAt(0)) + text.substring(1));
    }

    static String query(Options options) {
        StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
        BiConsumer<String, Object> add = (name, value) -> query.add(name + "=" + encode(value.toString()));
        if (!options.filter().equals(Filter.all())) {
            add.accept("filter", QueryPrinter.filter(options.filter()));
        }
        options.filterTexts().forEach(text -> add.accept("filter", text));
        if (!options.searches().isEmpty()) {
            // An item must have each word of each search, so they can be sent as one.
            add.accept("q", String.join(" ", options.searches()));
        }
        options.by().ifPresent(text -> add.accept("by", text));
        options.values().ifPresent(text -> add.accept("values", text));
        options.zone().ifPresent(name -> add.accept("zone", name));
        options.sort().ifPresent(text -> add.accept("sort", text));
        options.fields().ifPresent(text -> add.accept("fields", text));
        options.cursor().ifPresent(text -> add.accept("cursor", text));
        options.skip().ifPresent(count -> add.accept("skip", count));
        options.page().ifPresent(count -> add.accept("page", count));
        options.limit().ifPresent(count -> add.accept("limit", count));
        if (options.total()) {
            add.accept("total", 1);
        }
        return query.toString();
    }
}

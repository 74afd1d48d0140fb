package dev.lamina.query.json;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.core.TokenStreamLocation;

/** Builds one value from a parser's tokens. */
final class JsonReader {
    private static final int LONGEST_SURE_INTEGER = 18;

    private final JsonParser parser;
    private final int deepest;
    private final Runnable beforeValue;
    private final @Nullable LongConsumer onInexactNumber;

    JsonReader(JsonParser parser, int deepest) {
        this(parser, deepest, () -> {});
    }

    JsonReader(JsonParser parser, int deepest, Runnable beforeValue) {
        this(parser, deepest, beforeValue, null);
    }

    /** @param onInexactNumber if it is given, a number that would be rounded is read as a string, and it gets the line */
    JsonReader(JsonParser parser, int deepest, Runnable beforeValue, @Nullable LongConsumer onInexactNumber) {
        this.onInexactNumber = onInexactNumber;
        this.beforeValue = beforeValue;
        this.parser = parser;
        this.deepest = deepest;
    }

    /** @param shape tells where strings are to be read as instants; null for nowhere */
    Value document(@Nullable Shape shape) {
        return guarded(() -> {
            Value value = value(parser.nextToken(), 1, shape);
            if (parser.nextToken() != null) {
                throw malformed("more follows the value", parser.currentTokenLocation());
            }
            return value;
        });
    }

    @Nullable
    JsonToken next() {
        return guarded(() -> Optional.ofNullable(parser.nextToken())).orElse(null);
    }

    /** Reads the value that starts at the token, which is one of many. */
    Value element(JsonToken token) {
        int line = parser.currentTokenLocation().getLineNr();
        try {
            return guarded(() -> value(token, 1, null));
        } catch (LaminaException wrong) {
            throw wrong.failure() == Failure.MALFORMED_BODY
                    ? wrong
                    : new LaminaException(Failure.MALFORMED_BODY, "line " + line + ": " + wrong.issues());
        }
    }

    private <T> T guarded(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (JacksonException wrong) {
            if (String.valueOf(wrong.getOriginalMessage()).contains("surrogate")) {
                throw LaminaException.invalidDocument(
                        Issues.of(path(parser.streamReadContext().getParent()), "a key contains a lone surrogate"));
            }
            // Jackson's own message names its classes and settings, so we write our own.
            throw malformed(
                    "not valid JSON", Objects.requireNonNullElse(wrong.getLocation(), parser.currentLocation()));
        }
    }

    private Value value(@Nullable JsonToken token, int depth, @Nullable Shape shape) {
        if (token == null) {
            throw malformed("it is empty", parser.currentLocation());
        }
        if (token.isStructStart() && depth > deepest) {
            throw LaminaException.invalidDocument(Issues.of("", "nested " + Limit.BODY_DEPTH.refusal(deepest)));
        }
        beforeValue.run();
        return switch (token) {
            case START_OBJECT -> object(depth, shape);
            case START_ARRAY -> list(depth, shape == null ? null : shape.items());
            case VALUE_STRING -> shape == null ? Value.of(parser.getString()) : Forms.stored(shape, parser.getString());
            case VALUE_NUMBER_INT ->
                parser.getStringLength() <= LONGEST_SURE_INTEGER ? Value.of(parser.getLongValue()) : number();
            case VALUE_NUMBER_FLOAT -> number();
            case VALUE_TRUE -> Value.of(true);
            case VALUE_FALSE -> Value.of(false);
            case VALUE_NULL -> NullValue.NULL;
            default -> throw malformed("not valid JSON", parser.currentTokenLocation());
        };
    }

    private Value object(int depth, @Nullable Shape shape) {
        ObjectValue.Builder members = ObjectValue.builder();
        for (String key = parser.nextName(); key != null; key = parser.nextName()) {
            if (members.has(key)) {
                throw malformed("repeated key " + Texts.quote(key), parser.currentTokenLocation());
            }
            members.append(key, value(parser.nextToken(), depth + 1, shape == null ? null : shape.member(key)));
        }
        return members.build();
    }

    private Value list(int depth, @Nullable Shape items) {
        List<Value> elements = new ArrayList<>();
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            elements.add(value(token, depth + 1, items));
        }
        return new ListValue(elements);
    }

    private Value number() {
        if (onInexactNumber != null && !ExactNumbers.isExact(parser.getString())) {
            onInexactNumber.accept(parser.currentTokenLocation().getLineNr());
            return Value.of(parser.getString());
        }
        return Numbers.parse(parser.getString())
                .orElseThrow(() -> LaminaException.invalidDocument(
                        Issues.of(path(parser.streamReadContext()), "the number is out of range")));
    }

    private static String path(@Nullable TokenStreamContext context) {
        return context == null
                ? ""
                : context.pathAsPointer()
                        .toString()
                        .replaceFirst("^/", "")
                        .replace('/', '.')
                        .replace("~1", "/")
                        .replace("~0", "~");
    }

    private static LaminaException malformed(String why, TokenStreamLocation at) {
        return new LaminaException(
                Failure.MALFORMED_BODY,
                "Malformed body: " + why + " (line " + at.getLineNr() + ", column " + Math.max(1, at.getColumnNr())
                        + ")");
    }
}

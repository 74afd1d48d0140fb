package dev.lamina.query.rows;

import dev.lamina.error.Failure;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.LaminaException;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.shape.Untyped;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.JsonText;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Converts between values and the text of CSV cells. A leading apostrophe protects a string that would otherwise be
 * read as a formula, as empty or as null, or would lose its carriage returns. Arrays, objects, and fields that allow
 * several kinds are written as JSON.
 */
final class CellText {
    private static final Pattern NEEDS_GUARD = Pattern.compile(
            "'*+(?:|null|(?!-[0-9]++(?:\\.[0-9]++)?$)[\\s\\p{Z}\\p{Cc}]*+[=+@＝＋－＠-].*|[\\t\\n].*|.*\\r.*)",
            Pattern.DOTALL);

    private final FileOptions fileOptions;
    private final NumberParser numerals;
    private final DateParser dates;
    private final Limits limits;
    private final Runnable beforeValue;

    CellText(FileOptions fileOptions, char delimiter, Limits limits, Runnable beforeValue) {
        this.fileOptions = fileOptions;
        this.beforeValue = beforeValue;
        this.numerals = new NumberParser(fileOptions, delimiter);
        this.dates = new DateParser(fileOptions);
        this.limits = limits;
    }

    static String guarded(String text) {
        boolean isOrdinary = !text.isEmpty()
                && text.charAt(0) < 0x80
                && Character.isLetterOrDigit(text.charAt(0))
                && text.indexOf('\r') < 0
                && !text.equals("null");
        return !isOrdinary && NEEDS_GUARD.matcher(text).matches() ? "'" + text : text;
    }

    /** In a cell without the apostrophe, line ends come from the program that saved the file and are normalised. */
    static String unguarded(String cell) {
        return cell.startsWith("'") && NEEDS_GUARD.matcher(cell).matches()
                ? cell.substring(1)
                : cell.indexOf('\r') < 0 ? cell : cell.replace("\r\n", "\n").replace('\r', '\n');
    }

    /** @param shape null where it is not known */
    static String write(Value value, @Nullable Shape shape) {
        if (value instanceof IntegerValue || value instanceof DoubleValue || value instanceof BooleanValue) {
            return value.toString();
        }
        return value.plain() instanceof StringValue text
                        && (shape == null || shape.scalarKind().isPresent())
                ? guarded(text.value())
                : JsonText.STANDARD.of(value);
    }

    /** Spaces that were kept verbatim are a value only where the field takes any text. */
    boolean isEmpty(String cell, Shape shape) {
        return cell.isEmpty() || (fileOptions.isVerbatim() && cell.isBlank() && !isText(shape) && !shape.isOpen());
    }

    private static boolean isText(Shape shape) {
        return (shape.isOnly(Kind.STRING) && !shape.is(Trait.DATE) && !shape.is(Trait.DECIMAL))
                || (shape.serializer() != null && shape.is(Trait.WRITTEN_AS_TEXT));
    }

    /** @throws InvalidValueException when it could mean several things */
    Value read(String cell, Shape shape) {
        Kind kind = shape.scalarKind().orElse(null);
        boolean isText = isText(shape);
        if (shape.allows(Kind.NULL)
                && ((isText || kind == null) ? cell.equals("null") : cell.equalsIgnoreCase("null"))) {
            return NullValue.NULL;
        }
        if (kind == null) {
            return compound(cell, shape);
        }
        String text = fileOptions.text(cell);
        if (isText) {
            return Value.of(text);
        }
        String word = text.replace('\u00a0', ' ').replace('\u202f', ' ').strip();
        return switch (kind) {
            case NUMBER ->
                numerals.read(word, !shape.is(Trait.FRACTIONAL))
                        .flatMap(Numbers::parse)
                        .orElse(Value.of(text));
            case TIME -> Value.of(dates.time(word));
            case STRING ->
                Value.of(
                        shape.is(Trait.DATE)
                                ? dates.day(word)
                                : numerals.read(word, false).orElse(text));
            default ->
                switch (word) {
                    case "t", "T", "y", "Y" -> Value.of(true);
                    case "f", "F", "n", "N" -> Value.of(false);
                    default -> Untyped.scalar(shape, word);
                };
        };
    }

    /** People also write a list of scalars with commas, semicolons or bars. */
    private Value compound(String cell, Shape shape) {
        Shape items = shape.items();
        if (shape.isOnly(Kind.LIST) && items != null && items.scalarKind().isPresent() && !cell.startsWith("[")) {
            String separator = cell.contains(";") ? ";" : cell.contains("|") ? "\\|" : ",";
            return new ListValue(Pattern.compile(separator)
                    .splitAsStream(cell)
                    .map(part -> fileOptions.isVerbatim() ? part : part.strip())
                    .filter(part -> !isEmpty(part, items))
                    .map(part -> {
                        beforeValue.run();
                        return read(part, items);
                    })
                    .toList());
        }
        try {
            return Json.read(cell, limits.of(Limit.BODY_DEPTH), beforeValue);
        } catch (LaminaException notJson) {
            if (notJson.failure() != Failure.MALFORMED_BODY && notJson.failure() != Failure.INVALID_DOCUMENT) {
                throw notJson;
            }
            if (!shape.allows(Kind.STRING) && !shape.allows(Kind.TIME)) {
                throw new InvalidValueException("not JSON");
            }
            return Value.of(fileOptions.text(cell));
        }
    }
}

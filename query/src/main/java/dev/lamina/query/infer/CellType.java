package dev.lamina.query.infer;

import dev.lamina.query.rows.FileOptions;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Infers the type of a CSV column. One cell that is not of a type makes the whole column text. */
final class CellType implements ObservedType {
    /** These often mean that a value is missing, but NA is also Namibia, so only the user can tell. */
    private static final Pattern USUAL_MARK = Pattern.compile("(?i)#?n/?a|nan|null|none|-|\\?");

    private static final int LONGEST_MARK = 4;

    private final FileOptions fileOptions;
    private final NumberCells numbers;
    private final DateCells dates;
    private boolean hasValues;
    private boolean areBooleans = true;
    private boolean hasNulls;
    private boolean hasWordNull;
    private @Nullable String mark;
    private int longest;

    CellType(FileOptions fileOptions, char delimiter) {
        this.fileOptions = fileOptions;
        this.numbers = new NumberCells(fileOptions, delimiter);
        this.dates = new DateCells(fileOptions, false);
    }

    void addNull() {
        hasNulls = true;
    }

    void add(String text) {
        longest = Math.max(longest, Texts.bytes(text));
        if (text.length() <= LONGEST_MARK && USUAL_MARK.matcher(text).matches()) {
            mark = mark == null ? text : mark;
            hasWordNull |= text.equals("null");
            return;
        }
        hasValues = true;
        areBooleans = areBooleans && (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"));
        numbers.add(text);
        dates.add(text);
    }

    @Override
    public ObjectValue schema() {
        ObjectValue schema = typeWithoutMarks().filter(any -> mark == null).orElse(ObjectValue.of("type", "string"));
        // A nullable field would read the word "null" as null.
        return hasNulls && !hasWordNull ? schema.with("nullable", true) : schema;
    }

    private Optional<ObjectValue> typeWithoutMarks() {
        if (!hasValues) {
            return Optional.empty();
        }
        Optional<String> name = areBooleans ? Optional.of("boolean") : numbers.type();
        return name.map(type -> ObjectValue.of("type", type)).or(dates::schema);
    }

    @Override
    public int longest() {
        return longest;
    }

    @Override
    public Optional<String> advice() {
        if (mark != null && typeWithoutMarks().isPresent()) {
            return Optional.of("it has " + Texts.quote(mark) + ". If that marks a missing value, give "
                    + fileOptions.hint("null", "'" + mark + "'") + ".");
        }
        return numbers.advice().or(dates::advice);
    }
}

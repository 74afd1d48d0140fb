package dev.lamina.query.sql;

import dev.lamina.query.json.Json;
import dev.lamina.query.json.StoredJson;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.JsonText;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Converts between a field and a SQLite column. The column has no strict type, so the field's type decides. The raw
 * form is the value as JSON, as tags and composite ids contain it.
 */
final class SqliteField extends ColumnField {
    private static final String MILLISECOND_FORMAT = "'%Y-%m-%dT%H:%M:%fZ'";

    /**
     * This is the raw form of a stored value that cannot be read as the field's time or boolean. It is compared as
     * NULL.
     */
    private static final String UNREADABLE = "\"\"";

    private static final Pattern FINER_THAN_MILLIS = Pattern.compile("\\.\\d{9}Z");
    private static final String INFINITY = "9e999";

    private final boolean holdsJson;
    private final boolean isTime;
    private final boolean isBoolean;
    private final boolean isDay;

    /** Null until the column has had a value to learn it from. */
    private volatile @Nullable SqliteStyle style;

    /** @param isKey a date in a key is left as it is stored, so that no two ids become one */
    SqliteField(String name, Shape shape, Column column, boolean isKey) {
        super(name, shape, column);
        this.holdsJson = shape.scalarKind().isEmpty();
        this.isTime = shape.isOnly(Kind.TIME);
        this.isBoolean = shape.isOnly(Kind.BOOLEAN);
        this.isDay = !isKey && shape.isOnly(Kind.STRING) && shape.is(Trait.DATE);
    }

    @Override
    public boolean needsSample() {
        return style == null && (isTime || isBoolean || isDay);
    }

    @Override
    public void learn(List<Value> sample) {
        (isBoolean ? SqliteStyle.ofBooleans(sample) : SqliteStyle.ofTimes(sample)).ifPresent(found -> style = found);
    }

    @Override
    public boolean fits() {
        return true;
    }

    /** An empty blob stands for a value that cannot be read. */
    @Override
    String selected(String qualifier) {
        String own = qualifier + Column.quote(column.name());
        return isTime || isBoolean
                ? "coalesce(" + normalised(own) + ", iif(" + own + " NOTNULL, x'', NULL))"
                : normalised(own);
    }

    /**
     * Returns the column's value in a normalised form. A column of plain dates is left as it is, so that its index can
     * be used.
     */
    private String normalised(String own) {
        if (isTime) {
            // SQLite's own function is the faster, and reads most texts.
            return "coalesce(iif(" + own + " GLOB '????-??-*', strftime(" + MILLISECOND_FORMAT + ", " + own
                    + "), NULL), " + time(own, 3) + ")";
        }
        if (isBoolean) {
            IntFunction<String> words = index -> SqliteStyle.BOOLEAN_WORDS.stream()
                    .map(pair -> "'" + pair.get(index) + "'")
                    .collect(Collectors.joining(", ", "lower(" + own + ") IN (", ")"));
            return "(CASE WHEN typeof(" + own + ") IN ('integer', 'real') THEN " + own + " <> 0 WHEN " + words.apply(0)
                    + " THEN 1 WHEN " + words.apply(1) + " THEN 0 END)";
        }
        return isDay && !(style instanceof SqliteStyle.Days) ? "coalesce(" + time(own, 0) + ", " + own + ")" : own;
    }

    private String time(String own, int digits) {
        return SqliteTimes.FUNCTION + "(" + own + ", '" + unit().map(Enum::name).orElse("") + "', " + digits + ")";
    }

    private Optional<SqliteTimes.Unit> unit() {
        return style instanceof SqliteStyle.TimeNumber number ? Optional.of(number.unit()) : Optional.empty();
    }

    @Override
    public String raw(Object selected) {
        if (selected instanceof Double number && number.isInfinite()) {
            return number > 0 ? INFINITY : "-" + INFINITY;
        }
        return JsonText.DIGESTED.of(
                selected instanceof byte[] bytes
                        ? Value.of(Base64.getEncoder().encodeToString(bytes))
                        : Value.from(selected));
    }

    @Override
    boolean isComparedAsNull(String raw) {
        return (isTime || isBoolean) && raw.equals(UNREADABLE);
    }

    @Override
    Optional<String> raw(Value value) {
        return Optional.of(
                value instanceof BooleanValue flag && !holdsJson
                        ? (flag.value() ? "1" : "0")
                        : (holdsJson ? Value.of(JsonText.STANDARD.of(value)) : value).toString());
    }

    @Override
    @Nullable
    Value shown(String raw) {
        if (raw.endsWith(INFINITY) || isComparedAsNull(raw)) {
            return null;
        }
        Value value = Json.read(raw);
        if (holdsJson) {
            return value instanceof StringValue text ? Forms.stored(shape, StoredJson.foreign(text.value())) : value;
        }
        if (value instanceof IntegerValue integer && isBoolean) {
            return Value.of(integer.value() != 0);
        }
        if (isTime) {
            return TimeValue.fromText(value.asString()).orElse(null);
        }
        return value.kind() == Kind.NUMBER && shape.isOnly(Kind.STRING)
                ? Value.of(
                        shape.is(Trait.DECIMAL)
                                ? Numbers.decimal(value).stripTrailingZeros().toPlainString()
                                : value.toString())
                : Forms.stored(shape, value);
    }

    @Override
    public Optional<String> fault(Value value) {
        boolean readsBack = !isTime
                || !(value instanceof TimeValue time)
                || SqliteTimes.read(inItsStyle(value), unit()).equals(Optional.of(time.value()));
        return readsBack
                ? Optional.empty()
                : Optional.of("cannot be stored as the kind of number that its column holds");
    }

    @Override
    String compared() {
        return normalised(qualified);
    }

    @Override
    String comparedWith(String raw) {
        return isTime && FINER_THAN_MILLIS.matcher(raw).find() ? time(qualified, 9) : compared();
    }

    @Override
    String operand(String raw, List<Object> parameters) {
        if (raw.endsWith(INFINITY)) {
            return raw.startsWith("-") ? "-" + INFINITY : INFINITY;
        }
        Value value = Json.read(raw);
        parameters.add(
                value instanceof StringValue text
                        ? text.value()
                        : value instanceof IntegerValue integer
                                ? integer.value()
                                : value instanceof DoubleValue number ? (Object) number.value() : raw);
        return "?";
    }

    /** The first test may use the column's index; the second holds also where its collation ignores case. */
    @Override
    String equalsAny(List<String> raws, List<Object> parameters) {
        Function<String, String> test = left -> {
            if (raws.size() == 1) {
                return left + " = " + operand(raws.getFirst(), parameters);
            }
            parameters.add("[" + String.join(",", raws) + "]");
            return left + " IN (SELECT +value FROM json_each(?))";
        };
        return shape.isOnly(Kind.STRING)
                ? "(" + test.apply(compared()) + " AND " + test.apply(compared() + " COLLATE BINARY") + ")"
                : test.apply(compared());
    }

    @Override
    String text() {
        return "CAST(" + (isDay ? compared() : qualified) + " AS TEXT)";
    }

    @Override
    String written(Value value, List<Object> parameters) {
        return operand(raw(inItsStyle(value)).orElseThrow(), parameters);
    }

    /** With nothing to learn from, a time is written as SQLite's own functions would, or as seconds into a column of integers. */
    private Value inItsStyle(Value value) {
        SqliteStyle known = style;
        if (isTime && value instanceof TimeValue) {
            SqliteStyle standard = column.family() == Column.Family.INTEGER
                    ? new SqliteStyle.TimeNumber(SqliteTimes.Unit.SECONDS)
                    : SqliteStyle.DEFAULT_TIME;
            // A style without the time of day would lose it.
            return (known == null || known instanceof SqliteStyle.Days ? standard : known).write(value);
        }
        if (known != null && isDay && value instanceof StringValue day) {
            return TimeValue.fromText(day.value() + "T00:00:00.000Z")
                    .map(known::write)
                    .orElse(value);
        }
        return known != null && value instanceof BooleanValue ? known.write(value) : value;
    }

    @Override
    String defaultExpression() {
        return "(" + column.standard().orElse("NULL") + ")";
    }

    @Override
    Optional<String> json() {
        return holdsJson
                ? Optional.of("(CASE WHEN json_valid(" + qualified + ") THEN " + qualified + " WHEN typeof(" + qualified
                        + ") = 'text' THEN json_quote(" + qualified + ") END)")
                : Optional.empty();
    }

    @Override
    String keyPart(String raw) {
        return raw.startsWith("\"") ? Json.read(raw).asString() : raw;
    }

    @Override
    Optional<String> fromKeyPart(String part) {
        boolean isText = shape.isOnly(Kind.STRING) || shape.isOnly(Kind.TIME);
        return (isText ? Optional.<Value>of(Value.of(part)) : Numbers.parse(part)).map(Value::toString);
    }
}

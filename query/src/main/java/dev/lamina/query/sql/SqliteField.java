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
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A SQLite column. It has no strict type, so the field decides. Its raw form is its value in JSON, as tags and composite ids have it. */
final class SqliteField extends ColumnField {
    private final boolean holdsJson;

    SqliteField(String name, Shape shape, Column column) {
        super(name, shape, column);
        this.holdsJson = shape.scalarKind().isEmpty();
    }

    @Override
    public boolean fits() {
        return true;
    }

    /** A time may be text in several spellings, or a number. */
    @Override
    String selected(String qualifier) {
        String own = qualifier + Column.quote(column.name());
        return shape.isOnly(Kind.TIME) ? "strftime('%Y-%m-%dT%H:%M:%fZ', " + own + ", 'auto')" : own;
    }

    @Override
    public String raw(Object selected) {
        return JsonText.DIGESTED.of(
                selected instanceof byte[] bytes
                        ? Value.of(Base64.getEncoder().encodeToString(bytes))
                        : selected instanceof Double number && !Double.isFinite(number)
                                ? NullValue.NULL
                                : Value.from(selected));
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
        Value value = Json.read(raw);
        if (holdsJson) {
            return value instanceof StringValue text ? Forms.stored(shape, StoredJson.foreign(text.value())) : value;
        }
        if (value instanceof IntegerValue integer && shape.isOnly(Kind.BOOLEAN)) {
            return Value.of(integer.value() != 0);
        }
        return value instanceof NullValue
                ? null
                : value.kind() == Kind.NUMBER && shape.isOnly(Kind.STRING)
                        ? Value.of(
                                shape.is(Trait.DECIMAL)
                                        ? Numbers.decimal(value)
                                                .stripTrailingZeros()
                                                .toPlainString()
                                        : value.toString())
                        : Forms.stored(shape, value);
    }

    @Override
    public Optional<String> fault(Value value) {
        return Optional.empty();
    }

    @Override
    String compared() {
        return selected("t.");
    }

    @Override
    String operand(String raw, List<Object> parameters) {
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
        return "CAST(" + qualified + " AS TEXT)";
    }

    /** A time is written as SQLite's own functions would, or as seconds into a column of integers. */
    @Override
    String written(Value value, List<Object> parameters) {
        Value stored = value instanceof TimeValue time && !holdsJson
                ? (column.family() == Column.Family.INTEGER
                        ? Value.of(time.value().toEpochMilli() / 1000.0)
                        : Value.of(time.text().replace('T', ' ').replaceFirst("(\\.000)?Z$", "")))
                : value;
        return operand(raw(stored).orElseThrow(), parameters);
    }

    @Override
    String standard() {
        return "(" + column.standard().orElse("NULL") + ")";
    }

    @Override
    Optional<String> json() {
        return holdsJson
                ? Optional.of("(CASE WHEN json_valid(" + qualified + ") THEN " + qualified + " END)")
                : Optional.empty();
    }

    @Override
    String keyPart(String raw) {
        return Json.read(raw) instanceof StringValue text ? text.value() : raw;
    }

    @Override
    Optional<String> fromKeyPart(String part) {
        boolean isText = shape.isOnly(Kind.STRING) || shape.isOnly(Kind.TIME);
        return (isText ? Optional.<Value>of(Value.of(part)) : Numbers.parse(part)).map(Value::toString);
    }
}

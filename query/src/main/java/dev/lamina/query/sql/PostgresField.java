package dev.lamina.query.sql;

import dev.lamina.query.json.StoredJson;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Converts between a field and a PostgreSQL column. The raw form is the column's text in a session whose zone is UTC.
 */
final class PostgresField extends ColumnField {
    private static final Pattern DECIMAL = Pattern.compile("-?[0-9]{1,1000}(\\.[0-9]{1,1000})?");
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern TIME =
            Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)[ T](\\d\\d:\\d\\d:\\d\\d)(?:\\.(\\d{1,9}))?(?:\\+00|Z)?");

    /** Types beyond the families that have an order of their own. Any other, such as xml, is compared as its text. */
    private static final Pattern ORDERED = Pattern.compile(
            "time with(out)? time zone|interval|inet|cidr|macaddr8?|ltree|\\w*range|\"bit\"|bit varying");

    /** The cast of an inet to text adds this to a single address. The database itself shows none. */
    private static final Pattern FULL_MASK = Pattern.compile("^([0-9.]+)/32$|/128$");

    private final Column.Family family;
    private final boolean isComparedAsText;

    PostgresField(String name, Shape shape, Column column) {
        super(name, shape, column);
        this.family = column.family();
        this.isComparedAsText =
                family == Column.Family.OTHER && !ORDERED.matcher(column.type()).matches();
    }

    @Override
    public boolean fits() {
        return switch (family) {
            case JSON -> true;
            case ARRAY -> shape.isOnly(Kind.LIST);
            case INTEGER, DECIMAL, FLOAT -> shape.isOnly(Kind.NUMBER) || shape.isOnly(Kind.STRING);
            case BOOLEAN -> shape.isOnly(Kind.BOOLEAN);
            case TIME -> shape.isOnly(Kind.TIME) || shape.isOnly(Kind.STRING);
            case TEXT, LOOSE_TEXT, DATE, UUID, ENUM, OTHER -> shape.isOnly(Kind.STRING);
        };
    }

    @Override
    String selected(String qualifier) {
        String own = qualifier + Column.quote(column.name());
        return (family == Column.Family.ARRAY ? array(own) : isMoney() ? own + "::numeric" : own) + "::text";
    }

    /** Selects an array as text if its elements are shown as strings, so that exact numbers keep their digits. */
    private String array(String own) {
        return "to_jsonb(" + own
                + (Forms.orAny(shape.items()).isOnly(Kind.STRING)
                                && !column.type().equals("inet[]")
                        ? "::text[])"
                        : ")");
    }

    private boolean isInet() {
        return column.type().equals("inet");
    }

    @Override
    public boolean mayRefuseOperand() {
        return family == Column.Family.OTHER && !isComparedAsText;
    }

    private boolean isMoney() {
        return column.type().equals("money");
    }

    @Override
    public String raw(Object selected) {
        return selected.toString();
    }

    @Override
    Optional<String> raw(Value value) {
        if (family == Column.Family.TIME && value instanceof TimeValue time) {
            return Optional.of(time.text()).filter(text -> !text.startsWith("0000"));
        }
        if (family == Column.Family.INTEGER && value instanceof IntegerValue) {
            return Optional.of(value.toString());
        }
        if (value.kind() == Kind.NUMBER
                && (family == Column.Family.DECIMAL || column.type().equals("double precision"))) {
            String text = value.toString();
            return Optional.of(
                    text.indexOf('e') < 0 && Math.abs(value.asDouble()) < 0x1p63
                            ? text
                            : Numbers.decimal(value).toPlainString());
        }
        return switch (family) {
            case JSON -> Optional.of(value.toString());
            case ARRAY -> Optional.of(literal(value));
            default ->
                fromKeyPart(value.kind() == Kind.NUMBER ? Numbers.decimal(value).toPlainString() : plainText(value));
        };
    }

    private static String plainText(Value value) {
        return value.plain() instanceof StringValue text ? text.value() : value.toString();
    }

    private String literal(Value value) {
        if (value instanceof ListValue list) {
            return list.elements().stream().map(this::literal).collect(Collectors.joining(",", "{", "}"));
        }
        String text = column.element() == Column.Family.JSON ? value.toString() : plainText(value);
        return value instanceof NullValue
                ? "NULL"
                : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    @Override
    @Nullable
    Value shown(String raw) {
        if (family == Column.Family.JSON || family == Column.Family.ARRAY) {
            return Forms.stored(shape, StoredJson.foreign(raw));
        }
        if (isInet()) {
            return Value.of(FULL_MASK.matcher(raw).replaceFirst("$1"));
        }
        if (shape.isOnly(Kind.TIME)) {
            return instant(raw).map(Value::of).orElse(null);
        }
        return shape.isOnly(Kind.NUMBER)
                ? Numbers.parse(raw).orElse(null)
                : shape.isOnly(Kind.BOOLEAN) ? Value.of(raw.equals("true")) : Value.of(raw);
    }

    /** Tells whether each operand of this one's type is valid, and is its own raw form. */
    boolean takesEveryValueLike(Value operand) {
        return (family == Column.Family.TEXT && operand instanceof StringValue && !shape.is(Trait.DATE))
                || (family == Column.Family.INTEGER && operand instanceof IntegerValue);
    }

    /** Follows {@link #shown}. A {@code json} column may repeat a key, which {@code jsonb} may not. */
    RowEncoder.Conversion conversion() {
        if (isInet() || (family == Column.Family.JSON && !column.type().equals("jsonb"))) {
            return RowEncoder.Conversion.UNSUPPORTED;
        }
        if (json().isPresent() || shape.isOnly(Kind.NUMBER) || shape.isOnly(Kind.BOOLEAN)) {
            return RowEncoder.Conversion.NONE;
        }
        return shape.isOnly(Kind.TIME) ? RowEncoder.Conversion.INSTANT : RowEncoder.Conversion.QUOTE;
    }

    private static Optional<Instant> instant(String raw) {
        Matcher parts = TIME.matcher(raw);
        if (!parts.matches() || raw.startsWith("0000")) {
            return Optional.empty();
        }
        String fraction = Objects.requireNonNullElse(parts.group(3), "") + "000";
        return TimeValue.fromText(parts.group(1) + "T" + parts.group(2) + "." + fraction.substring(0, 3) + "Z")
                .map(TimeValue::value);
    }

    @Override
    String keyPart(String raw) {
        return raw;
    }

    /** Accepts only text that the column's cast cannot fail on. */
    @Override
    Optional<String> fromKeyPart(String text) {
        boolean valid = switch (family) {
            case INTEGER -> Numbers.spelled(Value.of(text)) instanceof IntegerValue;
            case DECIMAL -> DECIMAL.matcher(text).matches();
            case FLOAT -> DECIMAL.matcher(text).matches() && isInFloatRange(new BigDecimal(text));
            case BOOLEAN -> text.equals("true") || text.equals("false");
            case DATE -> instant(text + " 00:00:00").isPresent();
            case TIME -> instant(text).isPresent();
            case UUID -> UUID.matcher(text).matches();
            case ENUM -> column.labels().contains(text);
            case TEXT, LOOSE_TEXT, OTHER, JSON, ARRAY -> true;
        };
        return valid ? Optional.of(text) : Optional.empty();
    }

    private boolean isInFloatRange(BigDecimal number) {
        double rounded = column.type().equals("real") ? number.floatValue() : number.doubleValue();
        return Double.isFinite(rounded) && (rounded != 0 || number.signum() == 0);
    }

    @Override
    public Optional<String> fault(Value value) {
        String raw = raw(value).orElse(null);
        int size = column.size();
        if (raw == null) {
            return Optional.of(
                    family == Column.Family.ENUM
                            ? "not one of " + Value.from(column.labels())
                            : "not a valid " + column.type());
        }
        if (size == 0) {
            return Optional.empty();
        }
        return Optional.ofNullable(
                switch (family) {
                    case TEXT, LOOSE_TEXT ->
                        raw.codePointCount(0, raw.length()) > size ? "is longer than " + size : null;
                    case INTEGER ->
                        BigInteger.valueOf(Long.parseLong(raw)).bitLength() >= size
                                ? "not an integer of " + size + " bits"
                                : null;
                    case DECIMAL -> digitsFault(new BigDecimal(raw).stripTrailingZeros());
                    default -> null;
                });
    }

    private @Nullable String digitsFault(BigDecimal number) {
        int whole = column.size() - column.scale();
        return number.scale() > column.scale()
                ? "has more than " + column.scale() + " digits after the point"
                : number.signum() != 0 && number.precision() - number.scale() > whole
                        ? "has more than " + whole + " digits before the point"
                        : null;
    }

    @Override
    String compared() {
        return isComparedAsText ? text() : isMoney() ? qualified + "::numeric" : qualified;
    }

    @Override
    String operand(String raw, List<Object> parameters) {
        parameters.add(raw);
        return "CAST(? AS " + operandType() + ")";
    }

    private String operandType() {
        return switch (family) {
            case INTEGER -> "bigint";
            case DECIMAL -> "numeric";
            case TEXT -> "text";
            default -> isComparedAsText ? "text" : column.type();
        };
    }

    @Override
    String equalsAny(List<String> raws, List<Object> parameters) {
        String test = raws.size() == 1
                ? compared() + " = " + operand(raws.getFirst(), parameters)
                : compared() + " = ANY (CAST(" + texts(raws, parameters) + " AS " + operandType() + "[]))";
        return family == Column.Family.LOOSE_TEXT
                ? "(" + test + " AND " + text() + " = ANY (" + texts(raws, parameters) + "))"
                : test;
    }

    private static String texts(List<String> raws, List<Object> parameters) {
        parameters.add(raws.toArray(String[]::new));
        return "?::text[]";
    }

    @Override
    String text() {
        return "(" + (isInet() ? "abbrev(" + qualified + ")" : selected("t.")) + " COLLATE \"C\")";
    }

    @Override
    String written(Value value, List<Object> parameters) {
        parameters.add(raw(value).orElseThrow());
        return cast("?");
    }

    String cast(String text) {
        return "CAST(" + text + (isMoney() ? "::numeric" : "") + " AS " + column.type() + ")";
    }

    @Override
    String defaultExpression() {
        return "DEFAULT";
    }

    @Override
    Optional<String> json() {
        return family == Column.Family.JSON
                ? Optional.of(qualified + "::jsonb")
                : family == Column.Family.ARRAY ? Optional.of(array(qualified)) : Optional.empty();
    }

    @Override
    Optional<String> lastShownAs(Value value) {
        return raw(value).map(first -> value instanceof TimeValue ? first.replace("Z", "999Z") : first);
    }
}

package dev.lamina.query.sql;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Layout;
import dev.lamina.value.JsonText;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Maps a document's fields to the columns of an existing table. A composite id is its fields' texts with commas between.
 *
 * @param exact operands other than the id are raw forms
 */
public record TableRowMapping(Dialect dialect, Map<String, ColumnField> fields, List<ColumnField> key, boolean exact)
        implements RowMapping {
    private static final Pattern MONTH_OR_YEAR = Pattern.compile("\\d{4}(-0[1-9]|-1[0-2])?");
    private static final Shape TEXT = Shape.builder().kinds(Set.of(Kind.STRING)).build();

    /** @param columns gives a field's column, by the column's name */
    public static TableRowMapping of(Dialect dialect, Layout layout, BiFunction<String, String, Column> columns) {
        List<String> key = layout.table().orElseThrow().key();
        Map<String, ColumnField> fields = new LinkedHashMap<>();
        layout.shape().fields().forEach((name, shape) -> {
            if (shape.computation() == null && (key.isEmpty() || !name.equals("id"))) {
                Column column = columns.apply(name, shape.column().orElse(name));
                fields.put(name, dialect.field(name, shape, column, name.equals("id") || key.contains(name)));
            }
        });
        return new TableRowMapping(
                dialect,
                fields,
                (key.isEmpty() ? List.of("id") : key)
                        .stream().map(name -> requireNonNull(fields.get(name))).toList(),
                false);
    }

    /**
     * Tells whether a field is a read-only reference in the id's column. An id cannot be a reference, so that is how a
     * primary key that is also a foreign key is served.
     */
    public static boolean repeatsId(Shape root, String name) {
        Shape field = Forms.orAny(root.member(name));
        return field.reference() != null
                && field.is(Trait.READ_ONLY)
                && field.column()
                        .orElse(name)
                        .equals(Forms.orAny(root.member("id")).column().orElse("id"));
    }

    TableRowMapping asExact() {
        return new TableRowMapping(dialect, fields, key, true);
    }

    public List<String> keyColumns() {
        return key.stream().map(field -> field.column.name()).toList();
    }

    /** Tells whether only the database can tell if an operand for this top-level field is valid. */
    public boolean mayRefuseOperand(String name) {
        return (name.equals("id") ? key.stream() : Stream.ofNullable(fields.get(name)))
                .anyMatch(ColumnField::mayRefuseOperand);
    }

    /** Returns the parameter for an operand, if its column takes every value of that kind with the same SQL. Otherwise it returns null. */
    @Nullable
    Object parameter(FieldPath path, Value operand) {
        return fields.get(path.toString()) instanceof PostgresField field && field.takesEveryValueLike(operand)
                ? field.raw(operand).orElse(null)
                : null;
    }

    /** Returns the select list with one column for each field, in the fields' order. */
    String selectList(String qualifier) {
        return fields.values().stream().map(field -> field.selected(qualifier)).collect(Collectors.joining(", "));
    }

    private boolean isComposite(String name) {
        return name.equals("id") && !fields.containsKey(name);
    }

    @Override
    public ValueExpression field(String name) {
        ValueExpression absent = dialect.document("NULL");
        if (isComposite(name)) {
            return new KeyExpression(name, key, this::keyOf, this::keyOf, false, absent);
        }
        ColumnField field = fields.get(name);
        if (field == null || field.json().isPresent()) {
            return field == null ? absent : dialect.document(field.json().get());
        }
        boolean isRaw = exact && !name.equals("id");
        Function<Value, Optional<List<String>>> first =
                value -> (isRaw ? Optional.of(value.asString()) : field.raw(dayBound(field, value, 0))).map(List::of);
        return new KeyExpression(
                name,
                List.of(field),
                first,
                isRaw
                        ? first
                        : value -> field.lastShownAs(dayBound(field, value, -1)).map(List::of),
                field.shape.allows(Kind.NULL),
                absent);
    }

    /** A month or a year lies between its first day and the day before, as its text does. Other operands stay as they are. */
    private static Value dayBound(ColumnField field, Value operand, int daysLater) {
        return field.shape.is(Trait.DATE)
                        && operand instanceof StringValue text
                        && MONTH_OR_YEAR.matcher(text.value()).matches()
                ? Value.of(LocalDate.parse((text.value() + "-01-01").substring(0, 10))
                        .plusDays(daysLater)
                        .toString())
                : operand;
    }

    @Override
    public Shape shape(String name) {
        ColumnField field = fields.get(name);
        return field == null || (exact && !name.equals("id") && field.json().isEmpty()) ? TEXT : field.shape;
    }

    @Override
    public Optional<UnaryOperator<Value>> containment(FieldPath path) {
        return Optional.empty();
    }

    String order(List<SortKey> keys, Shape root) {
        StringJoiner order = new StringJoiner(", ");
        for (SortKey sort : keys) {
            List<String> path = sort.path().keys();
            ValueExpression cell = field(path.getFirst());
            if (cell instanceof KeyExpression keyed) {
                // Without a NULLS clause, an ordinary index can provide the order.
                keyed.fields()
                        .forEach(field -> order.add(field.compared()
                                + dialect.direction(
                                        sort.descending(), field.column.nullable() && !key.contains(field))));
            } else {
                for (String member : path.subList(1, path.size())) {
                    cell = cell.member(member);
                }
                order.add(cell.scalar(root.scalarKind(sort.path()).orElseThrow())
                        + dialect.direction(sort.descending(), true));
            }
        }
        return order.toString();
    }

    private Optional<List<String>> keyOf(Value id) {
        String[] parts = id.asString().split(",", -1);
        if (parts.length != key.size()) {
            return Optional.empty();
        }
        List<String> raws = IntStream.range(0, parts.length)
                .mapToObj(
                        i -> key.get(i).fromKeyPart(parts[i].replace("~1", ",").replace("~0", "~")))
                .flatMap(Optional::stream)
                .toList();
        return raws.size() == parts.length ? Optional.of(raws) : Optional.empty();
    }

    /** Returns the values that a composite id gives its fields. Empty when it is none. */
    public Optional<ObjectValue> fieldsOf(Value id) {
        return keyOf(id).map(raws -> {
            ObjectValue.Builder values = ObjectValue.builder();
            IntStream.range(0, raws.size())
                    .forEach(i -> values.put(key.get(i).name, key.get(i).shown(raws.get(i))));
            return values.build();
        });
    }

    /** @param raws by field, without those that are NULL */
    public ObjectValue document(Map<String, String> raws) {
        ObjectValue.Builder document = ObjectValue.builder();
        if (isComposite("id")) {
            document.put(
                    "id",
                    Value.of(key.stream()
                            .map(field -> field.keyPart(requireNonNull(raws.get(field.name)))
                                    .replace("~", "~0")
                                    .replace(",", "~1"))
                            .collect(Collectors.joining(","))));
        }
        fields.forEach((name, field) -> {
            String raw = raws.get(name);
            Value value = raw == null ? null : field.shown(raw);
            document.put(name, value == null && field.shape.allows(Kind.NULL) ? NullValue.NULL : value);
        });
        return document.build();
    }

    /** @param secret is mixed in, so that a caller cannot use a tag to test guesses at a hidden field */
    public static String tag(String secret, Map<String, String> raws) {
        return Texts.digest(secret + JsonText.DIGESTED.of(Value.from(raws)));
    }

    /**
     * Returns a cursor's position with raw forms in place of the values that a document shows, so that no nearby row is
     * skipped or repeated.
     *
     * @param last the current raw forms of the row that the position was taken from; empty if the row is gone
     */
    public List<Value> exactPosition(Query query, Map<String, String> last) {
        List<Value> position = new ArrayList<>();
        for (SortKey sort : query.order()) {
            Value shown = query.after().get(position.size());
            ColumnField field = sort.path().equals(FieldPath.ID)
                    ? null
                    : fields.get(sort.path().keys().getFirst());
            if (field == null || field.json().isPresent()) {
                position.add(shown);
            } else {
                position.add(Optional.ofNullable(last.get(field.name))
                        .filter(raw -> !field.isComparedAsNull(raw))
                        .filter(raw -> shown.equals(Objects.requireNonNullElse(field.shown(raw), NullValue.NULL))
                                || !isOfKind(field, field.shown(raw)))
                        .or(() -> shown instanceof NullValue
                                ? Optional.empty()
                                : Optional.of((sort.descending() ? field.lastShownAs(shown) : field.raw(shown))
                                        .orElseThrow(() -> LaminaException.invalidParameters(
                                                Issues.of("cursor", "not a cursor that a list gave")))))
                        .<Value>map(Value::of)
                        .orElse(NullValue.NULL));
            }
        }
        return position;
    }

    /** A cursor has null for a value of another kind, which SQLite lets a column hold. */
    private static boolean isOfKind(ColumnField field, @Nullable Value value) {
        return value == null || field.shape.allows(value.kind());
    }
}

package dev.lamina.internal.keys;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * Knows the fields of a resource that compare by {@link ComparisonKeys}. Each top-level field that holds one is copied under {@link
 * FieldPath#KEYS} with keys in place of those values. The copy keeps the other members, so that {@code $elemMatch} can test both.
 */
public final class KeyedFields {
    private final Shape root;
    private final Predicate<Shape> isKeyed;
    private final Set<String> copied = new LinkedHashSet<>();
    private final boolean copiesUndeclared;

    /** @param isKeyed tells which positions of the shape have keys */
    KeyedFields(Shape root, Predicate<Shape> isKeyed) {
        this.root = root;
        this.isKeyed = isKeyed;
        root.fields().forEach((name, field) -> {
            if (field.contains(isKeyed) && !name.equals("id")) {
                copied.add(name);
            }
        });
        this.copiesUndeclared = Forms.orAny(root.values()).contains(isKeyed);
    }

    /** Tells whether a position's own settings need a stored key. A decimal may also get one for a unique index. */
    public static boolean isStoredFor(Shape position) {
        return position.is(Trait.IGNORES_CASE)
                || (position.is(Trait.DECIMAL)
                        && (position.is(Trait.FILTERABLE) || position.is(Trait.SORTABLE) || position.is(Trait.UNIQUE)));
    }

    /** Returns a value with a key in place of each decimal and each text that ignores case, at any depth. */
    public static Value comparable(Shape shape, Value value) {
        return keysOf(shape, value, position -> position.is(Trait.IGNORES_CASE) || position.is(Trait.DECIMAL));
    }

    public boolean isEmpty() {
        return copied.isEmpty() && !copiesUndeclared;
    }

    private boolean isCopied(String name) {
        return copied.contains(name)
                || (copiesUndeclared && !root.fields().containsKey(name) && root.member(name) != null);
    }

    /** Returns the shape of the member that holds the copies. */
    Shape shape() {
        Shape.Builder shape = Shape.builder().kinds(Set.of(Kind.OBJECT)).traits(Set.of(Trait.HIDDEN));
        copied.forEach(name -> shape.field(name, memberOf(root, name)));
        return shape.values(copiesUndeclared ? root.values() : null).build();
    }

    /** Returns the step of a migration that stores the keys of each top-level field, by the field's name in a {@link StoredForm}. */
    public Map<String, String> steps() {
        Map<String, String> steps = new LinkedHashMap<>();
        copied.forEach(name -> steps.put(name, StoredForm.KEYS + Texts.digest(name + describe(memberOf(root, name)))));
        if (copiesUndeclared) {
            steps.put(
                    StoredForm.OTHERS,
                    StoredForm.KEYS
                            + Texts.digest(describe(Forms.orAny(root.values())).toString()));
        }
        return steps;
    }

    /** Returns the name under which {@link #steps} has the field that a path starts with. */
    public String stepName(FieldPath path) {
        String name = path.unkeyed().keys().getFirst();
        return copied.contains(name) ? name : StoredForm.OTHERS;
    }

    private Value describe(Shape shape) {
        if (!shape.contains(isKeyed)) {
            return NullValue.NULL;
        }
        ObjectValue.Builder fields = ObjectValue.builder();
        new TreeMap<>(shape.fields())
                .forEach((name, field) -> fields.put(name, field.contains(isKeyed) ? describe(field) : null));
        return Value.from(List.of(
                !isKeyed.test(shape) ? "" : shape.is(Trait.DECIMAL) ? "decimal" : "text",
                fields.build(),
                describe(Forms.orAny(shape.items())),
                describe(Forms.orAny(shape.values()))));
    }

    /** Returns a document with its keys, in place of any that it has. */
    public ObjectValue addTo(ObjectValue document) {
        return isEmpty()
                ? document
                : document.with(
                        FieldPath.KEYS,
                        document.map((name, value) -> isCopied(name) ? keysOf(memberOf(root, name), value) : null));
    }

    private Value keysOf(Shape shape, Value value) {
        return keysOf(shape, value, isKeyed);
    }

    private static Value keysOf(Shape shape, Value value, Predicate<Shape> isKeyed) {
        return switch (value) {
            case StringValue text ->
                isKeyed.test(scalarOf(shape, isKeyed)) ? ComparisonKeys.of(scalarOf(shape, isKeyed), text) : text;
            case ListValue list ->
                list.map(element -> keysOf(Objects.requireNonNullElse(shape.items(), shape), element, isKeyed));
            case ObjectValue object -> object.map((key, member) -> keysOf(memberOf(shape, key), member, isKeyed));
            default -> value;
        };
    }

    /** A scalar that is compared with an array is compared with its elements. */
    private static Shape scalarOf(Shape shape, Predicate<Shape> isKeyed) {
        return isKeyed.test(shape) ? shape : Objects.requireNonNullElse(shape.items(), shape);
    }

    private boolean hasKeys(Shape shape) {
        return isKeyed.test(scalarOf(shape, isKeyed));
    }

    private static Shape memberOf(Shape holder, String key) {
        Shape member = holder.member(key);
        Shape items = holder.items();
        return Forms.orAny(member == null && items != null ? items.member(key) : member);
    }

    private static Shape shapeAt(Shape from, FieldPath path) {
        Shape shape = from;
        for (String key : path.keys()) {
            shape = memberOf(shape, key);
        }
        return shape;
    }

    /** Tells whether the scalars that a path reaches have keys. */
    public boolean hasKey(FieldPath path) {
        return isCopied(path.keys().getFirst()) && hasKeys(shapeAt(root, path));
    }

    /** Returns the path by which a field is sorted and indexed. */
    public FieldPath pathOf(FieldPath field) {
        return hasKey(field) ? field.keyed() : field;
    }

    /** Returns what is stored under {@link #pathOf} for a field's value. */
    public Value keyOf(FieldPath field, Value value) {
        return hasKey(field) ? keysOf(shapeAt(root, field), value) : value;
    }

    /** Returns the clause that tests keys where this one compares values that have them. It leaves the filter of a join as it is. */
    public Filter.Where rewrite(Filter.Where clause) {
        return isCopied(clause.path().keys().getFirst()) && comparesKeys(root, clause)
                ? new Filter.Where(
                        clause.path().keyed(),
                        withKeys(shapeAt(root, clause.path()), clause.condition(), clause.path()))
                : clause;
    }

    private boolean comparesKeys(Shape holder, Filter.Where clause) {
        return Join.of(clause) == null && comparesKeys(shapeAt(holder, clause.path()), clause.condition());
    }

    private boolean comparesKeys(Shape shape, Condition condition) {
        Predicate<List<Value>> withOperands = values -> hasKeys(shape)
                || (shape.contains(isKeyed)
                        && values.stream()
                                .anyMatch(value -> value instanceof ListValue || value instanceof ObjectValue));
        Shape items = Forms.orAny(shape.items());
        return switch (condition) {
            case Condition.In in -> withOperands.test(in.values());
            case Condition.NotIn notIn -> withOperands.test(notIn.values());
            case Condition.Compare compare -> withOperands.test(List.of(compare.operand()));
            case Condition.Exists ignored -> false;
            case Condition.Regex ignored -> false;
            case Condition.NotRegex ignored -> false;
            case Condition.AnyObject any -> any.filter().clauses().anyMatch(inner -> comparesKeys(items, inner));
            case Condition.AnyElement any -> any.conditions().stream().anyMatch(each -> comparesKeys(items, each));
        };
    }

    /** @param field is named in an error */
    private Condition withKeys(Shape shape, Condition condition, FieldPath field) {
        UnaryOperator<List<Value>> keys =
                values -> values.stream().map(value -> keysOf(shape, value)).toList();
        Shape items = Forms.orAny(shape.items());
        return switch (condition) {
            case Condition.In in -> new Condition.In(keys.apply(in.values()));
            case Condition.NotIn notIn -> new Condition.NotIn(keys.apply(notIn.values()));
            case Condition.Compare compare ->
                new Condition.Compare(compare.comparison(), keysOf(shape, compare.operand()));
            case Condition.Exists exists -> exists;
            case Condition.Regex regex -> requireSpelling(shape, regex, field);
            case Condition.NotRegex regex -> requireSpelling(shape, regex, field);
            case Condition.AnyObject any ->
                new Condition.AnyObject(any.filter()
                        .map(inner -> Join.of(inner) != null
                                ? inner
                                : new Filter.Where(
                                        inner.path(),
                                        withKeys(shapeAt(items, inner.path()), inner.condition(), field))));
            case Condition.AnyElement any ->
                new Condition.AnyElement(any.conditions().stream()
                        .map(each -> withKeys(items, each, field))
                        .toList());
        };
    }

    private Condition requireSpelling(Shape shape, Condition regex, FieldPath field) {
        if (hasKeys(shape)) {
            throw LaminaException.invalidParameters(
                    Issues.of(
                            "filter",
                            field
                                    + ": one $elemMatch cannot both compare decimals or texts that ignore case, and test them with a regular expression"));
        }
        return regex;
    }
}

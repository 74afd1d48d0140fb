package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Describes the values that may be stored at one position of a resource's documents. A store records the form of each
 * resource, so that a later definition can be compared with it. An array has no position of its own: the members of its
 * elements are the members of the array's position.
 *
 * @param types the alternatives, each as JSON Schema keywords. One inside arrays has their number under {@link #DEPTH}
 * @param hidden whether some callers may not read the values
 * @param steps what has been done to all stored items here, such as {@link #FILL}. In a definition's form, these are the
 *     steps that the definition asks for. Their names are part of the stored layout
 * @param fields the declared members, and the form of all others under {@link #OTHERS}
 * @param formerNames the names that a definition gives with {@code was}. They are not recorded
 */
@Internal
public record StoredForm(
        Set<ObjectValue> types,
        boolean hidden,
        Set<String> steps,
        Map<String, StoredForm> fields,
        List<String> formerNames) {
    /** No field can have this name. */
    public static final String OTHERS = "*";

    public static final String DEPTH = "arrayDepth";

    /** Each object that holds this position has a value in it. For {@code requiredIf}, the name continues with a digest of the filter. */
    public static final String PRESENT = "present";

    public static final String FILL = "fill";
    /** The name of the step continues with a digest of the replacements. */
    public static final String REPLACE = "replace ";
    /** The name of the step continues with the former name. */
    public static final String RENAME = "was ";

    /** The field's comparison keys are stored. The name of the step continues with a digest of what they are made from. */
    public static final String KEYS = "keys ";

    /** The item's search words are stored. The name of the step continues with a digest of the searchable fields. */
    public static final String WORDS = "words ";

    /** Describes a position at which nothing is stored. */
    public static final StoredForm NONE = new StoredForm(Set.of(), false, Set.of(), Map.of(), List.of());

    public static final StoredForm ANY = NONE.types(Set.of(ObjectValue.of("type", "any")));

    public StoredForm types(Set<ObjectValue> others) {
        return new StoredForm(others, hidden, steps, fields, formerNames);
    }

    public StoredForm hidden(boolean on) {
        return new StoredForm(types, on, steps, fields, formerNames);
    }

    public StoredForm steps(Set<String> others) {
        return new StoredForm(types, hidden, others, fields, formerNames);
    }

    public StoredForm fields(Map<String, StoredForm> others) {
        return new StoredForm(types, hidden, steps, others, formerNames);
    }

    /** Returns the form of a member, or null if there can be no such member. */
    public @Nullable StoredForm member(String key) {
        StoredForm field = fields.getOrDefault(key, fields.get(OTHERS));
        return field != null ? field : hasType("any") ? ANY : null;
    }

    public boolean holdsObjects() {
        return hasType("object") || hasType("any");
    }

    private boolean hasType(String name) {
        return types.stream().anyMatch(type -> Value.of(name).equals(type.find("type")));
    }

    /** Returns the path of each renamed field outside dicts, by its former path. */
    public Map<FieldPath, FieldPath> renamedFields() {
        Map<FieldPath, FieldPath> paths = new LinkedHashMap<>();
        collectRenamed(List.of(), paths);
        return paths;
    }

    private void collectRenamed(List<String> keys, Map<FieldPath, FieldPath> paths) {
        fields.forEach((name, field) -> {
            if (!name.equals(OTHERS)) {
                field.formerNames.forEach(former ->
                        paths.put(new FieldPath(Lists.plus(keys, former)), new FieldPath(Lists.plus(keys, name))));
                field.collectRenamed(Lists.plus(keys, name), paths);
            }
        });
    }

    /** Tells whether all items are stored with some keys or search words. */
    public boolean hasDerivedValues() {
        return steps.stream().anyMatch(step -> step.startsWith(WORDS) || step.startsWith(KEYS))
                || fields.values().stream().anyMatch(StoredForm::hasDerivedValues);
    }

    public boolean containsHidden() {
        return hidden || fields.values().stream().anyMatch(StoredForm::containsHidden);
    }

    /**
     * Returns the form of values that have this form or the other.
     *
     * @param combine gives the steps of the result from those of the two forms
     */
    public StoredForm or(StoredForm other, BinaryOperator<Set<String>> combine) {
        Map<String, StoredForm> both = new LinkedHashMap<>(fields);
        other.fields.forEach((name, field) -> both.merge(name, field, (first, second) -> first.or(second, combine)));
        return new StoredForm(
                union(types, other.types),
                hidden || other.hidden,
                combine.apply(steps, other.steps),
                both,
                Lists.concat(formerNames, other.formerNames).stream().distinct().toList());
    }

    public static <T> Set<T> union(Set<T> one, Set<T> other) {
        Set<T> all = new LinkedHashSet<>(one);
        all.addAll(other);
        return all;
    }

    public static <T> Set<T> intersection(Set<T> one, Set<T> other) {
        Set<T> shared = new LinkedHashSet<>(one);
        shared.retainAll(other);
        return shared;
    }

    /** Returns the JSON that a store records. It is part of the stored layout. */
    public ObjectValue toJson() {
        ObjectValue.Builder members = ObjectValue.builder();
        fields.forEach((name, field) -> members.put(name, field.toJson()));
        return ObjectValue.builder()
                .put(
                        "types",
                        Value.from(types.stream().sorted(ValueOrder::compare).toList()))
                .put("hidden", hidden ? Value.of(true) : null)
                .put("steps", steps.isEmpty() ? null : Value.from(new TreeSet<>(steps)))
                .put("fields", fields.isEmpty() ? null : members.build())
                .build();
    }

    public static StoredForm fromJson(ObjectValue json) {
        Map<String, StoredForm> fields = new LinkedHashMap<>();
        if (json.find("fields") instanceof ObjectValue members) {
            members.members().forEach((name, field) -> fields.put(name, fromJson(field.asObject())));
        }
        List<Value> steps = json.has("steps") ? json.get("steps").asList() : List.of();
        return new StoredForm(
                json.get("types").asList().stream().map(Value::asObject).collect(Collectors.toSet()),
                json.has("hidden"),
                steps.stream().map(Value::asString).collect(Collectors.toSet()),
                fields,
                List.of());
    }
}

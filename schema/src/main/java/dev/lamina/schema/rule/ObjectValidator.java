package dev.lamina.schema.rule;

import dev.lamina.error.Issues;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Validates an object's declared fields, the entries of a dict, or both when an allOf combines them. */
public record ObjectValidator(
        Map<String, FieldRule> fields,
        @Nullable Entries entries,
        SizeBounds size,
        List<BiConsumer<ObjectValue, Issues>> checks)
        implements TypeValidator {
    /** Holds the rules for the keys and the values of undeclared members. */
    public record Entries(FieldRule keys, FieldRule values) {}

    @Override
    public @Nullable Value check(Value sent, @Nullable Value stored, ValidationContext validation) {
        if (!(sent instanceof ObjectValue object)) {
            validation.issue("not an object");
            return null;
        }
        ObjectValue old = stored instanceof ObjectValue holder ? holder : null;
        int before = validation.issueCount();
        Map<String, Value> members = new LinkedHashMap<>(validation.untouched(object, stored));
        List<FieldWrite> writes = new ArrayList<>(fields.size());
        fields.forEach((key, rule) -> {
            writes.add(new FieldWrite(key, rule, object, old, validation));
            writes.getLast().take(members);
        });
        takeUndeclared(object, old, members, validation);
        Map<String, Value> unnamed = unnamed(old, validation.shape());

        // Hooks and checks are users' code, which may count on the fields being valid.
        boolean valid = validation.issueCount() == before;
        if (valid) {
            members.putAll(unnamed);
            boolean updated = old != null && (validation.isRoot() || !members.equals(old.members()));
            writes.forEach(write -> write.runHook(members, updated));
            writes.forEach(write -> write.overwriteFormerValue(members));
        }
        writes.forEach(write -> write.require(members, valid));
        int count = countShown(members, validation.shape());
        if (validation.issueCount() == before
                && !(validation.keepsUnchanged()
                        && old != null
                        && count == countShown(old.members(), validation.shape()))) {
            size.ofCount(count, "properties").ifPresent(validation::issue);
        }
        ObjectValue result = new ObjectValue(members);
        if (validation.issueCount() == before && !checks.isEmpty()) {
            Issues issues = new Issues();
            checks.forEach(check -> check.accept(result, issues));
            validation.issues(issues);
        }
        return result;
    }

    private void takeUndeclared(
            ObjectValue sent, @Nullable ObjectValue old, Map<String, Value> members, ValidationContext validation) {
        Set<@Nullable Value> oldEntries = ElementMatcher.identitySet(
                old == null || entries == null
                        ? List.of()
                        : old.members().keySet().stream()
                                .filter(key -> !fields.containsKey(key))
                                .map(old::get)
                                .toList());
        sent.members().forEach((key, member) -> {
            if (fields.containsKey(key)) {
                return;
            }
            ValidationContext at = validation.member(key);
            if (entries == null || (validation.isRoot() && key.startsWith("_"))) {
                at.issue("invalid field");
                return;
            }
            Issues keyIssues = new Issues();
            if (old == null || !old.has(key) || !validation.keepsUnchanged()) {
                entries.keys().checkAlone(Value.of(key), keyIssues);
            }
            keyIssues
                    .asMap()
                    .values()
                    .forEach(messages -> messages.forEach(message -> at.issue("invalid key: " + message)));
            // An entry that a patch moved to another key is still the same entry.
            Value origin = validation.change().patchOrigins().origin(member);
            Value value = entries.values()
                    .check(member, oldEntries.contains(origin) ? origin : old == null ? null : old.find(key), at);
            if (value != null) {
                members.put(key, value);
            }
        });
    }

    /** Hidden fields are not counted, because a refusal would otherwise reveal that one is set. */
    int countShown(Map<String, Value> members, Shape shape) {
        if (size.equals(SizeBounds.ANY)) {
            return 0;
        }
        return (int) members.keySet().stream()
                .filter(key -> shape.member(key) != null
                        && !(fields.containsKey(key)
                                && Forms.orAny(shape.member(key)).is(Trait.HIDDEN)))
                .count();
    }

    @Override
    public void checkRemoval(Value stored, ValidationContext validation) {
        if (stored instanceof ObjectValue old) {
            fields.forEach((key, rule) -> new FieldWrite(key, rule, ObjectValue.EMPTY, old, validation).drop());
        }
    }

    /** Returns the stored members that the definition does not name, or no longer does. No write erases them. */
    private static Map<String, Value> unnamed(@Nullable ObjectValue old, Shape shape) {
        return old == null
                ? Map.of()
                : old.map((key, member) -> shape.member(key) == null ? member : null)
                        .members();
    }

    @Override
    public Shape.Builder shape() {
        Shape.Builder shape = Shape.builder().kinds(Set.of(Kind.OBJECT)).operand(ScalarChecks.only(Kind.OBJECT));
        fields.forEach((name, rule) -> shape.field(name, rule.shape()));
        return shape.values(entries == null ? null : entries.values().shape());
    }

    @Override
    public FieldSettings effectiveSettings(FieldSettings declared) {
        return entries == null ? declared : declared.guardedAs(entries.values());
    }

    @Override
    public Value touch(Value value, ValidationContext validation) {
        ObjectValue object = value.asObject();
        Map<String, Value> members = new LinkedHashMap<>(object.members());
        fields.forEach((key, rule) -> new FieldWrite(key, rule, object, object, validation).runHook(members, true));
        return new ObjectValue(members);
    }
}

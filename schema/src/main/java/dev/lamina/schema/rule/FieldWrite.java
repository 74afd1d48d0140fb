package dev.lamina.schema.rule;

import dev.lamina.error.InvalidValueException;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Trait;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Decides the new value of one declared field in a write, at any depth of the document. */
final class FieldWrite {
    private final String key;
    private final FieldRule rule;
    private final ValidationContext validation;
    private final @Nullable ObjectValue holder;
    private final @Nullable Value sent;
    private final @Nullable Value stored;
    private final @Nullable Value fixed;
    private final boolean removed;
    private final boolean isId;
    private final boolean restores;

    /** Tells whether a patch leaves out a field that the stored object lacks too. */
    private final boolean staysAbsent;

    /** Tells whether the stored value still has a former name, from which a migration will move it. */
    private final boolean awaitsRename;

    /** @param holder the stored object that holds the field; null when that is new */
    FieldWrite(
            String key,
            FieldRule rule,
            ObjectValue sentHolder,
            @Nullable ObjectValue holder,
            ValidationContext holderWalk) {
        this.key = key;
        this.rule = rule;
        this.validation = holderWalk.member(key);
        this.holder = holder;
        this.sent = sentHolder.find(key);
        this.stored = holder == null ? null : holder.find(key);
        this.fixed = holderWalk.isRoot() ? validation.change().fixed().find(key) : null;
        this.removed = validation.change().patchOrigins().removed(sentHolder, key);
        this.restores = validation.change().may(WriteInput.Exemption.RESTORE);
        this.isId = holderWalk.isRoot() && key.equals("id");
        this.staysAbsent = sent == null
                && stored == null
                && holder != null
                && holderWalk.keepsUnchanged()
                && validation.change().patchOrigins().origin(sentHolder) != null;
        this.awaitsRename = stored == null
                && holder != null
                && rule.settings().changes().formerNames().stream().anyMatch(holder::has);
    }

    /** Adds the value that the caller sent, the stored value if it must be kept, or the default. */
    void take(Map<String, Value> members) {
        if (members.containsKey(key)) {
            return;
        }
        Value value;
        if (fixed != null) {
            requireUnchanged(fixed, (holder == null || !isId) ? "must be " + fixed : "read-only");
            value = fixed.equals(stored) ? stored : rule.check(fixed, null, validation);
        } else if (rule.shape().computation() != null) {
            if (!restores) {
                requireUnchanged(holder == null ? null : Forms.member(rule.shape(), holder, key), "read-only");
            }
            value = stored;
        } else if (rule.shape().is(Trait.READ_ONLY) && !(restores && sent != null)) {
            requireUnchanged(stored, "read-only");
            value = orDefault(stored);
        } else {
            value = sent != null
                    ? rule.check(sent, stored, validation)
                    : orDefault(rule.shape().is(Trait.HIDDEN) && !removed ? stored : null);
            if (!restores && isChangedByCaller(value)) {
                requireDependencies();
            }
            if (stored instanceof ObjectValue
                    && !(value instanceof ObjectValue)
                    && (sent == null || value != null)
                    && !validation.isHidden()) {
                rule.body().checkRemoval(stored, validation);
            }
        }
        if (value != null) {
            members.put(key, value);
        }
    }

    /**
     * Checks the field when its enclosing object is removed, so that removing the object cannot bypass the field's
     * rules. A read-only field may be removed only if a new object would get it again, as a preset or a default.
     */
    void drop() {
        if (validation.isHidden()) {
            // The refusal does not depend on whether the field is set, so it reveals nothing.
            if (rule.shape().is(Trait.CONDITIONAL) && rule.shape().is(Trait.READ_ONLY)) {
                validation.issue("read-only");
            }
            requireDependencies();
            return;
        }
        if (stored == null) {
            return;
        }
        if (rule.shape().is(Trait.READ_ONLY)) {
            if (!rule.shape().is(Trait.PRESET) && !stored.equals(orDefault(null))) {
                validation.issue("read-only");
            }
        } else {
            requireDependencies();
            rule.body().checkRemoval(stored, validation);
        }
    }

    private void requireDependencies() {
        rule.settings()
                .dependencies()
                .forEach(guard -> validation.issueIf(
                        guard.matcher().negate(), "can change only when the document matches " + guard.filter()));
    }

    void runHook(Map<String, Value> members, boolean updated) {
        BiFunction<ObjectValue, Instant, @Nullable Object> hook = updated
                ? rule.settings().onUpdate()
                : holder == null && !members.containsKey(key) ? rule.settings().onInit() : null;
        boolean restored = restores && updated && sent != null && !Objects.equals(members.get(key), stored);
        if (hook != null && fixed == null && !restored) {
            Object given =
                    hook.apply(new ObjectValue(members), validation.change().now());
            Value value = given == null ? null : rule.check(Value.from(given), null, validation);
            if (value != null) {
                members.put(key, value);
            }
        }
    }

    /**
     * A write to a renamed field replaces its old value, which a migration could otherwise bring back. The caller cannot see
     * that value, so they may not remove it, or replace an object or an array of which they may mean to change only a part.
     */
    void overwriteFormerValue(Map<String, Value> members) {
        if (!awaitsRename || !(members.containsKey(key) || removed)) {
            return;
        }
        for (String former : rule.settings().changes().formerNames()) {
            Value old = members.remove(former);
            if (removed || old instanceof ObjectValue || old instanceof ListValue) {
                validation.issue("cannot be changed like this until the stored items have been migrated");
                return;
            }
        }
    }

    void require(Map<String, Value> members, boolean hooksRan) {
        boolean awaitsHook = !hooksRan && holder == null && rule.settings().onInit() != null;
        if (members.containsKey(key)
                || sent != null
                || fixed != null
                || awaitsHook
                || awaitsRename
                || rule.shape().computation() != null) {
            return;
        }
        boolean isRequired = rule.settings().traits().contains(Trait.REQUIRED)
                && !rule.shape().is(Trait.SERIAL);
        if ((isId && !validation.change().may(WriteInput.Exemption.NO_ID)) || (isRequired && !staysAbsent)) {
            validation.issue("required");
        }
        ObjectValue before = staysAbsent ? validation.change().stored() : null;
        for (DocumentCondition guard : rule.settings().requiredIf()) {
            if (before == null || !guard.matcher().test(before)) {
                validation.issueIf(guard.matcher(), "required");
            }
        }
    }

    private @Nullable Value orDefault(@Nullable Value value) {
        Value standard = rule.settings().defaultValue();
        return value != null || standard == null || awaitsRename
                ? value
                : rule.check(standard, null, validation.ofDefinition());
    }

    private boolean isChangedByCaller(@Nullable Value value) {
        return validation.isHidden()
                ? sent != null || removed
                : (sent != null || stored != null) && !Objects.equals(value, stored);
    }

    /** A hidden value is refused even when it is correct, because accepting it would confirm a guess. */
    private void requireUnchanged(@Nullable Value present, String issue) {
        boolean secret = validation.isHidden() && fixed == null;
        if (sent == null
                ? removed && (secret || present != null)
                : secret || present == null || !isSame(sent, present)) {
            validation.issue(issue);
        }
    }

    /** Also accepts another spelling of the same value, such as a time with another offset. */
    private boolean isSame(Value given, Value present) {
        try {
            return validation.shows(present, given)
                    || (given.kind().isScalar()
                            && rule.shape().operand(given).plain().equals(present.plain()));
        } catch (InvalidValueException ofAnotherType) {
            return false;
        }
    }
}

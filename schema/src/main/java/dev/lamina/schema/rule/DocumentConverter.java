package dev.lamina.schema.rule;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Issues;
import dev.lamina.schema.scalar.LosslessConversion;
import dev.lamina.shape.Conversion;
import dev.lamina.shape.Forms;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Brings stored values to a schema, for a migration. A value that does not fit gets an issue, and stays as it is.
 *
 * @param changesTypes whether a value may become one of another type
 */
record DocumentConverter(Conversion conversion, boolean changesTypes) {
    /** A dry run gives this for a password that it would hash, so that the item counts as changed. */
    private static final Value HASHED = Value.of("hashed");

    /** @param recorded the stored form at this position */
    Value convert(FieldRule rule, Value stored, StoredForm recorded, ValidationContext validation) {
        MigrationHints changes = rule.settings().changes();
        Value given = changes.replaced(stored);
        Value converted = fit(rule, given, recorded, validation);
        // A converted value may be spelled like an old one. Replacing it now leaves nothing for a second run to change.
        Value replacement = changes.replaced(converted);
        return replacement.equals(converted) || replacement.equals(given)
                ? converted
                : fit(rule, replacement, recorded, validation);
    }

    private Value fit(FieldRule rule, Value value, StoredForm recorded, ValidationContext validation) {
        if (value instanceof NullValue && rule.shape().allows(Kind.NULL)) {
            return value;
        }
        if (changesTypes
                && value instanceof ListValue list
                && list.elements().size() == 1
                && !rule.shape().allows(Kind.LIST)) {
            return convert(rule, list.elements().getFirst(), recorded, validation);
        }
        return switch (rule.body()) {
            case AnyValidator ignored -> value.plain();
            case ScalarValidator scalar -> scalar(scalar, value, validation);
            case AllOfValidator all -> convert(all.whole(), value, recorded, validation);
            case AnyOfValidator any -> alternative(any, value, recorded, validation);
            case ArrayValidator array -> array(array, value, recorded, validation);
            case ObjectValidator object -> object(object, value, recorded, validation);
        };
    }

    private Value scalar(ScalarValidator type, Value stored, ValidationContext validation) {
        // A custom type validates what callers send, which need not be what it stores.
        if (type.serializer() != null
                && Forms.stored(validation.shape(), stored).kind() == type.kind()) {
            return Forms.stored(validation.shape(), stored);
        }
        Optional<String> loss = LosslessConversion.loss(validation.shape(), type.kind(), stored);
        if (loss.isPresent()) {
            validation.issue(loss.get());
            return stored;
        }

        Value plain = stored instanceof TimeValue && type.kind() == Kind.TIME ? stored : stored.plain();
        Value value = type.check(changesTypes ? LosslessConversion.to(type.kind(), plain) : plain, null, validation);
        if (value == null) {
            return stored;
        }
        return type.conceal() != null && !type.conceal().isHash(value)
                ? HASHED
                : Forms.stored(validation.shape(), value);
    }

    /** An alternative that takes the value in its own type is preferred to an earlier one that would convert it. */
    private Value alternative(AnyOfValidator any, Value value, StoredForm recorded, ValidationContext validation) {
        ValidationContext closest = null;
        Value result = value;
        for (DocumentConverter converter : List.of(new DocumentConverter(conversion, false), this)) {
            closest = null;
            for (FieldRule alternative : any.alternatives()) {
                ValidationContext trial = validation.forAlternative();
                Value converted = converter.convert(alternative, value, recorded, trial);
                if (trial.issueCount() == 0) {
                    validation.adopt(trial);
                    return converted;
                }
                if (closest == null || trial.issueCount() < closest.issueCount()) {
                    closest = trial;
                    result = converted;
                }
            }
        }
        validation.adoptIssues(requireNonNull(closest));
        return result;
    }

    private Value array(ArrayValidator type, Value value, StoredForm recorded, ValidationContext validation) {
        if (!(value instanceof ListValue) && (!changesTypes || value instanceof NullValue)) {
            validation.issue("not an array");
            return value;
        }
        List<Value> elements = new ArrayList<>();
        for (Value element : value instanceof ListValue list ? list.elements() : List.of(value)) {
            elements.add(convert(type.items(), element, recorded, validation.element(elements.size())));
        }
        type.size().ofCount(elements.size(), "items").ifPresent(validation::issue);
        if (type.uniqueItems() && new HashSet<>(elements).size() < elements.size()) {
            validation.issue("repeats an item");
        }
        return new ListValue(elements);
    }

    private Value object(ObjectValidator type, Value value, StoredForm recorded, ValidationContext validation) {
        if (!(value instanceof ObjectValue object)) {
            validation.issue("not an object");
            return value;
        }
        Map<String, Value> members = new LinkedHashMap<>(object.members());
        Set<String> known = new HashSet<>(type.fields().keySet());
        type.fields().forEach((name, rule) -> {
            rule.settings().changes().formerNames().forEach(former -> rename(members, former, name));
            known.addAll(rule.settings().changes().formerNames());
        });
        type.fields()
                .forEach((name, rule) -> members.compute(
                        name, (key, member) -> field(rule, member, formOf(recorded, name), validation.member(name))));
        for (String key : object.members().keySet()) {
            if (!known.contains(key) && !(validation.isRoot() && key.startsWith("_"))) {
                members.computeIfPresent(key, (same, member) -> undeclared(type, key, member, recorded, validation));
            }
        }
        type.size()
                .ofCount(type.countShown(members, validation.shape()), "properties")
                .ifPresent(validation::issue);
        return new ObjectValue(members);
    }

    /** If both names have a value, the one under the new name is served already and so stays. */
    private void rename(Map<String, Value> members, String former, String name) {
        Value old = members.get(former);
        if (old == null) {
            return;
        }
        Value present = members.putIfAbsent(name, old);
        if (present == null || present.plain().equals(old.plain()) || conversion.drops()) {
            members.remove(former);
        } else {
            conversion.onBothNames().accept(former);
        }
    }

    private @Nullable Value field(
            FieldRule rule, @Nullable Value stored, StoredForm recorded, ValidationContext validation) {
        FieldSettings settings = rule.settings();
        if (rule.shape().computation() != null) {
            return conversion.drops() ? null : stored;
        }
        Value value = stored != null ? stored : settings.defaultValue();
        if (value == null && !recorded.steps().contains(StoredForm.FILL)) {
            value = settings.changes().fill();
        }
        if (value != null) {
            return convert(rule, value, recorded, validation);
        }
        if (settings.traits().contains(Trait.REQUIRED)) {
            validation.issue("required");
        }
        settings.requiredIf().forEach(guard -> validation.issueIf(guard.matcher(), "required"));
        return null;
    }

    private @Nullable Value undeclared(
            ObjectValidator type, String key, Value member, StoredForm recorded, ValidationContext validation) {
        if (type.entries() != null) {
            Issues keyIssues = new Issues();
            type.entries().keys().checkAlone(Value.of(key), keyIssues);
            if (!keyIssues.isEmpty()) {
                validation.member(key).issue("invalid key");
            }
            return convert(type.entries().values(), member, formOf(recorded, key), validation.member(key));
        }
        if (validation.shape().member(key) == null) {
            return conversion.drops() ? null : member;
        }
        validation.member(key).issue("belongs to another alternative");
        return member;
    }

    private static StoredForm formOf(StoredForm holder, String key) {
        return Objects.requireNonNullElse(holder.member(key), StoredForm.NONE);
    }
}

package dev.lamina.internal.form;

import dev.lamina.shape.StoredForm;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Works on the positions that a recorded form has and the declared form does not. */
public record RemovedFields(StoredForm recorded, StoredForm declared) {
    /** Returns the hidden ones that the declared form would serve as undeclared members, with the positions that lead to them. The former name of a field is one of them, and has the step of its rename. */
    StoredForm concealed() {
        Map<String, StoredForm> fields = new LinkedHashMap<>();
        for (String name : recorded.fields().keySet()) {
            inner(name)
                    .map(inner -> isConcealed(name) ? StoredForm.NONE.hidden(true) : inner.concealed())
                    .filter(StoredForm::containsHidden)
                    .ifPresent(form -> fields.put(name, form));
        }
        declared.fields().values().stream()
                .flatMap(field -> field.formerNames().stream())
                .filter(former -> declared.member(former) != null)
                .forEach(former ->
                        fields.put(former, StoredForm.NONE.hidden(true).steps(Set.of(StoredForm.RENAME + former))));
        return StoredForm.NONE.fields(fields);
    }

    /** Returns a value without its {@link #concealed} members. */
    public Value withoutConcealed(Value value) {
        if (value instanceof ListValue list) {
            return list.map(this::withoutConcealed);
        }
        if (!(value instanceof ObjectValue object) || !recorded.containsHidden()) {
            return value;
        }
        return object.map((key, member) -> isConcealed(key)
                ? null
                : inner(key).map(inner -> inner.withoutConcealed(member)).orElse(member));
    }

    private boolean isConcealed(String name) {
        StoredForm field = recorded.fields().get(name);
        return field != null
                && field.hidden()
                && !name.equals(StoredForm.OTHERS)
                && !declared.fields().containsKey(name);
    }

    private Optional<RemovedFields> inner(String name) {
        StoredForm before = recorded.member(name);
        StoredForm now = declared.member(name);
        return before == null || now == null ? Optional.empty() : Optional.of(new RemovedFields(before, now));
    }

    /** Returns the form to record for a resource without items. A server with an earlier definition may still write, so it keeps the hidden fields. */
    StoredForm withoutItems() {
        return keeping(true, Set.of());
    }

    /**
     * Returns the declared form with the removed positions that may still hold values.
     *
     * @param keptFormerNames the former names that some items still have. All other values have been moved to their new names
     */
    StoredForm afterMigration(Set<String> keptFormerNames) {
        return keeping(false, keptFormerNames);
    }

    private StoredForm keeping(boolean onlyHidden, Set<String> keptFormerNames) {

        Set<String> moved = declared.fields().values().stream()
                .flatMap(field -> field.formerNames().stream())
                .filter(name -> !keptFormerNames.contains(name))
                .collect(Collectors.toSet());
        Map<String, StoredForm> fields = new LinkedHashMap<>(declared.fields());
        recorded.fields().forEach((name, field) -> {
            StoredForm now = declared.member(name);
            if (now != null
                    && !isConcealed(name)
                    && !moved.contains(name)
                    && (field.containsHidden() || fields.containsKey(name))) {
                fields.put(name, new RemovedFields(field, now).keeping(onlyHidden, keptFormerNames));
            } else if (!moved.contains(name) && (field.containsHidden() || (now == null && !onlyHidden))) {
                fields.put(name, field);
            }
        });
        return declared.fields(fields);
    }
}

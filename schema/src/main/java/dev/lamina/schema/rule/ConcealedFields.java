package dev.lamina.schema.rule;

import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Declares removed hidden fields again, in a schema that would otherwise serve them as undeclared members. Everything that
 * protects a hidden field then protects them too.
 */
final class ConcealedFields {
    /** An open position gets a rule for arrays nested this deep. Deeper ones are shown by that rule too, but refused in writes. */
    private static final int ARRAY_DEPTH = 3;

    private static final FieldRule ANY = plain(new AnyValidator());
    private static final FieldRule HIDDEN = new FieldRule(FieldSettings.NONE.with(Trait.HIDDEN), new AnyValidator());

    /** A migration moves what is stored under a former name to its field. Writing there would bypass that field's rules. */
    private static final FieldRule FORMER_NAME =
            new FieldRule(FieldSettings.NONE.with(Trait.HIDDEN, Trait.READ_ONLY), new AnyValidator());

    private ConcealedFields() {}

    /** @param removed has only the positions that lead to a removed hidden field */
    static FieldRule add(FieldRule rule, StoredForm removed) {
        return new FieldRule(
                rule.settings(),
                switch (rule.body()) {
                    case ScalarValidator scalar -> scalar;
                    case AnyValidator ignored -> anyWithHiddenFields(removed, ARRAY_DEPTH);
                    case AllOfValidator all -> add(all.whole(), removed).body();
                    case AnyOfValidator any ->
                        anyOf(any.alternatives().stream()
                                .map(each -> add(each, removed))
                                .toList());
                    case ArrayValidator array ->
                        new ArrayValidator(add(array.items(), removed), array.size(), array.uniqueItems());
                    case ObjectValidator object -> add(object, removed);
                });
    }

    private static ObjectValidator add(ObjectValidator object, StoredForm removed) {
        Map<String, FieldRule> fields = new LinkedHashMap<>(object.fields());
        ObjectValidator.Entries entries = object.entries();
        removed.fields().forEach((name, inner) -> {
            FieldRule declared = fields.get(name);
            if (declared != null) {
                fields.put(name, add(declared, inner));
            } else if (entries != null && !name.equals(StoredForm.OTHERS)) {
                FieldRule leaf = inner.steps().contains(StoredForm.RENAME + name) ? FORMER_NAME : HIDDEN;
                fields.put(name, inner.hidden() ? leaf : add(entries.values(), inner));
            }
        });
        StoredForm others = removed.fields().get(StoredForm.OTHERS);
        return new ObjectValidator(
                fields,
                entries == null || others == null
                        ? entries
                        : new ObjectValidator.Entries(entries.keys(), add(entries.values(), others)),
                object.size(),
                object.checks());
    }

    /** Returns a rule for any value, written as alternatives so that its objects can have hidden fields. */
    private static TypeValidator anyWithHiddenFields(StoredForm removed, int arrayDepth) {
        List<FieldRule> alternatives = new ArrayList<>();
        alternatives.add(plain(add(
                new ObjectValidator(Map.of(), new ObjectValidator.Entries(ANY, ANY), SizeBounds.ANY, List.of()),
                removed)));
        if (arrayDepth > 0) {
            alternatives.add(plain(
                    new ArrayValidator(plain(anyWithHiddenFields(removed, arrayDepth - 1)), SizeBounds.ANY, false)));
        }
        for (Kind kind : List.of(Kind.STRING, Kind.NUMBER, Kind.BOOLEAN, Kind.NULL)) {
            alternatives.add(plain(ScalarValidator.of(
                    kind,
                    ScalarChecks.only(kind),
                    ObjectValue.of("type", kind.name().toLowerCase(Locale.ROOT)))));
        }
        return anyOf(alternatives);
    }

    /** The definition's own mistakes have been reported already. */
    private static TypeValidator anyOf(List<FieldRule> alternatives) {
        return new AnyOfValidator(alternatives, mistake -> {});
    }

    private static FieldRule plain(TypeValidator body) {
        return new FieldRule(FieldSettings.NONE, body);
    }
}

package dev.lamina.schema.rule;

import dev.lamina.error.Location;
import dev.lamina.internal.Lists;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.StoredForm;
import dev.lamina.value.JsonText;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds what a field tells a migration: its former names, a value for items that lack one, and values to replace.
 *
 * @param replacements the new values, by the text of the old ones
 */
public record MigrationHints(
        List<String> formerNames, @Nullable Value fill, Map<String, Value> replacements) {
    public static final MigrationHints NONE = new MigrationHints(List.of(), null, Map.of());

    public MigrationHints was(String name) {
        return new MigrationHints(Lists.plus(formerNames, name), fill, replacements);
    }

    public MigrationHints fill(Value value) {
        return new MigrationHints(formerNames, value, replacements);
    }

    /** @throws IllegalArgumentException if the old value is an array or an object */
    public MigrationHints replace(Value old, Value replacement) {
        if (old instanceof ListValue || old instanceof ObjectValue) {
            throw new IllegalArgumentException("only a string, a number, a boolean, a time or null can be replaced");
        }
        Map<String, Value> more = new LinkedHashMap<>(replacements);
        more.put(text(old), replacement);
        return new MigrationHints(formerNames, fill, more);
    }

    /** Combines two declarations of one field. Where they conflict, this one wins. */
    MigrationHints and(MigrationHints other) {
        Map<String, Value> both = new LinkedHashMap<>(other.replacements);
        both.putAll(replacements);
        return new MigrationHints(
                Lists.concat(formerNames, other.formerNames).stream().distinct().toList(),
                fill != null ? fill : other.fill,
                both);
    }

    /** Returns the replacement of a value, or else the value itself. */
    Value replaced(Value value) {
        return replacements.isEmpty() || value instanceof ListValue || value instanceof ObjectValue
                ? value
                : replacements.getOrDefault(text(value), value);
    }

    /** Keys in YAML are text, so a key matches a value of any type that is spelled like it. */
    private static String text(Value scalar) {
        return scalar.plain() instanceof StringValue text ? text.value() : scalar.toString();
    }

    /** Returns the steps of a migration that these settings ask for. */
    Set<String> steps() {
        Set<String> steps = new HashSet<>();
        formerNames.forEach(name -> steps.add(StoredForm.RENAME + name));
        if (fill != null) {
            steps.add(StoredForm.FILL);
        }
        if (!replacements.isEmpty()) {
            steps.add(StoredForm.REPLACE
                    + Texts.digest(JsonText.DIGESTED.of(new ObjectValue(new TreeMap<>(replacements)))));
        }
        return steps;
    }

    /** Reports the values that the field could not hold, and replacements that a second run would change again. */
    public void verify(FieldRule rule, SchemaContext context, Location location) {
        if (fill != null) {
            rule.verify(fill, "the value", DefinitionMistakes.to(context, location.at("fill")));
            if (rule.settings().defaultValue() != null) {
                context.report(
                        location.at("fill"),
                        "a field with a default is filled with that default; give only one of them");
            }
        }
        replacements.forEach((old, replacement) -> {
            DefinitionMistakes report = DefinitionMistakes.to(context, location.at("replace", old));
            Value stored = Objects.requireNonNullElse(rule.verify(replacement, "the new value", report), replacement);
            if (!replaced(replacement).equals(replacement)
                    || !(replaced(stored).equals(stored) || replaced(stored).equals(replacement))) {
                report.mistake(
                        "the new value " + replacement
                                + " is replaced too, so a repeated migration would change it again; use two migrations, or a value in between");
            }
        });
    }
}

package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tests whether one of an item's search words starts with a prefix. Lamina stores those words as an array of strings, and the test
 * is an ordinary clause on it, which a store may recognise in order to use a better index. A word is at most 900 bytes long,
 * and has no ASCII characters but lower-case letters, digits and the colon.
 */
@Internal
public record WordPrefix(String prefix) {
    /** This member holds the words. It is part of the stored layout. A layout with searchable fields has an index on it. */
    public static final FieldPath WORDS = FieldPath.of("_laminaWords");

    /** Returns the test that a clause stands for, or null for any other clause. */
    public static @Nullable WordPrefix of(Filter.Where clause) {
        if (clause.path().equals(WORDS)
                && clause.condition() instanceof Condition.AnyElement any
                && !any.conditions().isEmpty()
                && any.conditions().getFirst() instanceof Condition.Compare from
                && from.operand() instanceof StringValue text
                && !text.value().isEmpty()) {
            WordPrefix test = new WordPrefix(text.value());
            return test.clause().equals(clause) ? test : null;
        }
        return null;
    }

    /** Returns the first text after all that start with the prefix. */
    public String end() {
        return Texts.firstAfterAllWith(prefix).orElseThrow();
    }

    public Filter.Where clause() {
        return new Filter.Where(
                WORDS,
                new Condition.AnyElement(List.of(
                        new Condition.Compare(Comparison.AT_LEAST, Value.of(prefix)),
                        new Condition.Compare(Comparison.LESS, Value.of(end())))));
    }
}

package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.error.InvalidValueException;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Predicate;

/**
 * Parses the filter, sort and fields languages. The implementation is found through {@link ServiceLoader}. Each method
 * reports a syntax error as an {@link InvalidValueException} with the position.
 */
@Internal
public interface QueryLanguage {
    ParseResult<Filter> filter(String text, int deepest);

    /** Reads the filter of an access rule, in which a bare {@code $auth.NAME} is read as that text. */
    Filter rule(String text, int deepest);

    ParseResult<List<SortKey>> sort(String text);

    ParseResult<List<FieldSelection>> fields(String text, int deepest);

    /** @throws InvalidValueException unless every store can run the expression */
    void checkRegex(String expression);

    Predicate<ObjectValue> matcher(Filter filter);
}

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

    /** Parses a filter in which a bare placeholder with this prefix, such as {@code $auth.sub}, is read as that text. */
    ParseResult<Filter> template(String text, String prefix, int deepest);

    ParseResult<List<SortKey>> sort(String text);

    ParseResult<List<FieldSelection>> fields(String text, int deepest);

    /** @throws InvalidValueException unless every store can run the expression */
    void checkRegex(String expression);

    Predicate<ObjectValue> matcher(Filter filter);
}

package dev.lamina.query.text;

import dev.lamina.error.InvalidValueException;
import dev.lamina.model.FieldPath;
import dev.lamina.model.FieldSelection;
import dev.lamina.model.Filter;
import dev.lamina.model.ParseResult;
import dev.lamina.model.QueryLanguage;
import dev.lamina.model.SortKey;
import dev.lamina.query.match.FilterPredicates;
import dev.lamina.query.regex.Regex;
import dev.lamina.resource.Limit;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;

/** Implements the domain's interface for parsing the query languages. */
public final class QueryParser implements QueryLanguage {
    public QueryParser() {}

    @Override
    public ParseResult<Filter> filter(String text, int deepest) {
        Tokenizer tokens = new Tokenizer(text, deepest, Limit.FILTER_DEPTH);
        return tokens.finish(new FilterParser(tokens).filter());
    }

    @Override
    public ParseResult<Filter> template(String text, String prefix, int deepest) {
        Tokenizer tokens = new Tokenizer(text, deepest, Limit.FILTER_DEPTH).withPlaceholders(prefix);
        return tokens.finish(new FilterParser(tokens).filter());
    }

    @Override
    public ParseResult<List<SortKey>> sort(String text) {
        IdentityHashMap<Object, Integer> positions = new IdentityHashMap<>();
        List<SortKey> keys = new ArrayList<>();
        int position = 1;
        for (String part : text.split(",", -1)) {
            String trimmed = part.strip();
            boolean descending = trimmed.startsWith("-");
            FieldPath path = FieldPath.of(descending || trimmed.startsWith("+") ? trimmed.substring(1) : trimmed);
            if (path.keys().contains("")) {
                throw new InvalidValueException(ParseResult.at(position, "expected a field name"));
            }
            keys.add(new SortKey(path, descending));
            positions.put(keys.getLast(), position);
            position += part.codePointCount(0, part.length()) + 1;
        }
        return new ParseResult<>(List.copyOf(keys), positions);
    }

    @Override
    public ParseResult<List<FieldSelection>> fields(String text, int deepest) {
        Tokenizer tokens = new Tokenizer(text, deepest, Limit.BODY_DEPTH);
        return tokens.finish(new FieldsParser(tokens).selections());
    }

    @Override
    public void checkRegex(String expression) {
        Regex.parse(expression);
    }

    @Override
    public Predicate<ObjectValue> matcher(Filter filter) {
        return FilterPredicates.of(filter);
    }
}

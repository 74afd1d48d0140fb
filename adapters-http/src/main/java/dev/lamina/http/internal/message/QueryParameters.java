package dev.lamina.http.internal.message;

import dev.lamina.call.Options;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.error.SpellingHints;
import dev.lamina.internal.Lists;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Numbers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads the query parameters of a URL as the options of a call. */
public final class QueryParameters {
    private static final List<String> OF_CLEAR = List.of("filter", "sort", "skip", "page", "limit");
    public static final List<String> OF_LIST =
            List.of("filter", "sort", "skip", "page", "limit", "fields", "total", "cursor");

    private static final List<String> CONTINUED = List.of("filter", "sort", "limit", "fields", "total");

    private static final Pattern FIRST_KEY_END = Pattern.compile("[.\\[]");

    private static final List<String> OF_AGGREGATE = Lists.concat(OF_LIST, List.of("by", "values", "zone"));
    private static final String SEARCH = "q";

    /**
     * Says which parameters select a resource's items, apart from {@code filter}.
     *
     * @param fields the fields that a parameter may name in order to filter by them
     * @param searches whether {@code q} is a search
     */
    public record Selectors(Set<String> fields, boolean searches) {
        public static final Selectors NONE = new Selectors(Set.of(), false);

        private boolean isSearch(String name) {
            return searches && name.equals(SEARCH);
        }
    }

    private QueryParameters() {}

    public static Options ofList(RequestTarget target, Selectors selectors) {
        return read(target, OF_LIST, selectors, false);
    }

    /** Also reads the parameters that only a list takes, so that the use case can refuse them. */
    public static Options ofAggregate(RequestTarget target, Selectors selectors) {
        return read(target, OF_AGGREGATE, selectors, false);
    }

    public static Options ofItem(RequestTarget target) {
        return read(target, List.of("fields"), Selectors.NONE, false);
    }

    /**
     * Other routes ignore an unknown or empty parameter. A clear refuses it, because ignoring it would delete more than
     * was meant.
     */
    public static Options ofClear(RequestTarget target, Selectors selectors) {
        return read(target, OF_CLEAR, selectors, true);
    }

    private static Options read(RequestTarget target, List<String> usual, Selectors selectors, boolean strict) {
        List<String> known = selectors.searches() ? Lists.plus(usual, SEARCH) : usual;
        Set<String> fields = selectors.fields();
        Map<String, List<String>> fieldFilters = new LinkedHashMap<>();
        Options options = Options.options();
        Issues issues = new Issues();
        Set<String> seen = new HashSet<>();
        for (RequestTarget.Parameter parameter : target.parameters()) {
            String name = parameter.name();
            if (!known.contains(name) && namesField(name, fields)) {
                // Many clients write the name of a repeated parameter as status[].
                String path = name.replaceFirst("\\[]$", "");
                if (path.contains("[") && !fields.contains(path)) {
                    issues.add(name, "a field's parameter tests only equality; use filter for anything else");
                } else if (strict && parameter.value().isEmpty()) {
                    issues.add(name, "is empty");
                } else {
                    fieldFilters
                            .computeIfAbsent(path, first -> new ArrayList<>())
                            .add(parameter.value());
                }
            } else if (!known.contains(name) || parameter.value().isEmpty()) {
                if (strict) {
                    issues.add(
                            name,
                            known.contains(name)
                                    ? "is empty"
                                    : "unknown parameter" + SpellingHints.hintOrChoices(name, known));
                }
            } else if (!seen.add(name) && !name.equals("filter")) {
                issues.add(name, "is given twice");
            } else {
                try {
                    options = with(options, name, parameter.value());
                } catch (InvalidValueException wrong) {
                    issues.add(name, wrong.issue());
                }
            }
        }
        if (!issues.isEmpty()) {
            throw LaminaException.invalidParameters(issues);
        }
        return fieldFilters.isEmpty() ? options : options.fieldFilters(fieldFilters);
    }

    /** Lamina's own parameters keep their meaning, also where a field has the same name. */
    private static boolean namesField(String name, Set<String> fields) {
        return !fields.isEmpty()
                && !OF_LIST.contains(name)
                && (fields.contains(name)
                        || fields.contains(FIRST_KEY_END.split(name, 2)[0])
                        || fields.contains(name.substring(0, name.indexOf('.') + 1)));
    }

    private static Options with(Options options, String name, String value) {
        return switch (name) {
            case "filter" -> options.filter(value);
            case "sort" -> options.sort(value);
            case "fields" -> options.fields(value);
            case "cursor" -> options.cursor(value);
            case SEARCH -> options.search(value);
            case "by" -> options.by(value);
            case "values" -> options.values(value);
            case "zone" -> options.zone(value);
            case "skip" -> options.skip(integer(value));
            case "page" -> options.page(integer(value));
            case "limit" -> options.limit(integer(value));
            default -> {
                if (!value.matches("0|1|true|false")) {
                    throw new InvalidValueException("not 0 or 1");
                }
                yield options.total(value.matches("1|true"));
            }
        };
    }

    private static long integer(String text) {
        if (!text.matches("-?[0-9]{1,19}") || !(Numbers.parse(text).orElseThrow() instanceof IntegerValue integer)) {
            throw new InvalidValueException("not an integer");
        }
        return integer.value();
    }

    /** Returns the query string of the next page, in which the cursor replaces any skip or page parameter. */
    public static String continuing(RequestTarget target, Selectors selectors, String cursor) {
        StringBuilder query = new StringBuilder();
        for (RequestTarget.Parameter parameter : target.parameters()) {
            if (CONTINUED.contains(parameter.name())
                    || selectors.isSearch(parameter.name())
                    || namesField(parameter.name(), selectors.fields())) {
                query.append(PercentCoding.encode(parameter.name()))
                        .append('=')
                        .append(PercentCoding.encode(parameter.value()))
                        .append('&');
            }
        }
        return query.append("cursor=").append(PercentCoding.encode(cursor)).toString();
    }
}

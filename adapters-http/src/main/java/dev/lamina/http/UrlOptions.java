package dev.lamina.http;

import dev.lamina.call.Options;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.error.Spelling;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Numbers;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads a query's parameters as options. */
final class UrlOptions {
    private static final List<String> OF_CLEAR = List.of("filter", "sort", "skip", "page", "limit");
    private static final List<String> OF_LIST =
            List.of("filter", "sort", "skip", "page", "limit", "fields", "total", "cursor");

    private static final List<String> CONTINUED = List.of("filter", "sort", "limit", "fields", "total");

    private UrlOptions() {}

    static Options ofList(Target target) {
        return read(target, OF_LIST, false);
    }

    static Options ofItem(Target target) {
        return read(target, List.of("fields"), false);
    }

    /** Elsewhere an unknown or empty parameter is passed over. Here that would delete more than was meant. */
    static Options ofClear(Target target) {
        return read(target, OF_CLEAR, true);
    }

    private static Options read(Target target, List<String> known, boolean strict) {
        Options options = Options.options();
        Issues issues = new Issues();
        Set<String> seen = new HashSet<>();
        for (Target.Parameter parameter : target.parameters()) {
            String name = parameter.name();
            if (!known.contains(name) || parameter.value().isEmpty()) {
                if (strict) {
                    issues.add(
                            name,
                            known.contains(name)
                                    ? "is empty"
                                    : "unknown parameter" + Spelling.hintOrChoices(name, known));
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
        return options;
    }

    private static Options with(Options options, String name, String value) {
        return switch (name) {
            case "filter" -> options.filter(value);
            case "sort" -> options.sort(value);
            case "fields" -> options.fields(value);
            case "cursor" -> options.cursor(value);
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

    /** The same query from a cursor on, which stands for what was skipped. */
    static String continuing(Target target, String cursor) {
        StringBuilder query = new StringBuilder();
        for (Target.Parameter parameter : target.parameters()) {
            if (CONTINUED.contains(parameter.name())) {
                query.append(parameter.name())
                        .append('=')
                        .append(PercentCoding.encode(parameter.value()))
                        .append('&');
            }
        }
        return query.append("cursor=").append(PercentCoding.encode(cursor)).toString();
    }
}

package dev.lamina.sql.table;

import dev.lamina.query.sql.Column;
import dev.lamina.sql.engine.TableMetadata;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Parses the outermost SELECT of a view, just far enough to find its key and its numeric columns when it has no rows.
 *
 * @param items the tokens of each column's expression, without its alias
 * @param rest the tokens from FROM on
 */
record ViewQuery(List<String> names, List<List<String>> items, List<String> rest) {
    private static final Pattern TOKEN = Pattern.compile(
            "(?s)--[^\\n]*+|/\\*.*?\\*/|'(?:[^']++|'')*+'|\"(?:[^\"]++|\"\")*+\"|`[^`]*+`|\\[[^]]*+]|[\\p{L}\\p{N}_$]++|\\|\\||->>?|\\S");
    private static final Set<String> COMPOUND = Set.of("union", "intersect", "except");
    private static final Set<String> AFTER_GROUPS = Set.of("having", "window", "order", "limit", ";");
    private static final Set<String> ARITHMETIC = Set.of("+", "-", "*", "/", "%");
    private static final Set<String> NOT_NUMERIC = Set.of("||", "case", "->", "->>");
    private static final Pattern WRAPPER = Pattern.compile("^(?:(?:coalesce|ifnull|min|max) \\( |\\( (?:select )?)+");
    private static final Pattern INTEGER_CALL = Pattern.compile("(?:count|length|row_number|rank|dense_rank) \\(.*");
    private static final Pattern NUMBER_CALL = Pattern.compile("(?:sum|total|avg|round|abs|julianday|unixepoch) \\(.*");

    /** The result is empty for a query that is not of the simple form, such as a union or one with {@code *}. */
    static Optional<ViewQuery> parse(String sql, List<String> names) {
        List<String> tokens = tokens(sql);
        int select = tokens.indexOf("select");
        int from = tokens.indexOf("from");
        if (select < 0 || from < select || !Collections.disjoint(tokens, COMPOUND)) {
            return Optional.empty();
        }
        List<List<String>> items =
                split(tokens.subList(select + (tokens.get(select + 1).equals("distinct") ? 2 : 1), from));
        if (items.size() != names.size()
                || items.stream()
                        .anyMatch(item -> item.isEmpty() || item.getLast().equals("*"))) {
            return Optional.empty();
        }
        return Optional.of(new ViewQuery(
                names,
                IntStream.range(0, names.size())
                        .mapToObj(i -> withoutAlias(items.get(i), names.get(i)))
                        .toList(),
                tokens.subList(from, tokens.size())));
    }

    /** Tokens are in lower case and unquoted. All that stands in a pair of parentheses is one token. */
    private static List<String> tokens(String sql) {
        List<String> tokens = new ArrayList<>();
        int depth = 0;
        for (String found : TOKEN.matcher(sql).results().map(MatchResult::group).toList()) {
            if (found.startsWith("--") || found.startsWith("/*")) {
                continue;
            }
            String token = (found.matches("(?s)[\"`\\[].+") ? found.substring(1, found.length() - 1) : found)
                    .toLowerCase(Locale.ROOT);
            tokens.add(depth > 0 ? tokens.removeLast() + " " + token : token);
            depth += found.equals("(") ? 1 : found.equals(")") ? -1 : 0;
        }
        return tokens;
    }

    private static List<List<String>> split(List<String> tokens) {
        List<List<String>> parts = new ArrayList<>(List.of(new ArrayList<>()));
        for (String token : tokens) {
            if (token.equals(",")) {
                parts.add(new ArrayList<>());
            } else {
                parts.getLast().add(token);
            }
        }
        return parts;
    }

    private static List<String> withoutAlias(List<String> item, String name) {
        String before = item.size() > 1 ? item.get(item.size() - 2) : ".";
        if (before.equals("as")) {
            return item.subList(0, item.size() - 2);
        }
        return !before.equals(".") && item.getLast().equalsIgnoreCase(name) ? item.subList(0, item.size() - 1) : item;
    }

    /** Returns the family of a column whose expression can only give numbers. */
    Optional<Column.Family> numericFamily(int index) {
        List<String> item = items.get(index);
        String call = WRAPPER.matcher(String.join(" ", item)).replaceFirst("");
        if (call.contains(" || ") || !Collections.disjoint(item, NOT_NUMERIC)) {
            return Optional.empty();
        }
        if (!Collections.disjoint(item, ARITHMETIC) || NUMBER_CALL.matcher(call).matches()) {
            return Optional.of(Column.Family.FLOAT);
        }
        return INTEGER_CALL.matcher(call).matches() ? Optional.of(Column.Family.INTEGER) : Optional.empty();
    }

    /** Returns the columns that must differ in each row: those that it groups by, or the primary key of its only table. */
    Optional<List<String>> key(Function<String, Optional<TableMetadata>> tables) {
        int group = Collections.indexOfSubList(rest, List.of("group", "by"));
        if (group >= 0) {
            return selected(split(rest.stream()
                    .skip(group + 2L)
                    .takeWhile(token -> !AFTER_GROUPS.contains(token))
                    .toList()));
        }
        List<String> source = rest.stream()
                .skip(1)
                .takeWhile(token -> !token.equals("where") && !AFTER_GROUPS.contains(token))
                .filter(token -> !token.equals("as"))
                .toList();
        return source.isEmpty() || source.size() > 2
                ? Optional.empty()
                : tables.apply(source.getFirst())
                        .flatMap(table -> table.all(TableMetadata.Type.PRIMARY).findFirst())
                        .flatMap(key -> selected(key.columns().stream()
                                .map(name -> List.of(name.toLowerCase(Locale.ROOT)))
                                .toList()));
    }

    /** Returns the names of the columns that select these expressions, if each one is selected. */
    private Optional<List<String>> selected(List<List<String>> terms) {
        List<String> found = terms.stream()
                .flatMap(term -> IntStream.range(0, items.size())
                        .filter(i -> selects(i, term))
                        .limit(1)
                        .mapToObj(names::get))
                .toList();
        return found.size() == terms.size()
                ? Optional.of(found.stream().distinct().toList())
                : Optional.empty();
    }

    private boolean selects(int index, List<String> term) {
        String item = String.join(" ", items.get(index));
        String text = String.join(" ", term);
        return text.equals(item)
                || text.equals("( " + item + " )")
                || text.equals(Integer.toString(index + 1))
                || (items.get(index).size() == 3 && item.endsWith(" . " + text))
                || (term.size() == 3 && text.endsWith(" . " + item));
    }
}

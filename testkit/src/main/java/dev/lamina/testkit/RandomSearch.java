package dev.lamina.testkit;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Generates searchable texts and searches from a few words, whose plain forms are written out, and evaluates those searches. */
final class RandomSearch {
    private static final Map<String, String> PLAIN = new TreeMap<>(Map.of(
            "Crème", "creme", "CREAM", "cream", "cre", "cre", "Straße", "strasse", "stra", "stra", "Ёлка", "елка", "42",
            "42", "4", "4", "e", "e"));

    private static final List<String> IDEOGRAPHS = List.of("東", "京", "都");
    private static final List<String> SEPARATORS = List.of(" ", ", ", "-", "\n", "'", "%_", "😀", " \"");

    private RandomSearch() {}

    static String text(RandomValues generator, int mostWords) {
        return generator
                .some(
                        1,
                        mostWords,
                        () -> generator.oneIn(3)
                                ? String.join("", generator.some(1, 4, () -> generator.pick(IDEOGRAPHS)))
                                : generator.pick(List.copyOf(PLAIN.keySet())))
                .stream()
                .map(word -> word + generator.pick(SEPARATORS))
                .collect(Collectors.joining());
    }

    static boolean matches(String search, String text) {
        return words(search).stream()
                .allMatch(wanted -> words(text).stream()
                        .anyMatch(word -> PLAIN.containsKey(wanted)
                                ? PLAIN.getOrDefault(word, "").startsWith(PLAIN.get(wanted))
                                : word.contains(wanted)));
    }

    private static List<String> words(String text) {
        String spaced = text;
        for (String separator : SEPARATORS.reversed()) {
            spaced = spaced.replace(separator, " ");
        }
        return Stream.of(spaced.split(" ", -1)).filter(word -> !word.isEmpty()).toList();
    }
}

package dev.lamina.query.regex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.error.InvalidValueException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the patterns that are sent to MongoDB against its planner's rule, and against the real PCRE2 under its limits. */
class MongoRegexTest {
    private static final List<String> ATOMS = List.of(
            "a", "a", "b", "b", "é", "-", "\\.", ".", "(?s:.)", "[ab]", "(a|b)", "(ab|é)", "(.|\\n)", "(a+)", "(a?)",
            "(ab)", "\\b", "|", "$", "(?m:^)");
    private static final List<String> COUNTS = List.of("", "", "", "", "?", "*", "+", "{0}", "{0,2}", "{2}", "{1,2}");
    private static final List<String> LETTERS = List.of("a", "a", "b", "é", "-", ".", "\n");

    private final Random random = new Random(1);

    @TempDir
    Path folder;

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String expression() {
        return IntStream.range(0, random.nextInt(1, 5))
                .mapToObj(i -> pick(ATOMS))
                .map(atom -> atom.equals("|") ? atom : atom + pick(COUNTS))
                .collect(Collectors.joining());
    }

    private List<String> texts() {
        return IntStream.range(0, 30)
                .mapToObj(i -> IntStream.range(0, random.nextInt(6))
                        .mapToObj(j -> pick(LETTERS))
                        .collect(Collectors.joining()))
                .toList();
    }

    /**
     * The prefix to which MongoDB confines an index scan, as its analyze_regex.cpp works it out: the plain characters after
     * a caret. Only a star or a question mark takes the last one back, and a bar anywhere leaves no prefix.
     */
    private static String plannersPrefix(String pattern) {
        Matcher parts =
                Pattern.compile("(?s)\\^([^\\\\^$.\\[()+{*?]*)([*?]?).*").matcher(pattern);
        if (!parts.matches() || pattern.contains("|")) {
            return "";
        }
        return parts.group(1)
                .substring(
                        0, Math.max(0, parts.group(1).length() - parts.group(2).length()));
    }

    @Test
    void eachMatchLiesWithinThePlannersPrefix() {
        assertThat(plannersPrefix("^https{0,1}")).isEqualTo("https");
        assertThat(plannersPrefix(Regex.parse("^https?://").spell(Engine.PCRE))).isEqualTo("http");
        int confined = 0;
        for (int i = 0; i < 3_000; i++) {
            String expression = "^" + expression();
            Regex regex = Regex.parse(expression);
            String prefix = plannersPrefix(regex.spell(Engine.PCRE));
            List<String> matches = texts().stream().filter(regex.finder()).toList();
            assertThat(matches).as(expression).allMatch(text -> text.startsWith(prefix));
            confined += prefix.isEmpty() ? 0 : matches.size();
        }
        assertThat(confined).isGreaterThan(200);
    }

    @Test
    void pcre2FindsWhatRe2Does() throws Exception {
        Map<String, List<String>> cases = new LinkedHashMap<>();
        List<String> wanted = new ArrayList<>();
        for (int i = 0; i < 1_000; i++) {
            Regex regex = Regex.parse((i % 2 == 0 ? "^" : "") + expression());
            List<String> texts = texts();
            if (cases.putIfAbsent(regex.spell(Engine.PCRE), texts) == null) {
                texts.stream().map(regex.finder()::test).forEach(found -> wanted.add(found ? "match" : "no match"));
            }
        }

        assertThat(pcre2(cases)).isEqualTo(wanted).contains("match", "no match");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "^(.|\\n)*END$",
                "^(x|y|\\s)+END",
                "^(?s:.*)START",
                "START(.|\\n)*$",
                "^((x|\\n)+)*END",
                "(xx\\n)*END",
                "START(xx\\n)+"
            })
    void aLongTextStaysWithinTheLimits(String expression) throws Exception {
        String text = (expression.contains("START") ? "START" : "") + "xx\n".repeat(100_000) + "END";

        assertThat(pcre2(Map.of(Regex.parse(expression).spell(Engine.PCRE), List.of(text))))
                .containsExactly("match");
    }

    /** The manual names this limit. */
    @Test
    void aRepeatedGroupOfSeveralCharactersEndsNearTwoThousandRepetitions() throws Exception {
        String pattern = Regex.parse("^(ab|c)*$").spell(Engine.PCRE);

        assertThat(pcre2(Map.of(pattern, List.of("ab".repeat(1_900), "ab".repeat(4_000)))))
                .containsExactly("match", "limit");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(\\d\\d){%d}",
                "^(\\d-?){0,%d}$",
                "(..){%d}",
                "(\\d\\d|\\b){%d}x",
                "^([λ-ω]\\w\\w){%d,}$",
                "((?i)k\\d){%d}"
            })
    void theLargestPatternThatIsAcceptedCompiles(String template) throws Exception {
        int count = 1_000;
        while (!isAccepted(template.formatted(count))) {
            count--;
        }

        assertThat(pcre2(Map.of(Regex.parse(template.formatted(count)).spell(Engine.PCRE), List.of(""))))
                .doesNotContain("not compiled")
                .hasSize(1);
    }

    @Test
    void aPatternThatPcre2CannotCompileIsRefused() throws Exception {
        assertThat(isAccepted("(\\d\\d){1000}")).isFalse();
        assertThat(isAccepted("(\\d\\d){900}")).isTrue();
        assertThat(pcre2(Map.of("(?:[0-9][0-9]){1000,1000}", List.of("")))).containsExactly("not compiled");
    }

    private static boolean isAccepted(String expression) {
        try {
            Regex.parse(expression);
            return true;
        } catch (InvalidValueException tooLarge) {
            return false;
        }
    }

    /** Runs each pattern on its texts with the limits that MongoDB builds PCRE2 with, and gives each outcome. */
    private List<String> pcre2(Map<String, List<String>> cases) throws IOException, InterruptedException {
        assumeTrue(
                Files.isExecutable(Path.of("/usr/bin/pcre2test")),
                "pcre2test, of Debian's pcre2-utils, is not installed");
        StringBuilder input = new StringBuilder();
        cases.forEach((pattern, texts) -> {
            input.append('/').append(pattern).append("/utf\n");
            texts.forEach(
                    text -> input.append(text.replace("\n", "\\n")).append("\\=match_limit=200000,depth_limit=4000\n"));
            input.append('\n');
        });
        Process process = new ProcessBuilder(
                        "/usr/bin/pcre2test",
                        "-q",
                        Files.writeString(folder.resolve("in"), input).toString())
                .redirectErrorStream(true)
                .start();
        List<String> outcomes = process.inputReader(UTF_8)
                .lines()
                .map(line -> line.startsWith(" 0:")
                        ? "match"
                        : line.equals("No match")
                                ? "no match"
                                : line.startsWith("Failed: error -")
                                        ? "limit"
                                        : line.startsWith("Failed") ? "not compiled" : "")
                .filter(outcome -> !outcome.isEmpty())
                .toList();
        assertThat(process.waitFor()).isZero();
        return outcomes;
    }
}

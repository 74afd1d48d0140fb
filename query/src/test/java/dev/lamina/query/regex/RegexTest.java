package dev.lamina.query.regex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.lamina.error.InvalidValueException;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegexTest {
    private static final List<String> PIECES = List.of(
            "a",
            "A",
            "b",
            "k",
            "é",
            "-",
            "1",
            ".",
            "|",
            "|",
            "(",
            "(",
            ")",
            ")",
            "(?:",
            "(?i)",
            "(?-i)",
            "(?s:",
            "(?m)",
            "*",
            "+",
            "?",
            "{2}",
            "{1,}",
            "{,2}",
            "[",
            "[^",
            "]",
            "]",
            "^",
            "$",
            "\\b",
            "\\B",
            "\\d",
            "\\W",
            "\\n",
            "\\x41",
            "\\101",
            "\\pL",
            "\\P{Lu}",
            "[:upper:]",
            "\\.",
            "\\1",
            "\\z");
    private static final List<String> TEXTS =
            List.of("", "a", "A", "aa", "ab", "Ab", "b a", "a\nb", "\n", "é", "É", "K", "1", "-", "]", ".", "a{,2}");

    /** RE2/J on the original text is the judge of both syntax and meaning; java.util.regex stands in for PCRE. */
    @Test
    void itAcceptsAndFindsWhatRe2Does() {
        Random random = new Random(1);
        int valid = 0;
        for (int i = 0; i < 8_000; i++) {
            String expression = random.ints(random.nextInt(1, 7), 0, PIECES.size())
                    .mapToObj(PIECES::get)
                    .collect(Collectors.joining());
            Pattern judge;
            try {
                judge = Pattern.compile(expression);
            } catch (PatternSyntaxException invalid) {
                assertThatThrownBy(() -> Regex.parse(expression), expression).isInstanceOf(InvalidValueException.class);
                continue;
            }
            valid++;
            assertThatCode(() -> Regex.parse(expression)).as(expression).doesNotThrowAnyException();
            Regex regex = Regex.parse(expression);
            List<String> wanted =
                    TEXTS.stream().filter(text -> judge.matcher(text).find()).toList();
            assertThat(TEXTS.stream().filter(regex.finder()).toList())
                    .as(expression)
                    .isEqualTo(wanted);
            assertThat(TEXTS.stream()
                            .filter(java.util.regex.Pattern.compile(regex.spell(Engine.PCRE))
                                    .asPredicate())
                            .toList())
                    .as(expression)
                    .isEqualTo(wanted);
        }
        assertThat(valid).isGreaterThan(2_000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(?=a)",
                "(?<!a)b",
                "(a)\\1",
                "a++",
                "(?x)a",
                "\\C",
                "\\p{Nope}",
                "a{1001}",
                "((a{100}){100}){100}",
                "(\\pL\\pL){9}",
                "a\\"
            })
    void whatRe2LacksOrSomeEngineCouldNotHoldIsRefused(String expression) {
        assertThatThrownBy(() -> Regex.parse(expression)).isInstanceOf(InvalidValueException.class);
    }

    @Test
    void caseFoldingLeavesAlternativesApart() {
        assertThat(Regex.parse("A.|[aA]").finder()).accepts("a", "A");
        assertThat(Regex.parse("[aA]b|Ac").finder()).accepts("ab", "Ac").rejects("ac");
        assertThat(Regex.parse("(?i)\\x{1C80}").finder()).accepts("В", "в");
        assertThat(Regex.parse("\\Qa.\\E+\\p{Greek}").finder()).accepts("a..λ").rejects("abλ");
    }
}

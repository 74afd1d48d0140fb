package dev.lamina.query.regex;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegexPrefixTest {
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        ^abc         ; abc
        \\Aa(?:b\\.)c$ ; ab.c
        ^é😀.        ; é😀
        ^abc?        ; ab
        ^ab[cd]      ; ab
        ^a(?i)1b     ; a1
        abc          ; ''
        ^abc|x       ; ''
        (?m)^abc     ; ''
        (^abc)?      ; ''
        """)
    void thePrefixIsWhatEveryMatchStartsWith(String expression, String prefix) {
        assertThat(Regex.parse(expression).prefix()).isEqualTo(prefix);
    }
}

package dev.lamina.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.value.Texts;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonKeysTest {
    /** Keys are stored, so these must never change. */
    @ParameterizedTest
    @CsvSource({"0.00,p0010", "10.50,p002105", "-1.5,n99884~"})
    void theKeyOfADecimalIsFixed(String decimal, String key) {
        assertThat(ComparisonKeys.ofDecimal(decimal)).isEqualTo(key);
    }

    @Test
    void theKeyOfATextIsFixed() {
        assertThat(ComparisonKeys.ofText("Ann@X")).isEqualTo("ann@x");
        assertThat(ComparisonKeys.ofText("Äß")).isEqualTo("ass\u0001äss");
        assertThat(ComparisonKeys.ofText("A".repeat(121))).isEqualTo("a".repeat(120) + Texts.digest("a".repeat(121)));
    }

    @Test
    void decimalKeysCompareAsTheirNumbers() {
        Random random = new Random(18);
        Supplier<BigDecimal> decimals =
                () -> BigDecimal.valueOf(random.nextInt(2_001) - 1_000, random.nextInt(25) - 12);
        for (int i = 0; i < 20_000; i++) {
            BigDecimal one = decimals.get();
            BigDecimal other = i % 3 == 0 ? one.add(BigDecimal.valueOf(random.nextInt(3) - 1, 13)) : decimals.get();
            assertThat(Integer.signum(ComparisonKeys.ofDecimal(one.toPlainString())
                            .compareTo(ComparisonKeys.ofDecimal(other.toPlainString()))))
                    .as("%s and %s", one, other)
                    .isEqualTo(one.compareTo(other));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "Straße,STRASSE,true",
        "ẞ,ss,true",
        "ΟΔΟΣ,οδοσ,true",
        "οδος,οδοσ,true",
        "É,e\u0301,true",
        "ǅ,ǆ,true",
        "𐐀,𐐨,true",
        "é,e,false",
        "admın,admin,false",
        "İ,i,false",
        "ａ,a,false"
    })
    void onlyCaseIsIgnoredInEquality(String one, String other, boolean areEqual) {
        assertThat(ComparisonKeys.ofText(one).equals(ComparisonKeys.ofText(other)))
                .isEqualTo(areEqual);
    }

    @Test
    void textsSortAlphabetically() {
        List<String> sorted = List.of(
                "", "a", "á", "a b", "Äpfel", "apple", "Hábito", "Łódź", "Øre", "Zebra", "еж", "Ёлка", "ель", "Иран",
                "йод");
        assertThat(sorted.stream().map(ComparisonKeys::ofText).toList())
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void symbolsSeparateWordsThoughTheyFoldToLetters() {
        assertThat(Words.of("№5 Acme™Widget 1½ m² Hawaiʻi ภาษา\u200bไทย a\u200bb").stream()
                        .map(Words.Word::text))
                .containsExactly("5", "acme", "widget", "1", "1", "2", "m2", "hawai", "i", "ภาษาไทย", "a", "b");
    }

    @Test
    void wordsEndAtPunctuationAndWhereTheScriptLosesItsSpaces() {
        assertThat(Words.of("L'été_2024: हिन्दी 한국어 iPhone用ｹｰｽが co\u00adop 😀").stream()
                        .map(word -> word.text() + (word.isUnspaced() ? "*" : "")))
                .containsExactly("l", "ete", "2024", "हिन्दी", "한국어", "iphone", "用ケースが*", "coop");
    }
}

package dev.lamina.http.internal.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentDispositionTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            attachment; filename=a.txt                                   | a.txt
            attachment;FileName = "a; b.txt"; size=1                     | a; b.txt
            attachment; filename="say \\"hi\\".txt"                       | say "hi".txt
            form-data; name="x; filename=no"; filename="yes"             | yes
            attachment; filename="100%25+.txt"                           | 100%25+.txt
            attachment; filename*=UTF-8''%E2%82%AC+1; filename=euro      | €+1
            attachment; filename=pound; filename*=iso-8859-1'en'%A3      | £
            attachment; filename*=UTF-8''%zz; filename=plain             | plain
            attachment                                                   |
            """)
    void readsTheFileName(String header, String name) {
        assertThat(ContentDisposition.fileName(header)).isEqualTo(Optional.ofNullable(name));
    }

    @Test
    void writesAnAsciiHeaderThatReadsBack() {
        String name = "é \"100%\"; 😀.txt";
        String header = ContentDisposition.of("attachment", Optional.of(name));

        assertThat(header)
                .startsWith("attachment; filename=\"_ _100__; _.txt\"; filename*=UTF-8''%C3%A9%20")
                .matches("[ -~]+");
        assertThat(ContentDisposition.fileName(header)).contains(name);
        assertThat(ContentDisposition.of("inline", Optional.of("a b.txt"))).isEqualTo("inline; filename=\"a b.txt\"");
    }
}

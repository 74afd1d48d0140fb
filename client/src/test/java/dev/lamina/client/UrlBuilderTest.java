package dev.lamina.client;

import static dev.lamina.call.Options.options;
import static dev.lamina.model.Where.where;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.query.text.QueryParser;
import java.net.URLDecoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UrlBuilderTest {
    @ParameterizedTest
    @CsvSource({"cheap, /%63heap", "a/b c, /%61%2Fb%20c", "_schema, /%5Fschema", ".., /%2E.", "é, /%C3%A9"})
    void anIdIsOneSegmentThatCannotBeTakenForAnAlias(String id, String segment) {
        assertThat(UrlBuilder.segment(id)).isEqualTo(segment);
    }

    @Test
    void anEmptyIdIsRefusedBecauseItWouldNameTheCollection() {
        assertThatThrownBy(() -> UrlBuilder.segment("")).hasMessage("an id cannot be empty");
    }

    @Test
    void onlyTheOptionsThatAreSetBecomeParameters() {
        assertThat(UrlBuilder.query(options())).isEmpty();
        assertThat(UrlBuilder.query(options().sort("-a,b").limit(0).total(true)))
                .isEqualTo("?sort=-a%2Cb&limit=0&total=1");
    }

    @Test
    void aUsersTextStaysOneOperand() {
        var filter = where("name").is("x\"}&limit=1");

        String query = UrlBuilder.query(options().filter(filter));

        assertThat(query).startsWith("?filter=").doesNotContain("&");
        assertThat(new QueryParser()
                        .filter(URLDecoder.decode(query.substring("?filter=".length()), UTF_8), 4)
                        .value())
                .isEqualTo(filter);
    }
}

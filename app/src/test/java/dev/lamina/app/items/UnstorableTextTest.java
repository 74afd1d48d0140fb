package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Text that some store could not keep is refused, whatever its field's type is. */
class UnstorableTextTest extends Served {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            string                | 'a\\u0000'                | v   | contains U+0000
            any                   | {'k':['\\ud800']}         | v.k.0 | contains a lone surrogate
            any                   | {'\\u0000':1}             | v   | a key contains U+0000
            """)
    void itGetsItsIssue(String type, String sent, String path, String issue) {
        serveThings("v: " + type);
        ObjectValue document = ObjectValue.of("id", "a", "v", Response.json(sent));

        assertThat(catchThrowableOfType(
                                LaminaException.class,
                                () -> api.resource("things").create(document))
                        .issues())
                .isEqualTo(Map.of(path, List.of(issue)));
    }
}

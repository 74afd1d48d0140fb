package dev.lamina.app.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.call.Migration;
import dev.lamina.call.Options;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The first release starts only on version 1, and must not write items whose words it would leave as they are. */
class LayoutVersionTest extends OnExistingTables {
    @Test
    void theVersionChangesOnlyOnceWordsAreStored() throws SQLException {
        url = "sqlite:" + folder.resolve("a.db");
        serveThings("title: string");
        http.post("/things", "{'id':'a','title':'Tea'}").is(201);
        serveThings("title: {type: string, searchable: true}");
        Api.Builder builder = DefinitionFile.load(folder.resolve("api.yaml"), Map.of())
                .builder()
                .storage(url);
        builder.migrate(Migration.DEFAULT.dryRun());
        assertThat(sql("SELECT value FROM _lamina WHERE name = 'layout'")).containsExactly("1");
        builder.migrate(Migration.DEFAULT);
        assertThat(sql("SELECT value FROM _lamina WHERE name = 'layout'")).containsExactly("1.1");
        try (Api reopened = builder.open()) {
            assertThat(reopened.resource("things")
                            .list(Options.options().search("tea"))
                            .items())
                    .hasSize(1);
        }
    }
}

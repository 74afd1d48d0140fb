package dev.lamina.sql.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.storage.Storage;
import dev.lamina.testkit.databases.TestPostgres;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** URLs that hosting providers write for libpq. */
class PostgresUrlTest {
    private static Map<String, String> settings(String query) {
        return PostgresUrl.parse("postgres://db/shop?" + query).settings();
    }

    @Test
    void theSystemsRootsAreThoseOfTheJvmAndTheHostIsChecked() {
        assertThat(settings("sslrootcert=system"))
                .containsEntry("sslmode", "verify-full")
                .containsEntry("sslfactory", "org.postgresql.ssl.DefaultJavaSSLFactory")
                .doesNotContainKey("sslrootcert");
        assertThat(settings("sslrootcert=ca.pem"))
                .containsEntry("sslrootcert", "ca.pem")
                .doesNotContainKey("sslfactory");
        assertThatThrownBy(() -> settings("sslrootcert=system&sslmode=require"))
                .hasMessageContaining("needs sslmode=verify-full");
    }

    @Test
    void theKindOfSessionChoosesTheServer() {
        String url = TestPostgres.newDatabase() + "&target_session_attrs=";

        for (String kind : List.of("any", "read-write", "primary", "prefer-standby")) {
            try (Storage storage = new PostgresProvider().open(url + kind)) {
                assertThat(storage.describe()).startsWith("PostgreSQL");
            }
        }
        assertThatThrownBy(() -> new PostgresProvider().open(url + "standby")).hasMessageContaining("secondary");
        assertThatThrownBy(() -> settings("target_session_attrs=rw"))
                .hasMessageContaining("must be one of any, prefer-standby");
    }
}

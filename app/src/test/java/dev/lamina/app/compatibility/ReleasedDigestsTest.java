package dev.lamina.app.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Store;
import java.sql.SQLException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The first release spelled numbers and escapes differently. What it derived from those spellings must stay valid. */
class ReleasedDigestsTest extends OnExistingTables {
    private static final String DEFINITION =
            "resources: {notes: {history: true, fields: {id: string, n: {type: number, sortable: true}}}}";
    private static final String NOTES = "[{'id':'a\\nb','n':12345678.9},{'id':'c','n':12345679.9}]";

    @BeforeEach
    void start() {
        url = Store.SQLITE.newDatabase(folder);
        serve(DEFINITION);
        http.post("/notes", NOTES, "Idempotency-Key: k\tl").is(201);
    }

    @Test
    void anIdempotencyKeyAndItsRequestHaveTheDigestsThatTheReleaseStored() throws SQLException {
        assertThat(sql("SELECT id || ' ' || (document ->> 'request') FROM _answers"))
                .containsExactly("f477dfc1c53fdf04a5f9401270b95759 619021c3d452970092bf3ab7da705894");
    }

    @Test
    void aVersionHasTheIdThatTheReleaseGaveIt() throws SQLException {
        assertThat(sql("SELECT id FROM \"notes._history\""))
                .contains("b1a5ad2996a5f67a85d8398185b98b88-0000000000000001");
    }

    @Test
    void aDocumentIsStoredInTheReleasesSpellingWhichSqliteComparesAsText() throws SQLException {
        assertThat(sql("SELECT document FROM notes WHERE id = 'c'"))
                .containsExactly("{\"_version\":1,\"id\":\"c\",\"n\":1.23456799E7}");
    }

    @Test
    void aCursorOfTheReleaseGoesOn() {
        http.get("/notes?sort=n&limit=1&cursor=jAhRGwAAAAAAAAAAZEFnjCnczMzNcwAAAANhCmI")
                .ids("c");
    }
}

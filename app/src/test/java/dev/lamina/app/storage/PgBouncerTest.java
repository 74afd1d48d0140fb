package dev.lamina.app.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.storage.Caller;
import dev.lamina.storage.StorageProvider;
import dev.lamina.testkit.databases.LocalServerProcess;
import dev.lamina.testkit.databases.TestPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** PostgreSQL behind PgBouncer in transaction mode, where each transaction may get another server session. */
class PgBouncerTest extends OnExistingTables {
    private LocalServerProcess bouncer;
    private String direct;

    /** The sessions start with another isolation level than Lamina needs, as a shared database's may. */
    @BeforeEach
    void startBouncer() throws IOException, SQLException {
        Optional<Path> program = LocalServerProcess.find("pgbouncer");
        assumeTrue(program.isPresent(), "pgbouncer is not installed");
        url = TestPostgres.newDatabase();
        direct = url;
        URI server = URI.create(url);
        String[] login = server.getUserInfo().split(":", 2);
        int port = LocalServerProcess.freePort();
        Path configuration = Files.writeString(folder.resolve("pgbouncer.ini"), """
                [databases]
                app = host=%s port=%d dbname=%s user=%s %s connect_query='SET search_path = %s; SET default_transaction_isolation = "repeatable read"'
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                default_pool_size = 3
                server_round_robin = 1
                ignore_startup_parameters = extra_float_digits, search_path
                """.formatted(
                        server.getHost(),
                        server.getPort(),
                        server.getPath().substring(1),
                        login[0],
                        login.length > 1 ? "password=" + login[1] : "",
                        sql("SELECT current_schema()").getFirst(),
                        port));
        List<String> command = new ArrayList<>(List.of(program.get().toString(), configuration.toString()));
        if (System.getProperty("user.name").equals("root")) {
            // PgBouncer refuses to run as root.
            command.add("--user=nobody");
        }
        bouncer = LocalServerProcess.start(command, port, folder.resolve("pgbouncer.log"));
        sql(
                "CREATE TABLE events (id int PRIMARY KEY, at timestamptz); INSERT INTO events SELECT n, '2024-01-01 00:00Z' FROM generate_series(1, 2500) n");
        url = "postgres://lamina@127.0.0.1:" + port + "/app";
    }

    @AfterEach
    @Override
    public void stop() {
        super.stop();
        if (bouncer != null) {
            bouncer.close();
        }
    }

    @Test
    void eachKindOfRequestWorksInACrowd() {
        serve("""
                resources:
                  rows: {table: events, fields: {id: integer, at: time}}
                  notes: {history: true, modes: all, fields: {id: {type: integer, filterable: true}, n: {type: integer, filterable: true}, row: {type: reference, to: rows}}}
                """);
        http.put("/notes/0", "{}").is(201);

        for (int round = 0; round < 4; round++) {
            assertThat(Client.race(30, i -> {
                        String note = "/notes/" + (i + 1);
                        http.put(note, "{'n':" + i + ",'row':1}").is(201);
                        http.patch("/notes/0", "{'n':" + i + "}").is(200);
                        http.get(note, "fields=row{at}").gives("{'row':{'at':'2024-01-01T00:00:00.000Z'}}");
                        http.get("/notes", "filter={n: " + i + "}", "total=1").is(200);
                        return http.delete(Client.url("/notes", "filter={id: " + (i + 1) + "}"));
                    }))
                    .isEqualTo(Map.of(204, 30L));
        }
        assertThat(Client.race(12, i -> {
                    AtomicInteger rows = new AtomicInteger();
                    api.resource("rows").as(Caller.SYSTEM).export(false, row -> rows.incrementAndGet());
                    assertThat(rows).hasValue(2500);
                    return http.get("/_health");
                }))
                .isEqualTo(Map.of(200, 12L));
    }

    @Test
    void noSettingIsLeftInTheSessionsThatOthersShare() throws SQLException {
        serve("resources: {notes: {fields: {id: integer}}}");
        http.put("/notes/1", "{}").is(201);

        url += "?prepareThreshold=0";
        assertThat(sql("SHOW default_transaction_isolation")).containsExactly("repeatable read");
        url = direct;
        assertThat(sql("SELECT id FROM notes")).containsExactly("1");
    }

    @Test
    void aSchemaThatThePoolerDropsIsAnError() {
        assertThatThrownBy(() -> StorageProvider.of(url).open(url + "?currentSchema=other"))
                .hasMessageContaining("does not pass currentSchema on");
    }
}

package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Tokens;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Calls that come at once may share a statement, and each must still get just what it would alone. */
class ConcurrencyTest extends OnEachStore {
    private void serveGuarded() {
        serve(Tokens.AUTH + """
                resources:
                  notes:
                    access: [{who: authenticated, where: "{owner: $auth.sub}", set: {owner: $auth.sub}}]
                    fields: {id: integer, owner: {type: string, readOnly: true}, code: {type: integer, unique: true}, n: {type: integer, filterable: true}}
                    indexes: [[owner, n]]
                """);
    }

    @Test
    void eachReaderIsHeldToTheirOwnRule() {
        serveGuarded();
        http.with(Tokens.as("ann")).put("/notes/1", "{}").is(201);

        assertThat(Client.race(
                        64,
                        i -> http.with(Tokens.as(i % 2 == 0 ? "ann" : "bob"))
                                .get("/notes/1")
                                .is(i % 2 == 0 ? 200 : 404)))
                .isEqualTo(Map.of(200, 32L, 404, 32L));
    }

    @Test
    void aWriterReadsWhatTheyJustWroteAndIsNotFailedByANeighbour() {
        serveGuarded();
        Client ann = http.with(Tokens.as("ann"));
        ann.put("/notes/-1", "{'code':0}").is(201);

        assertThat(Client.race(48, i -> {
                    if (i % 4 == 0) {
                        return ann.post("/notes", "{'id':" + i + ",'code':0}")
                                .has("{'issues':{'code':['already taken']}}");
                    }
                    ann.post("/notes", "{'id':" + i + ",'code':" + i + "}").is(201);
                    ann.get("/notes/" + i).has("{'code':" + i + "}");
                    ann.patch("/notes/" + i, "{'n':" + i + "}").is(200);
                    return ann.get("/notes/" + i).has("{'n':" + i + "}");
                }))
                .isEqualTo(Map.of(200, 36L, 409, 12L));
        ann.get("/notes?total=1").has("X-Total", "37");
    }

    @Test
    void eachListIsItsCallersOwnInOrder() {
        serveGuarded();
        for (int id = 0; id < 48; id++) {
            http.with(Tokens.as("user" + id % 2))
                    .put("/notes/" + id, "{'n':" + id % 8 / 2 + "}")
                    .is(201);
        }
        assertThat(Client.race(
                        96,
                        i -> http.with(Tokens.as("user" + i % 2))
                                .get("/notes?fields=id&limit=2&filter=%7Bn:" + i % 10 / 2 + "%7D")
                                .ids(i % 10 < 8 ? i % 10 + " " + (i % 10 + 8) : "")))
                .isEqualTo(Map.of(200, 96L));
    }

    @Test
    void ofWritersWithOneTagOneWinsAndIsStored() {
        Client open = serveOpen();
        List<String> tags = IntStream.range(0, 12)
                .mapToObj(id -> open.put("/notes/" + id, "{}").header("ETag"))
                .toList();
        assertThat(Client.race(72, i -> {
                    Response answer =
                            open.with("If-Match: " + tags.get(i % 12)).patch("/notes/" + i % 12, "{'n':" + i + "}");
                    if (answer.status() == 200) {
                        open.get("/notes/" + i % 12).has("{'n':" + i + "}");
                    }
                    return answer;
                }))
                .isEqualTo(Map.of(200, 12L, 412, 60L));
    }

    @Test
    void aChangeIsNotFailedByANeighboursTakenValue() {
        Client open = serveOpen();
        IntStream.rangeClosed(0, 48)
                .forEach(id -> open.put("/notes/" + id, "{'code':" + id + "}").is(201));
        assertThat(Client.race(
                        48,
                        i -> open.patch("/notes/" + i, "{'code':" + (i % 4 == 0 ? 48 : 100 + i) + "}")
                                .is(i % 4 == 0 ? 409 : 200)))
                .isEqualTo(Map.of(200, 36L, 409, 12L));
    }

    private Client serveOpen() {
        serve("resources: {notes: {fields: {id: integer, code: {type: integer, unique: true}, n: integer}}}");
        return http;
    }
}

package dev.lamina.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Calls that come at once may share a statement, and each must still get just what it would alone. */
class CrowdTest extends OnEachStore {
    @BeforeEach
    void start() {
        serve(Tokens.AUTH + """
                resources:
                  notes:
                    access: [{who: authenticated, where: "{owner: $auth.sub}", set: {owner: $auth.sub}}]
                    fields: {id: integer, owner: {type: string, readOnly: true}, code: {type: integer, unique: true}, n: integer}
                """);
    }

    @Test
    void eachReaderIsHeldToTheirOwnRule() {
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
}

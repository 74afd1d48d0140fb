package dev.lamina.app.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Tokens;
import dev.lamina.value.Value;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Batches, and idempotency keys. */
class BatchTest extends OnEachStore {
    private static final String KEY = "Idempotency-Key: k";

    @BeforeEach
    void start() {
        serve(Tokens.AUTH + """
                server: {limits: {batchSteps: 4}}
                resources:
                  users:
                    history: true
                    access: [{who: anyone}]
                    fields: {id: id, n: integer, tags: {type: array, default: []}, boss: {type: reference, to: users}}
                    resources: {posts: {parent: user, access: [{who: anyone}], fields: {id: integer, user: {type: reference, to: users}}}}
                  elsewhere: {storage: 'memory:', access: [{who: anyone}], fields: {id: id}}
                """);
    }

    private void needsTransactions() {
        if (api.storages().getFirst().contains("without transactions")) {
            http.post("/_batch", "[{'method':'GET','path':'/users'}]").fails(501, "unsupported");
            assumeFalse(true, "this MongoDB stands alone, and has refused as it should");
        }
    }

    @Test
    void batchesThatCrossEachOtherAllSucceedAndTripNoBreaker() {
        needsTransactions();
        serve(
                "resources: {things: {circuitBreaker: {failures: 1, pause: 1m}, fields: {id: string, by: {type: array, default: []}}}}");
        http.post("/things", "[{'id':'a'},{'id':'b'}]").is(201);
        BiFunction<String, Integer, String> step = (id, by) -> """
                {'method':'PATCH','path':'/things/%s','headers':{'Content-Type':'application/json-patch+json'},
                 'body':[{'op':'add','path':'/by/-','value':%d}]}""".formatted(id, by);

        assertThat(Client.race(
                        24,
                        i -> http.post(
                                "/_batch",
                                (i % 2 == 0 ? List.of("a", "b") : List.of("b", "a"))
                                        .stream()
                                                .map(id -> step.apply(id, i))
                                                .toList()
                                                .toString())))
                .isEqualTo(Map.of(200, 24L));
        assertThat(stored("things", "a").get("by").asList())
                .hasSize(24)
                .doesNotHaveDuplicates()
                .isEqualTo(stored("things", "b").get("by").asList());
    }

    @Test
    void laterStepsUseEarlierIds() {
        needsTransactions();
        List<Value> answers = http.post("/_batch", """
                [{'method':'POST','path':'/users','body':{'n':1},'headers':{'Prefer':'return=minimal'}},
                 {'method':'POST','path':'/users','body':{'boss':{'$id':0}}},
                 {'method':'PUT','path':'/users/{1}/posts/7','body':{}},
                 {'method':'GET','path':'/users/{1}?fields=boss{n},posts{id}'}]""").is(200).body().asList();

        assertThat(answers)
                .map(answer -> answer.asObject().get("status").asLong())
                .containsExactly(201L, 201L, 201L, 200L);
        assertThat(answers.getLast().asObject().get("body"))
                .isEqualTo(Response.json("{'boss':{'n':1},'posts':[{'id':7}]}"));
    }

    @Test
    void aBatchThatFailsAtItsLastStepLeavesNothingHistoryIncluded() {
        needsTransactions();
        String id = http.post("/users", "{'n':1}").field("id");
        String first = "[{'method':'PATCH','path':'/users/" + id
                + "','body':{'n':2}},{'method':'POST','path':'/users','body':{}},";

        http.post("/_batch", first + "{'method':'POST','path':'/users','body':{'n':'x'}}]", KEY)
                .issues("{'2.n':['not an integer']}")
                .says("Step 2");
        http.post("/_batch", first + "{'method':'DELETE','path':'/users/{0}','headers':{'If-Match':'stale'}}]")
                .is(412);
        http.post("/_batch", first + "{'method':'POST','path':'/elsewhere','body':{}}]")
                .fails(501, "unsupported");
        http.post("/_batch", first + "{'method':'GET','path':'/users/{2}'}]").issue("2", "not an earlier step");
        http.post("/_batch", first + "{'method':'POST','path':'/_batch','body':[]}]")
                .is(404);
        http.post("/_batch", first + "{'method':'GET','path':'/users','headers':{'Authorization':'x'}}]")
                .issue("2.headers", "only");
        http.post("/_batch", first + "{},{},{}]").is(413).says("limits.batchSteps");

        http.get("/users", "fields=n").gives("[{'n':1}]");
        http.get("/users/" + id + "/_history", "fields=version").gives("[{'version':1}]");
        http.get("/elsewhere").ids("");
    }

    @Test
    void sixteenAtOnceWithOneKeyCreateOneItem() {
        Set<String> bodies = ConcurrentHashMap.newKeySet();

        assertThat(Client.race(16, i -> {
                    Response response = http.post("/users", "{'n':1}", KEY);
                    bodies.add(response.text() + response.header("Location"));
                    return response;
                }))
                .isEqualTo(Map.of(201, 16L));

        assertThat(bodies).hasSize(1);
        http.get("/users?total=1").has("X-Total", "1");
    }

    @Test
    void aKeyBelongsToOneCallerAndOneRequestThatSucceeded() {
        String user = http.post("/users", "{}").header("Location");
        String append = "[{'op':'add','path':'/tags/-','value':1}]";
        String type = "Content-Type: application/json-patch+json";
        http.patch(user, "{'n':'x'}", KEY).is(422);

        http.patch(user, append, KEY, type).has("{'tags':[1]}").lacks("Idempotent-Replayed");
        http.patch(user, append, KEY, type).has("{'tags':[1]}").has("Idempotent-Replayed", "true");
        http.post("/users", "{}", KEY).fails(422, "idempotency_key_reused");
        http.with(Tokens.as("ann")).patch(user, append, KEY, type).has("{'tags':[1,1]}");
    }

    @Test
    void moreDuplicatesAtOnceThanThereAreConnectionsAreEachExplained() {
        String posts = http.post("/users", "{}").header("Location") + "/posts";
        http.post(posts, "{'id':1}").is(201);

        assertThat(Client.race(
                        24, i -> http.post(posts, "{'id':1}", KEY + i).has("{'issues':{'id':['already taken']}}")))
                .isEqualTo(Map.of(409, 24L));
    }

    @Test
    void anAnswerIsNotRepeatedToOtherRoles() {
        http.with(Tokens.as("ann", "admin")).post("/users", "{}", KEY).is(201);

        http.with(Tokens.as("ann")).post("/users", "{}", KEY).fails(422, "idempotency_key_reused");
    }

    @Test
    void aHugeAnswerIsRepeatedWithoutItsBody() {
        String users = Collections.nCopies(10, "{'tags':['" + "x".repeat(450_000) + "']}")
                .toString();

        assertThat(http.post("/users", users, KEY).is(201).text()).hasSizeGreaterThan(4_500_000);

        assertThat(http.post("/users", users, KEY)
                        .is(201)
                        .has("Idempotent-Replayed", "true")
                        .text())
                .isEmpty();
        http.get("/users?total=1&limit=0").has("X-Total", "10");
    }
}

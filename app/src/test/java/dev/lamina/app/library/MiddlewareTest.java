package dev.lamina.app.library;

import static dev.lamina.call.Options.options;
import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.reference;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.RestServer;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Jwt;
import dev.lamina.middleware.AuditLog;
import dev.lamina.middleware.CircuitBreaker;
import dev.lamina.middleware.Hooks;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Action;
import dev.lamina.resource.Resource;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

/** Hooks, the audit log, the circuit breaker, actions, and what time does. */
class MiddlewareTest extends Served {
    private static final Resource THINGS = Resource.of(
                    "things",
                    object().field("id", string())
                            .field("n", integer().filterable())
                            .field("state", string().readOnly()))
            .allModes();

    private final List<String> events = new CopyOnWriteArrayList<>();
    private final AtomicLong seconds = new AtomicLong();
    private final Clock clock = ((InstantSource) () -> Instant.ofEpochSecond(seconds.get())).withZone(ZoneOffset.UTC);

    @Override
    public Store store() {
        return Store.SQLITE;
    }

    private <T> BiConsumer<Context, T> note(String event) {
        return (context, subject) -> events.add(
                event + " " + (subject instanceof Item item ? item.id().asString() : ((List<?>) subject).size()));
    }

    @Test
    void hooksRunAroundEachKindOfCall() {
        serve(Api.builder()
                .resource(THINGS)
                .use(Hooks.beforeFind((context, query) ->
                        query.and(new Filter.Where(FieldPath.of("n"), new Condition.NotIn(List.of(Value.of(13)))))))
                .use(Hooks.afterFind((context, it) -> it.with("state", "shown")))
                .use(Hooks.beforeInsert((context, it) -> it.with("state", "new")))
                .use(Hooks.afterInsert(note("inserted")))
                .use(Hooks.beforeUpdate(
                        (context, it) -> it.with("state", it.get("state").asString() + "+")))
                .use(Hooks.afterUpdate(note("updated")))
                .use(Hooks.beforeDelete(note("deleting")))
                .use(Hooks.afterDelete(note("deleted")))
                .use(Hooks.beforeClear(note("clearing")))
                .use(Hooks.afterClear(note("cleared"))));

        http.post("/things", "[{'id':'a'},{'id':'b','n':13},{'id':'c'}]").is(201);
        http.get("/things?total=1&limit=1")
                .gives("[{'id':'a','state':'shown'}]")
                .has("X-Total", "2");
        http.patch("/things/a", "{}").has("{'state':'new+'}");
        http.delete("/things/a").is(204);
        http.delete("/things").is(204);

        assertThat(events)
                .containsExactly(
                        "inserted a",
                        "inserted b",
                        "inserted c",
                        "updated a",
                        "deleting a",
                        "deleted a",
                        "clearing 2",
                        "cleared 2");
    }

    @Test
    void theAuditLogTellsOnlyOfWhatWasCommitted() {
        serve(Api.builder()
                .use(Hooks.afterInsert((context, item) -> {
                    if (item.id().equals(Value.of("refused"))) {
                        throw new LaminaException(Failure.FORBIDDEN, "No");
                    }
                }))
                .use(new AuditLog(
                        entry -> events.add(entry.without("at").toString().replace("\"", ""))))
                .resource(THINGS.softDelete()));

        http.post("/things", "[{'id':'undone'},{'id':'refused'}]").is(403);
        api.resource("things").as(Caller.of("ann")).create(ObjectValue.of("id", "a", "n", 1));
        http.post(
                        "/_batch",
                        "[{'method':'PATCH','path':'/things/a','body':{}},{'method':'GET','path':'/things/undone'}]")
                .is(404);
        http.delete("/things/a").is(204);
        http.post("/things/a/_restore", "").is(200);

        assertThat(events)
                .containsExactly(
                        "{by:ann,resource:things,action:create,id:a}",
                        "{by:null,resource:things,action:delete,id:a}",
                        "{by:null,resource:things,action:restore,id:a}");
    }

    @Test
    void aCircuitOpensAfterFailuresAndClosesAfterASuccess() {
        AtomicBoolean down = new AtomicBoolean(true);
        serve(Api.builder()
                .resource(THINGS.use(new CircuitBreaker(2, Duration.ofSeconds(10), clock))
                        .use(Hooks.beforeFind((context, query) -> {
                            events.add("tried");
                            if (down.get()) {
                                throw context.deadline().exceeded();
                            }
                            return query;
                        }))));
        http.get("/things").is(504);
        http.get("/things").is(504);
        seconds.set(4);
        http.get("/things").is(503).has("Retry-After", "6");
        seconds.set(10);
        http.get("/things").is(504);
        http.get("/things").is(503);
        assertThat(events).hasSize(3);

        down.set(false);
        seconds.set(20);
        http.get("/things").is(200);
        http.get("/things/none").is(404);
    }

    @Test
    void anActionRunsUnderTheRulesAndInATransaction() {
        Action close = Action.onItem("close", call -> {
                    call.change(ObjectValue.of("state", "closed"));
                    api.resource("things")
                            .within(call.context())
                            .create(ObjectValue.of("id", call.input().get("copy"), "n", 1));
                    return null;
                })
                .input(object().field("copy", string().required()));
        Action count = Action.onCollection(
                        "count",
                        call -> ObjectValue.of(
                                "n",
                                api.resource("things")
                                        .within(call.context())
                                        .list(options())
                                        .items()
                                        .size(),
                                "pin",
                                1))
                .mode(Mode.LIST)
                .output(object().field("n", integer()).field("pin", integer().hidden()));
        serve(
                Api.builder()
                        .resource(THINGS.action(close)
                                .action(count)
                                .access(
                                        AccessRule.authenticated(Mode.READ),
                                        AccessRule.role("clerk").where("{n: 1}"))),
                open -> RestServer.builder(open)
                        .authentication(Authentication.of(Jwt.secret(Tokens.SECRET, Optional.empty()))));
        api.resource("things")
                .as(Caller.SYSTEM)
                .createAll(List.of(ObjectValue.of("id", "a", "n", 1), ObjectValue.of("id", "b", "n", 2)), options());
        Client clerk = http.with(Tokens.as("cy", "clerk"));

        http.post("/things/a/close", "{}").is(401);
        clerk.post("/things/b/close", "{'copy':'x'}").is(403);
        http.with(Tokens.as("bob")).post("/things/count", "").is(403);
        clerk.post("/things/a/close", "").issues("{'copy':['required']}");
        clerk.post("/things/a/close", "{'copy':'b'}").is(409);
        clerk.get("/things/a").gives("{'id':'a','n':1}");

        clerk.post("/things/a/close", "{'copy':'count'}").gives("{'id':'a','n':1,'state':'closed'}");
        clerk.post("/things/count", "").gives("{'n':2}");
        clerk.get("/things/a/close").is(405).has("Allow", "POST, OPTIONS");
        clerk.get("/things/%63ount").is(200);
    }

    @Test
    void aKeyIsForgottenAfterADayAndTheSweeperRunsByItself() throws InterruptedException {
        CountDownLatch swept = new CountDownLatch(1);
        Resource parts = Resource.of(
                        "parts",
                        object().field("id", id())
                                .field("hold", reference("holds").onDelete(OnDelete.CASCADE)))
                .use(Hooks.afterDelete((context, item) -> swept.countDown()));
        serve(Api.builder()
                .clock(clock)
                .sweepEvery(Duration.ofMillis(20))
                .resource(Resource.of("holds", object().field("id", string()).field("until", time()))
                        .expires("until"))
                .resource(parts));
        http.put("/holds/h", "{'until':'1970-01-01T01:00:00Z'}").is(201);
        http.post("/parts", "{'hold':'h'}", "Idempotency-Key: k").is(201);

        seconds.set(Duration.ofHours(24).toSeconds() - 1);
        http.post("/parts", "{}", "Idempotency-Key: k").is(422);
        assertThat(swept.await(1, TimeUnit.MINUTES)).isTrue();
        seconds.incrementAndGet();
        http.post("/parts", "{}", "Idempotency-Key: k").is(201);
    }
}

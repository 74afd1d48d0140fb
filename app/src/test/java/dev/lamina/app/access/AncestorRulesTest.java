package dev.lamina.app.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Endpoint;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** An item that is reached without its URL is still under the rules of its ancestors. */
class AncestorRulesTest extends OnEachStore {
    private static final Options NONE = Options.options();

    private Client ann;
    private Client bob;

    private void start(String teamKeys) {
        serve(Tokens.AUTH
                + """
                resources:
                  labels: {modes: all, access: [{who: authenticated}], fields: {id: string}}
                  teams:
                    %s
                    fields: {id: string, until: time}
                    resources:
                      tasks:
                        parent: team
                        modes: all
                        history: true
                        access: [{who: authenticated}]
                        fields:
                          id: string
                          team: {type: reference, to: teams, onDelete: cascade}
                          label: {type: reference, to: labels, onDelete: cascade}
                          flag: {type: reference, to: labels, onDelete: unset}
                        resources:
                          steps:
                            parent: task
                            access: [{who: authenticated}]
                            fields:
                              id: string
                              task: {type: reference, to: teams.tasks, onDelete: cascade}
                              label: {type: reference, to: labels, onDelete: cascade}
                """.formatted(teamKeys.replace("OWN", "{who: authenticated, where: '{id: $auth.sub}'}")
                        .replace("; ", "\n    ")));
        ann = http.with(Tokens.as("ann"));
        bob = http.with(Tokens.as("bob"));
        bob.post("/labels", "[{'id':'l'},{'id':'f'},{'id':'s'}]").is(201);
        ann.put("/teams/ann", "{}").is(201);
        bob.put("/teams/bob", "{}").is(201);
        ann.put("/teams/ann/tasks/t", "{'label':'l','flag':'f'}").is(201);
        ann.put("/teams/ann/tasks/t/steps/1", "{'label':'s'}").is(201);
    }

    @Test
    void aCascadeOrAnUnsetDoesNotReachUnderAnotherTenant() {
        start("access: [OWN]");

        Stream.of("/labels/l", "/labels/f", "/labels/s", "/labels")
                .forEach(path -> bob.delete(path).fails(403, "forbidden"));
        ann.get("/teams/ann/tasks/t", "fields=label,flag,steps{id}")
                .gives("{'label':'l','flag':'f','steps':[{'id':'1'}]}");

        ann.delete("/labels/f").is(204);
        ann.delete("/labels/s").is(204);
        ann.get("/teams/ann/tasks/t", "fields=label,flag,steps{id}").gives("{'label':'l','steps':[]}");
        ann.delete("/labels/l").is(204);
        ann.get("/teams/ann/tasks").ids("");
    }

    @Test
    void aSoftlyDeletedAncestorStillDecidesWhoseTheItemIs() {
        start("access: [OWN]; softDelete: true");
        ann.delete("/teams/ann").is(204);

        bob.delete("/labels/l").is(403);
        ann.delete("/labels/l").is(204);
    }

    @Test
    void anExpiredAncestorStillDecidesWhoseTheItemIs() {
        start("access: [OWN]; expires: until");
        ann.patch("/teams/ann", "{'until':'2001-01-01T00:00:00Z'}").is(200);

        bob.delete("/labels/l").is(403);
        ann.delete("/labels/l").is(204);
    }

    @Test
    void whoMayDeleteAParentNeedNotReadItToDeleteItsChildren() {
        start("access: [OWN, {who: 'role:janitor', modes: delete}]");

        http.with(Tokens.as("jo", "janitor")).delete("/teams/ann").is(204);

        assertThat(api.resource("teams.tasks.steps")
                        .as(Caller.SYSTEM)
                        .list(NONE)
                        .items())
                .isEmpty();
    }

    @Test
    void aParentThatIsOnlyListedEmbedsNoChildren() {
        start("access: [OWN, {who: authenticated, modes: list}]");
        bob.put("/teams/bob/tasks/b", "{}").is(201);

        bob.get("/teams/ann/tasks").is(404);
        bob.get("/teams", "fields=id,tasks{id}").gives("[{'id':'ann','tasks':[]},{'id':'bob','tasks':[{'id':'b'}]}]");
        http.with(Tokens.as("cy")).get("/teams", "fields=tasks{id}").gives("[{'tasks':[]},{'tasks':[]}]");
    }

    @Test
    void aJavaCallThatNamesNoAncestorIsUnderTheirRules() {
        start("access: [OWN]");
        bob.put("/teams/bob/tasks/b", "{}").is(201);
        Endpoint tasks = api.resource("teams.tasks").as(Caller.of("bob"));

        assertThat(tasks.list(NONE.total(true).limit(1)).total()).hasValue(1);
        assertThat(tasks.read("b").document().get("team")).isEqualTo(Value.of("bob"));
        assertThat(api.resource("teams.tasks.steps")
                        .as(Caller.of("bob"))
                        .list(NONE)
                        .items())
                .isEmpty();
        assertThat(Stream.<Runnable>of(
                        () -> tasks.read("t"),
                        () -> tasks.delete("t", NONE),
                        () -> tasks.patch("t", new Patch.Fields(ObjectValue.of("team", "bob")), NONE),
                        () -> tasks.under("t", "steps").list(NONE)))
                .allSatisfy(call -> assertThatThrownBy(call::run)
                        .hasMessage(LaminaException.notFound().getMessage()));
        assertThat(tasks.clear(NONE)).isEqualTo(1);
        ann.get("/teams/ann/tasks").ids("t");
    }

    @Test
    void theVersionsFromUnderAnotherParentAreThatParents() {
        start("access: [OWN]");
        api.resource("teams.tasks").as(Caller.SYSTEM).patch("t", new Patch.Fields(ObjectValue.of("team", "bob")), NONE);

        bob.get("/teams/bob/tasks/t/_history", "fields=version", "total=1")
                .gives("[{'version':2}]")
                .has("X-Total", "1");
    }
}

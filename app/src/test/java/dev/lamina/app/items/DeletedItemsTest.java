package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Endpoint;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.call.Answer;
import dev.lamina.call.Migration;
import dev.lamina.call.Options;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DeletedItemsTest extends OnEachStore {
    private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

    private void serveAt(Instant now, String yaml) {
        Definition definition = load(yaml);
        serve(
                definition.builder().blobs("files:" + folder.resolve("blobs")).clock(Clock.fixed(now, ZoneOffset.UTC)),
                definition::server);
    }

    private static String notes(String softDelete) {
        return """
            resources:
              notes:
                softDelete: %s
                history: true
                blob: true
                fields: {id: string, code: {type: string, unique: true, filterable: true, sortable: true}, pin: {type: string, hidden: true}}
              links: {fields: {id: string, note: {type: reference, to: notes, onDelete: cascade}}}
            """.formatted(softDelete);
    }

    @Test
    void plainSoftDeleteHasNoNewRoute() {
        serveAt(NOW, notes("true"));
        http.put("/notes/_deleted", "{}").is(201);
        http.get("/notes/_deleted").gives("{'id':'_deleted'}");
        http.delete("/notes/_deleted").is(204);
        http.post("/notes/_deleted/_purge", "").is(404);
    }

    @Test
    void deletedItemsAreListedAndPurged() throws IOException {
        serveAt(NOW, notes("{}"));
        http.post("/notes", "[{'id':'a','code':'x','pin':'1'},{'id':'b','code':'y'},{'id':'c','code':'z'}]")
                .is(201);
        http.put("/notes/b/blob", "bytes", "Content-Type: text/plain").is(201);
        http.put("/links/1", "{'note':'b'}").is(201);
        http.post("/notes/a/_purge", "").is(404);
        http.delete("/notes/a").is(204);
        http.delete("/notes/b").is(204);
        http.get("/notes/_deleted", "filter={code:'x'}")
                .gives("[{'id':'a','code':'x','_deleted':'2030-01-01T00:00:00.000Z'}]");
        http.get(http.get("/notes/_deleted", "sort=-code", "limit=1", "total=1")
                        .ids("b")
                        .has("X-Total", "2")
                        .next())
                .ids("a");
        http.put("/notes/d", "{'code':'y'}").is(409);

        http.post("/notes/b/_purge", "", "If-Match: \"stale\"").is(412);
        http.post("/notes/b/_purge", "").is(204);
        http.get("/notes/_deleted").ids("a");
        http.get("/links").ids("");
        http.put("/notes/b", "{'code':'y'}").is(201);
        http.get("/notes/b/_history", "fields=version").gives("[{'version':1}]");
        try (Stream<Path> files = Files.walk(folder.resolve("blobs"))) {
            assertThat(files.filter(Files::isRegularFile)).isEmpty();
        }
    }

    @Test
    void theSweepPurgesWhatIsNoLongerKept() {
        serveAt(NOW, notes("{keep: 30d}"));
        http.post("/notes", "[{'id':'a','code':'a'},{'id':'b','code':'b'},{'id':'c','code':'c'}]")
                .is(201);
        http.delete("/notes/a").is(204);
        serveAt(NOW.plus(Duration.ofDays(29)), notes("{keep: 30d}"));
        http.delete("/notes/b").is(204);
        assertThat(api.sweep()).isZero();
        serveAt(NOW.plus(Duration.ofDays(30)), notes("{keep: 30d}"));
        assertThat(api.sweep()).isOne();
        http.get("/notes/_deleted").ids("b");
        http.get("/notes").ids("c");
    }

    @Test
    void aReleasedValueCanBeTakenAndThenBlocksTheRestore() {
        serveAt(NOW, notes("true"));
        http.put("/notes/a", "{'code':'x'}").is(201);
        http.delete("/notes/a").is(204);
        serveAt(NOW.plusSeconds(1), notes("{releaseUnique: true}"));
        load(notes("{releaseUnique: true}")).builder().storage(storage()).migrate(Migration.DEFAULT);

        http.put("/notes/b", "{'code':'x'}").is(201);
        http.put("/notes/c", "{'code':'x'}").is(409).has("{'issues':{'code':['already taken']}}");
        http.put("/notes/a", "{'code':'y'}").is(409).has("{'issues':{'id':['already taken']}}");
        http.post("/notes/a/_restore", "").is(409).has("{'issues':{'code':['already taken']}}");
        http.delete("/notes/b").is(204);
        http.post("/notes/a/_restore", "").gives("{'id':'a','code':'x'}");
        http.get("/notes", "filter={code:'x'}").ids("a");
    }

    @Test
    void aCallerReachesOnlyTheDeletedItemsThatTheyMayDelete() {
        serve("""
            auth: {jwt: {secret: "${SECRET}"}}
            resources:
              teams: {access: [{who: authenticated}], fields: {id: string, lead: string}}
              notes:
                softDelete: {}
                access:
                  - {who: anyone, modes: [read, list, create]}
                  - {who: authenticated, modes: [delete], where: {team.lead: $auth.sub}}
                fields: {id: string, team: {type: reference, to: teams}}
            """);
        Function<String, Endpoint> as =
                name -> api.resource("notes").as(Caller.of(ObjectValue.of("sub", name), List.of()));
        for (String name : List.of("ann", "bob")) {
            api.resource("teams").as(Caller.SYSTEM).create(ObjectValue.of("id", name, "lead", name));
            as.apply(name).create(ObjectValue.of("id", name, "team", name));
            as.apply(name).delete(name, Options.options());
        }
        http.get("/notes/_deleted").is(401);
        http.post("/notes/ann/_purge", "").is(401);
        assertThat(as.apply("ann").deleted(Options.options()).items())
                .extracting(Answer::id)
                .containsExactly(Value.of("ann"));
        assertThatThrownBy(() -> as.apply("ann").purge("bob", Options.options()))
                .hasMessageContaining("No access rule");
        as.apply("bob").purge("bob", Options.options());
        assertThat(as.apply("bob").deleted(Options.options()).items()).isEmpty();
    }

    @Test
    void theNextHolderOfAnIdDoesNotSeeTheDeletedItemsBeneathIt() {
        serve("""
        resources:
          folders:
            softDelete: {}
            fields: {id: string}
            resources:
              notes: {parent: of, softDelete: {}, fields: {id: string, of: {type: reference, to: folders, onDelete: cascade}}}
        """);
        http.put("/folders/diary", "{}").is(201);
        http.post("/folders/diary/notes", "[{'id':'a'},{'id':'b'}]").is(201);
        http.delete("/folders/diary/notes/a").is(204);
        http.get("/folders/diary/notes/_deleted").ids("a");
        http.delete("/folders/diary").is(204);
        http.post("/folders/diary/_purge", "").is(204);
        http.put("/folders/diary", "{}").is(201);
        http.get("/folders/diary/notes/_deleted").ids("");
    }
}

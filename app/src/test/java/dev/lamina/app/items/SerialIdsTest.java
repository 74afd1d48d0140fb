package dev.lamina.app.items;

import static dev.lamina.call.Options.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.Api;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Store;
import dev.lamina.call.Import;
import dev.lamina.call.Migration;
import dev.lamina.error.Issues;
import dev.lamina.error.StartException;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SerialIdsTest extends OnEachStore {
    private static final String TICKETS = """
        resources:
          tickets:
            modes: all
            fields: {id: serial, title: {type: string, unique: true}, next: {type: reference, to: tickets}}
        """;

    private static final String RENAMED = TICKETS.replace("tickets", "issues").replace("modes: all", "was: tickets");

    @Test
    void idsCountUpInTheOrderOfABulkInsertAndAreNotReused() {
        serve(TICKETS);
        http.post("/tickets", "{'title':'a'}").is(201).has("{'id':1}");
        http.post("/tickets", "[{'title':'b'},{'title':7}]").is(422);
        http.post("/tickets", "[{'title':'c','next':1},{'title':'b'}]")
                .gives("[{'id':2,'title':'c','next':1},{'id':3,'title':'b'}]");
        http.delete("/tickets/3").is(204);
        serve(TICKETS);
        http.post("/tickets", "{}", "Idempotency-Key: once").has("{'id':4}");
        http.post("/tickets", "{'title':'a'}").is(409);
    }

    @Test
    void aSubResourceHasOneCounterAndItsItemsHaveTheirHistory() {
        serve("""
        resources:
          desks:
            fields: {id: serial}
            resources:
              tickets: {parent: desk, history: true, softDelete: true, fields: {id: serial, desk: {type: reference, to: desks}}}
        """);
        http.post("/desks", "[{},{}]").is(201);
        http.post("/desks/2/tickets", "{}").has("{'id':1,'desk':2}");
        http.post("/desks/1/tickets", "{}").has("{'id':2,'desk':1}");
        http.get("/desks/1/tickets/2/_history", "fields=version").gives("[{'version':1}]");
    }

    @Test
    void aCallerCannotChooseAnId() {
        serve(TICKETS);
        http.post("/tickets", "{'id':5}").issues("{'id':['read-only']}");
        http.put("/tickets/5", "{}").is(404).says("The ids of tickets are serial");
        http.post("/tickets", "{}").has("{'id':1}");
        http.put("/tickets/1", "{'title':'a'}").is(200).has("{'id':1,'title':'a'}");
        serve(TICKETS.replace("id: serial", "id: {type: serial, readOnly: false}"));
        http.post("/tickets", "{'id':5}").issue("id", "serial");
    }

    @Test
    void twoServersGiveEachNumberOnce() {
        String url = newDatabase();
        try (Storage first = StorageProvider.of(url).open(url);
                Api one = load(TICKETS).builder().storage(first).open();
                Api other = (store == Store.MEMORY
                                ? load(TICKETS).builder().storage(first)
                                : load(TICKETS).builder().storage(url))
                        .open();
                ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<List<Long>>> created = IntStream.range(0, 24)
                    .mapToObj(i -> CompletableFuture.supplyAsync(
                            () -> (i % 2 == 0 ? one : other)
                                            .resource("tickets")
                                            .createAll(Collections.nCopies(5, ObjectValue.EMPTY), options())
                                            .stream()
                                            .map(answer ->
                                                    answer.document().get("id").asLong())
                                            .toList(),
                            pool))
                    .toList();
            assertThat(created)
                    .map(CompletableFuture::join)
                    .allSatisfy(ids -> assertThat(ids).isSorted())
                    .flatMap(ids -> ids)
                    .containsExactlyInAnyOrderElementsOf(
                            LongStream.rangeClosed(1, 120).boxed().toList());
        }
    }

    @Test
    void anOpenTransactionKeepsNoOtherCreateWaiting() {
        assumeTrue(store == Store.POSTGRES, "the other stores here have one writer at a time, or no transactions");
        serve(TICKETS);
        api.resource("tickets").transaction(inside -> {
            api.resource("tickets").within(inside).create(ObjectValue.EMPTY);
            return http.post("/tickets", "{}").has("{'id':2}");
        });
        http.get("/tickets").ids("1 2");
    }

    @Test
    void aFormerIntegerIdContinuesAboveTheStoredOnes() {
        serve(TICKETS.replace("serial", "integer"));
        http.post("/tickets", "[{'id':-3},{'id':41},{'id':9}]").is(201);
        serve(TICKETS);
        http.post("/tickets", "{}").has("{'id':42}");
        serve(TICKETS.replace("serial", "integer"));
        http.post("/tickets", "{'id':9223372036854775807}").is(201);
        assertThatThrownBy(() -> load(TICKETS).builder().storage(storage()).open())
                .isInstanceOf(StartException.class)
                .hasMessageContaining("leaves no room for serial ids");
    }

    @Test
    void aRenamedResourceContinuesBeforeItsMigration() {
        createThreeAndDeleteTheLast();
        serve(RENAMED);
        http.post("/issues", "{}").has("{'id':4}");
        load(RENAMED).builder().storage(storage()).migrate(Migration.DEFAULT.progress(line -> {}));
        http.post("/issues", "{}").has("{'id':5}");
        http.get("/issues").ids("1 2 4 5");
    }

    @Test
    void aMigrationCarriesTheCounterToTheNewName() {
        createThreeAndDeleteTheLast();
        load(RENAMED).builder().storage(storage()).migrate(Migration.DEFAULT.progress(line -> {}));
        serve(RENAMED.replace("was: tickets", "modes: all"));
        http.post("/issues", "{}").has("{'id':4}");
    }

    @Test
    void textsThatAMigrationWillTurnIntoIdsArePassed() {
        serve(TICKETS.replace("serial", "string"));
        http.post("/tickets", "[{'id':'9'},{'id':'17'}]").is(201);
        serve(RENAMED);
        http.post("/issues", "{}").has("{'id':18}");
    }

    @Test
    void anImportMovesTheCounterPastItsValidRows() {
        serve(TICKETS);
        String[] rows = {
            "{'title':'a'}",
            "{'id':1}",
            "{'id':7,'next':1}",
            "{'id':500,'title':5}",
            "{'id':9223372036854775807}",
            "{'title':'b'}"
        };
        assertThat(importRows(true, true, rows).invalid()).isEqualTo(2);
        assertThat(importRows(false, false, rows).written()).isFalse();
        assertThat(importRows(false, true, rows).created()).isEqualTo(4);
        http.post("/tickets", "{}").is(201);
        http.get("/tickets").gives("[{'id':1},{'id':7,'next':1},{'id':8,'title':'a'},{'id':9,'title':'b'},{'id':10}]");
    }

    @Test
    void aCopyAndARestoreCarryTheCounter() {
        assumeTrue(store != Store.MEMORY, "the commands open a database by its URL");
        String source = newDatabase();
        try (Api original = load(TICKETS).builder().storage(source).open()) {
            original.resource("tickets").createAll(Collections.nCopies(3, ObjectValue.EMPTY), options());
            original.resource("tickets").delete(3, options());
        }
        String copied = newDatabase();
        load(TICKETS).builder().copy(source, copied, line -> {});
        List<ObjectValue> archive = new ArrayList<>();
        load(TICKETS).builder().storage(source).backup(ObjectValue.EMPTY, archive::add, line -> {});
        String restored = newDatabase();
        load(TICKETS).builder().storage(restored).restore(archive::forEach, line -> {});
        for (String url : List.of(copied, restored)) {
            try (Api target = load(TICKETS).builder().storage(url).open()) {
                assertThat(target.resource("tickets")
                                .create(ObjectValue.EMPTY)
                                .document()
                                .get("id"))
                        .isEqualTo(Value.of(4));
            }
        }
    }

    private void createThreeAndDeleteTheLast() {
        serve(TICKETS);
        http.post("/tickets", "[{},{},{}]").is(201);
        http.delete("/tickets/3").is(204);
    }

    private Import.Report importRows(boolean dryRun, boolean skipInvalid, String... rows) {
        return api.resource("tickets")
                .as(Caller.SYSTEM)
                .importRows(
                        consumer -> Stream.of(rows)
                                .forEach(row -> consumer.accept(new Import.Row(
                                        1, Response.json(row).asObject(), Set.of(), new Issues(), path -> 0))),
                        new Import(dryRun, false, skipInvalid, (doing, count) -> {}));
    }
}

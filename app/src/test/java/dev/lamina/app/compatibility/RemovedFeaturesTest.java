package dev.lamina.app.compatibility;

import dev.lamina.app.support.OnEachStore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a feature has hidden stays hidden when the feature is taken out of the definition. */
class RemovedFeaturesTest extends OnEachStore {
    private static String definition(String keys) {
        return """
                resources:
                  tags: {fields: {id: string}}
                  links: {fields: {id: string, note: {type: reference, to: notes, onDelete: unset}}}
                  notes:
                    %s
                    modes: all
                    fields: {id: string, text: string, tag: {type: reference, to: tags, onDelete: cascade}}
                    resources:
                      lines: {parent: note, fields: {id: string, note: {type: reference, to: notes, onDelete: cascade}}}
                """.formatted(keys);
    }

    @Test
    void softlyDeletedItemsStayHidden() {
        serve(definition(""));
        serve(definition("softDelete: true"));
        http.post("/notes", "[{'id':'a'},{'id':'b'},{'id':'c'}]").is(201);
        http.put("/notes/a/lines/1", "{}").is(201);
        http.put("/links/1", "{'note':'a'}").is(201);
        http.delete("/notes/a").is(204);

        serve(definition(""));
        Stream.of("/notes/a", "/notes/a/lines", "/notes/a/lines/1")
                .forEach(path -> http.get(path).is(404));
        http.get("/notes", "total=1", "limit=1").ids("b").has("X-Total", "2");
        http.get("/links/1", "fields=note{id}").gives("{'note':null}");
        http.put("/links/2", "{'note':'a'}").issue("note", "not found");
        http.patch("/notes/a", "{'text':'back'}").is(404);
        http.put("/notes/a", "{}").is(409);
        http.delete("/notes").has("X-Total", "2");
        http.post("/notes", "{'id':'b'}").is(201);

        serve(definition("softDelete: true"));
        http.post("/notes/a/_restore", "").gives("{'id':'a'}");
    }

    @Test
    void aHiddenItemDoesNotComeBackUnderTheNextHolderOfItsTarget() {
        serve(definition("softDelete: true"));
        http.put("/tags/t", "{}").is(201);
        http.put("/notes/a", "{'tag':'t'}").is(201);
        http.delete("/notes/a").is(204);

        serve(definition(""));
        http.delete("/tags/t").is(204);
        http.put("/tags/t", "{}").is(201);

        serve(definition("softDelete: true"));
        http.post("/notes/a/_restore", "").issue("", "since been deleted");
    }

    @Test
    void anItemThatWasCreatedWithoutHistoryDoesNotShowAnEarlierHoldersVersions() {
        serve(definition("history: true"));
        http.put("/notes/a", "{'text':'private'}").is(201);

        serve(definition(""));
        http.delete("/notes/a").is(204);
        http.put("/notes/a", "{'text':'new'}").is(201);

        serve(definition("history: true"));
        http.get("/notes/a/_history").gives("[]");
    }
}

package dev.lamina.app.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Program;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.call.Migration;
import dev.lamina.resource.Resource;
import dev.lamina.schema.Types;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MigrateCommandTest extends Served {
    private static final String OPEN =
            "resources: {things: {schema: {allOf: [{fields: {id: string, %s}}, {type: dict}]}}}";

    private String url;

    @Override
    public String newDatabase() {
        url = "sqlite:" + folder.resolve("things.db");
        return url;
    }

    private String file() {
        return folder.resolve("api.yaml").toString();
    }

    @Test
    void aStartNamesTheCommandAndCanRunIt() throws IOException {
        serve(OPEN.formatted("name: string, pin: password"));
        http.put("/things/a", "{'name':'Ann','pin':'1'}").is(201);
        load(OPEN.formatted("title: {type: string, was: name}"));
        try (Program program = new Program()) {
            Process server = program.start(
                    folder, Map.of(), "serve", "api.yaml", "--storage", "sqlite:things.db", "--port", "0", "--migrate");
            List<String> lines = server.inputReader(UTF_8).lines().limit(4).toList();
            assertThat(lines.getFirst()).isEqualTo("things: 1 item checked, 1 changed.");
            assertThat(lines.get(2))
                    .startsWith("Warning: The field \"pin\" of things was hidden")
                    .endsWith(". Run: lamina migrate api.yaml --storage sqlite:things.db --drop");
            Program.client(lines.subList(3, 4)).get("/things/a").gives("{'id':'a','title':'Ann'}");
        }
    }

    @Test
    void anItemThatCannotBeConvertedGivesExitCode1() {
        serveThings("year: string");
        http.put("/things/a", "{'year':'soon'}").is(201);
        load("resources: {things: {fields: {id: string, year: integer}}}");
        assertThat(Program.run(1, "migrate", file(), "--storage", url).err())
                .endsWith("things \"a\": year: not an integer\n")
                .doesNotContain("soon");
    }

    @Test
    void aCopyKeepsRemovedFieldsHiddenAndLeavesNoRenamedItemBehind() {
        serve(OPEN.formatted("pin: {type: string, hidden: true}"));
        http.put("/things/a", "{'pin':'1'}").is(201);
        String target = Store.SQLITE.newDatabase(folder);
        load("resources: {items: {was: things, fields: {id: string}}}");
        assertThat(Program.run(1, "copy", file(), "--from", url, "--to", target).err())
                .contains("migrate the source first");
        assertThat(Program.run(0, "export", file(), "items", "--storage", url).err())
                .contains("still stored as things", "Run: lamina migrate");
        Definition open = load(OPEN.formatted(""));
        Program.run(0, "copy", file(), "--from", url, "--to", target);
        try (Api copy = open.open(target)) {
            assertThat(copy.resource("things").read("a").document()).isEqualTo(ObjectValue.of("id", "a"));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        fields: {id: string, a: string, b: {type: string, was: a}}                   | was: "a" is still a field
        fields: {id: string, a: {type: string, was: x}, b: {type: string, was: x}}   | the former name of another one
        fields: {id: {type: string, was: key}}                                       | the id cannot have a former name
        fields: {id: string, a: {type: string, was: _deleted}}                       | are reserved
        fields: {id: string, a: {type: string, was: b.c}}                            | a former field of the same object
        fields: {id: string, a: {type: integer, fill: x}}                            | fill: the value is wrong: not an integer
        fields: {id: string, a: {type: integer, fill: 1, default: 2}}                | give only one of them
        fields: {id: string, a: {type: string, replace: {x: y, y: z}}}               | the new value "y" is replaced too
        fields: {id: string, a: {type: string, enum: [y], replace: {x: z}}}          | the new value is wrong
        was: other, fields: {id: string}                                             | "other" is still a resource
        was: a b, fields: {id: string}                                               | is not a valid name
        table: t, fields: {id: string, a: {type: string, was: b}}                    | does not migrate an existing table
        softDelete: {keep: long}, fields: {id: string}                               | expected a duration
        """)
    void aMistakeInTheKeysIsNamed(String keys, String mistake) {
        assertThatThrownBy(() -> load("resources: {other: {fields: {id: string}}, things: {" + keys + "}}"))
                .hasMessageContaining(mistake);
    }

    @Test
    void javaSaysTheSame() {
        serveThings("state: integer");
        http.put("/things/a", "{'state':1}").is(201);
        Api.Builder builder = Api.builder()
                .storage(storage())
                .resource(Resource.of(
                                "items",
                                Types.object()
                                        .field("id", Types.string())
                                        .field("open", Types.bool().was("state").replace(1, true))
                                        .field("rank", Types.integer().fill(3)))
                        .was("things"));
        builder.migrate(Migration.DEFAULT);
        serve(builder);
        http.get("/items").gives("[{'id':'a','open':true,'rank':3}]");
    }
}

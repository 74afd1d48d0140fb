package dev.lamina.app.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Program;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(value = Store.class, names = "MEMORY", mode = EnumSource.Mode.EXCLUDE)
class ImportTest extends Served {
    private static final String DEFINITION = """
            resources:
              people:
                modes: all
                indexes: [{fields: [mail], unique: true}]
                fields:
                  id: {type: string, sortable: true}
                  name: {type: string, required: true}
                  mail: string
                  note: {type: string, nullable: true}
                  age: {type: integer, minimum: 0}
                  share: number
                  active: boolean
                  joined: time
                  boss: {type: reference, to: people}
                  tags: {type: array, items: string}
                  home: {type: object, fields: {city: string}}
                  extra: any
                  password: {type: password, cost: 4}
                  updated: updated
            """;

    @Parameter
    Store store;

    private String url;

    @Override
    public String newDatabase() {
        return url;
    }

    @BeforeEach
    void start() {
        url = store.newDatabase(folder);
        serve(DEFINITION);
    }

    private Program.Output command(int exitCode, String command, String... rest) {
        return Program.run(
                exitCode,
                Stream.concat(
                                Stream.of(command, folder.resolve("api.yaml").toString(), "people", "--storage", url),
                                Stream.of(rest))
                        .toArray(String[]::new));
    }

    private String bring(int exitCode, String text, String... flags) throws IOException {
        String file = Files.writeString(folder.resolve("data"), text).toString();
        Program.Output output = command(
                exitCode,
                "import",
                Stream.concat(Stream.of(file), Stream.of(flags)).toArray(String[]::new));
        return (output.err() + output.out()).replace(file, "data").strip();
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "tsv", "json", "ndjson"})
    void anExportImportsBackUnchanged(String format) throws IOException {
        List<String> notes = List.of(
                "",
                "null",
                "=1+1",
                "'=1",
                "'",
                " @x ",
                "-5",
                "-5-",
                "a\r\nb\rc\n",
                "\"q\",;\t|",
                "007",
                "\ufeffé😀",
                "[1]",
                "\t");
        for (int i = 0; i < notes.size(); i++) {
            http.sendBytes(
                            "PUT",
                            "/people/n" + i,
                            ObjectValue.of(
                                            "name",
                                            "N",
                                            "note",
                                            notes.get(i),
                                            "extra",
                                            notes.get(i),
                                            "tags",
                                            List.of(notes.get(i)))
                                    .toString()
                                    .getBytes(UTF_8))
                    .is(201);
        }
        http.put(
                        "/people/z",
                        "{'name':'Z','note':null,'age':9223372036854775807,'share':1.234,'active':false,'joined':'2024-03-04T05:06:07.008Z','tags':[],'home':{},'extra':{'a':[null,1e-7]},'password':'secret-123'}")
                .is(201);
        http.put("/people/007", "{'name':'A','boss':'z','home':{'city':'Köln'},'extra':null,'share':-1e300}")
                .is(201);
        Value before = http.get("/people", "sort=id").untagged();
        ObjectValue hidden = stored("people", "z");

        assertThat(command(0, "export", "--format", format).out()).doesNotContain("password", "$2");
        String exported = command(0, "export", "--format", format, "--hidden").out();
        assertThat(bring(0, exported, "--upsert"))
                .isEqualTo("Imported into people: 0 created, 0 changed, 16 unchanged");
        http.delete("/people/007").is(204);
        http.delete("/people").is(204);

        assertThat(bring(0, exported)).isEqualTo("Imported into people: 16 created");
        assertThat(http.get("/people", "sort=id").untagged()).isEqualTo(before);
        assertThat(stored("people", "z")).isEqualTo(hidden);
    }

    @Test
    void problemsNameLineAndColumnAndNothingIsWritten() throws IOException {
        http.put("/people/old", "{'name':'Old','mail':'taken'}").is(201);
        String file = """
                id,name,age,mail,boss
                a,"Two
                lines",1,m1,old
                b,,-1,,
                c,C,x,,
                d,D,,taken,
                a,Again,,,
                e,E,,m1,
                f,F,,,nobody
                g,G,,,b
                """;

        assertThat(bring(1, file).lines().map(line -> line.replaceFirst("^(data:[\\d:]+ \\w+).*", "$1")))
                .containsExactly(
                        "data:4:2: name",
                        "data:4:3: age",
                        "data:5:3: age",
                        "data:6:4: mail",
                        "data:7:1: id",
                        "data:8:4: mail",
                        "data:9:5: boss",
                        "6 rows are invalid, so nothing was written. --skip-invalid writes the others.");
        http.get("/people").ids("old");

        assertThat(bring(0, file, "--skip-invalid")).contains("data:10:5: boss").endsWith("1 created, 7 skipped");
        http.get("/people", "sort=id").ids("a old");
    }

    @Test
    void aFaultFarDownTakesBackAllBeforeIt() throws IOException {
        String rows = IntStream.range(0, 1200)
                .mapToObj(i -> "p" + i + ",P\n")
                .collect(Collectors.joining("", "id,name\n", ""));

        assertThat(bring(1, rows + "p3,P\n")).startsWith("data:1202:1: id: also in an earlier row");
        assertThat(bring(1, rows + "q,\"P\n")).contains("line 1202").endsWith("Nothing was written.");
        http.get("/people").ids("");
    }

    @Test
    void aDryRunWritesNothing() throws IOException {
        assertThat(bring(0, "id,name\na,A\n", "--dry-run"))
                .isEqualTo("A dry run of people: 1 created. Nothing was written.");
        assertThat(bring(1, "id,name\na,\n", "--dry-run")).startsWith("data:2:2: name: required");
        http.get("/people").ids("");
    }

    @Test
    void anUpsertChangesOnlyTheColumnsOfTheFile() throws IOException {
        http.put("/people/a", "{'name':'A','age':1,'note':'kept','password':'secret-123'}")
                .is(201);
        String tag = http.put("/people/b", "{'name':'B','age':2}").is(201).tag();
        Value hash = stored("people", "a").get("password");

        assertThat(bring(0, "id,name,age\na,Ann,\nb,B,2\nc,C,3\n", "--upsert"))
                .endsWith("1 created, 1 changed, 1 unchanged");

        http.get("/people/a", "fields=name,age,note").gives("{'name':'Ann','note':'kept'}");
        http.get("/people/b").has("ETag", tag);
        assertThat(stored("people", "a").get("password")).isEqualTo(hash);
        assertThat(bring(1, "id,name\nd,D\nd,E\n", "--upsert")).startsWith("data:3:1: id: also in an earlier row");
    }

    @Test
    void aPasswordInAFileIsHashed() throws IOException {
        bring(0, "{\"id\":\"a\",\"name\":\"A\",\"password\":\"secret-123\"}\n");

        assertThat(stored("people", "a").get("password").asString()).startsWith("$2");
    }

    @Test
    void jsonProblemsNameTheirLine() throws IOException {
        assertThat(bring(1, "[\n{\"id\":\"a\",\"name\":\"A\"},\n{\"id\":\"b\",\n \"name\":1},\n7]"))
                .contains("data:3:1: name: not a string", "data:5:1: not an object");
        assertThat(bring(1, "{\"id\":\"a\",\"name\":\"A\"}\n{\"id\":")).contains("line 2");
        http.get("/people").ids("");
    }
}

package dev.lamina.app.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Program;
import dev.lamina.app.support.Served;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReadingFlagsTest extends Served {
    @Override
    public String newDatabase() {
        return "sqlite:" + folder.resolve("things.db");
    }

    @BeforeEach
    void start() {
        serveThings(
                "name: string\ncount: integer\nnote: {type: string, nullable: true}\nhome: {fields: {city: string}}");
    }

    private Program.Output command(int exitCode, String command, String... rest) {
        return Program.run(
                exitCode,
                Stream.concat(
                                Stream.of(
                                        command,
                                        folder.resolve("api.yaml").toString(),
                                        "things",
                                        "--storage",
                                        newDatabase()),
                                Stream.of(rest))
                        .toArray(String[]::new));
    }

    private String bring(int exitCode, String text, String... flags) throws IOException {
        String file = Files.writeString(folder.resolve("data"), text).toString();
        return command(
                        exitCode,
                        "import",
                        Stream.concat(Stream.of(file), Stream.of(flags)).toArray(String[]::new))
                .err()
                .replace(file, "data");
    }

    @Test
    void aMapRenamesAndSkipsColumnsAndKeys() throws IOException {
        bring(
                0,
                "Title\nNr,a=b,name,,Ort\na,Ann,old,5,Köln\n",
                "--map",
                "nr=id",
                "--map",
                "a=b=name",
                "--map",
                "name=",
                "--map",
                "#4=count",
                "--map",
                "Ort=home.city");
        bring(
                0,
                "{\"key\":\"b\",\"town\":\"Oslo\",\"x\":1}",
                "--map",
                "key=id",
                "--map",
                "town=home.city",
                "--map",
                "x=");

        http.get("/things", "sort=id")
                .gives("[{'id':'a','name':'Ann','count':5,'home':{'city':'Köln'}},{'id':'b','home':{'city':'Oslo'}}]");
    }

    @Test
    void aMapThatFitsNothingIsRefused() throws IOException {
        assertThat(bring(1, "id,name\na,A\n", "--map", "nmae=")).contains("no column \"nmae\"");
        assertThat(bring(1, "id,x\na,A\n", "--map", "x=nmae")).contains("no field \"nmae\"");
        assertThat(bring(1, "id,x,name\na,A,B\n", "--map", "x=name")).contains("same field as an earlier column");
        assertThat(bring(1, "{\"id\":\"a\"}", "--map", "x=name")).contains("no object has the key \"x\"");
        assertThat(bring(1, "{\"id\":\"a\",\"x\":\"b\"}", "--map", "x=id")).contains("two keys are mapped");
        assertThat(bring(2, "id\na\n", "--map", "id")).contains("COLUMN=FIELD");
        http.get("/things").ids("");
    }

    @Test
    void aMarkIsNullWhereItCanBeAndOtherwiseAbsent() throws IOException {
        bring(0, "id,name,count,note\na,-,#N/A,#N/A\nb,x-,-1,\n", "--null", "#N/A", "--null", "-");

        http.get("/things", "sort=id").gives("[{'id':'a','note':null},{'id':'b','name':'x-','count':-1}]");
    }

    @Test
    void verbatimKeepsSpacesLineEndsAndApostrophes() throws IOException {
        String cells = ", x ,\"p\r\nq\",'=1, \r\n";
        bring(0, "id, name ,note,home.city,count\r\na" + cells);
        bring(0, "id, name ,note,home.city,count\r\nb" + cells, "--verbatim");

        assertThat(stored("things", "a"))
                .isEqualTo(ObjectValue.of("id", "a", "name", "x", "note", "p\nq", "home", Map.of("city", "=1")));
        assertThat(stored("things", "b"))
                .isEqualTo(ObjectValue.of("id", "b", "name", " x ", "note", "p\r\nq", "home", Map.of("city", "'=1")));
    }

    @Test
    void aTotalAndFencesAreSkippedWithOneNoticeEach() throws IOException {
        assertThat(bring(0, "```csv\nid,count\na,5\nb,7\nx,\nx,\nTotal,12\n```\n", "--skip-invalid"))
                .containsOnlyOnce("Line 7 is the total")
                .containsOnlyOnce("Line 8 is a Markdown fence");
        assertThat(bring(0, "Here:\r\n```json\r\n{\"id\":\"c\",\"name\":\"```\"}\r\n```\r\nBye"))
                .contains("Line 4 is a Markdown fence");
        assertThat(bring(1, "```\n{\"id\":\"d\"}\n{\"id\":1}\n```\n")).contains("data:3:1: id");
        assertThat(bring(1, "```\n{\"id\":\"d\"}\n```\n{\"id\":\"e\"}\n")).contains("line 4: more data may follow");

        http.get("/things", "sort=id").ids("a b c x");
    }

    @Test
    void overHttpATotalIsARowAndTheFlagsAreParameters() {
        http.sendBytes(
                        "POST",
                        "/things",
                        "Nr,count,name\na,5, x\nb,7,NA\nTotal,12,\n".getBytes(UTF_8),
                        "Content-Type: text/csv; map=\"Nr=id\"; null=NA; verbatim=true")
                .is(201);

        http.get("/things", "sort=id")
                .gives("[{'id':'Total','count':12},{'id':'a','count':5,'name':' x'},{'id':'b','count':7}]");
    }

    @Test
    void aByteOrderMarkIsWrittenOnRequest() {
        http.put("/things/%C3%A9", "{}").is(201);

        assertThat(command(0, "export", "--format", "csv", "--bom").out())
                .isEqualTo("\ufeffid,name,count,note,home\r\né,,,,\r\n");
        assertThat(command(2, "export", "--bom").err()).contains("--format csv");
        assertThat(http.with("Accept: text/csv; bom=true").get("/things").text())
                .startsWith("\ufeffid,");
        assertThat(http.with("Accept: text/csv; bom=false").get("/things").text())
                .startsWith("id,");
        assertThat(http.with("Accept: application/json; bom=true")
                        .get("/things")
                        .text())
                .startsWith("[");
    }
}

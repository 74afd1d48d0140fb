package dev.lamina.app.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.Program;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class InitTest extends Served {
    private String url = "";

    @Override
    public String newDatabase() {
        return url.isEmpty() ? "sqlite:" + folder.resolve("shop.db") : url;
    }

    private String file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }

    private Program.Output init(int exitCode, String... arguments) {
        return Program.run(
                exitCode,
                Stream.concat(
                                Stream.of(
                                        "init",
                                        "--output",
                                        folder.resolve("shop.yaml").toString()),
                                Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private void serveWhatWasWritten() throws IOException {
        serve(Files.readString(folder.resolve("shop.yaml")));
    }

    private List<String> files() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    @Test
    void thePrintedCommandServesTheRows() throws Exception {
        file("people.csv", "id,zip,age\n1,01067,30\n2,75001,\n");

        try (Program program = new Program()) {
            Process init = program.start(folder, Map.of(), "init", "people.csv");
            assertThat(init.inputReader().lines().filter(line -> !line.endsWith("rows...")))
                    .containsExactly(
                            "Imported into people: 2 created",
                            "Wrote people.yaml. To serve it, run:",
                            "  lamina serve people.yaml");
            assertThat(init.waitFor()).isZero();
            assertThat(files()).containsExactly("people.csv", "people.db", "people.yaml");

            Client client = Program.client(
                    Program.greeting(program.start(folder, Map.of("LAMINA_PORT", "0"), "serve", "people.yaml")));
            client.get("/people", "zip=01067").gives("[{'id':1,'zip':'01067','age':30}]");
            client.get("/people/_aggregate", "values=count,oldest:max(age)").gives("[{'count':2,'oldest':30}]");
        }
    }

    @Test
    void oddHeadersAndValuesArriveUnchanged() throws IOException {
        String prose = "é".repeat(3_000);
        String csv = file(
                "odd one.csv",
                "id,${HOME},a.b,,n,n,true,fields,price,day,prose,\n" + "1,+49,NA,x,1,2,TRUE,null,2.50,25.03.2024,"
                        + prose + ",\n1,,,,,,,#N/A,#N/A,,,\n");
        String json = file("odd one.json", """
                ```json
                [{"_id":"a","":1,"n":12345678901234567890,"o":{"$k":[null]},"at":"2024-01-01T10:00:00Z","skip":1},
                 {"_id":"b","n":1.5,"o":null,"at":"#N/A"}]
                ```
                """);

        init(0, csv, json, "--null", "#N/A", "--map", "skip=", "--map", "#6=m");

        assertThat(folder.resolve("shop.yaml")).content().contains("description: \"$${HOME}\"");
        serveWhatWasWritten();
        http.get("/odd_one", "sort=-prose", "fields=source_id,HOME,a_b,column_4,n,m,true,fields,price,day,prose")
                .gives("[{'source_id':1,'HOME':'+49','a_b':'NA','column_4':'x','n':1,'m':2,'true':true,'fields':'null',"
                        + "'price':2.5,'day':'2024-03-25','prose':'" + prose + "'},{'source_id':1,'price':null}]");
        http.get("/odd_one-2")
                .gives(
                        "[{'id':'a','column_2':1,'n':'12345678901234567890','o':{'$k':[null]},'at':'2024-01-01T10:00:00.000Z'},"
                                + "{'id':'b','n':1.5,'o':null,'at':null}]");
    }

    @Test
    void itSaysWhatItChangesInCells() throws IOException {
        assertThat(init(0, file("a.csv", "a,b\nx,y\nx ,y\n'=1,y\n")).err())
                .contains("Spaces around cells are removed, first on line 3", "formulas are removed, first on line 4");
    }

    @Test
    void aFieldNamedLikeAUrlParameterGetsANotice() throws IOException {
        assertThat(init(0, file("a.csv", "name,total\nx,1\n")).err())
                .containsOnlyOnce("Use filter=")
                .contains("?total= does not filter");
    }

    @Test
    void theDefinitionCannotBeNamedAsJsonOrAsADatabase() throws IOException {
        String data = file("a.csv", "a\n1\n");

        for (String name : List.of("x.json", "y.db")) {
            assertThat(Program.run(
                                    2,
                                    "init",
                                    data,
                                    "--output",
                                    folder.resolve(name).toString())
                            .err())
                    .contains("give a name that ends in .yaml");
        }
        assertThat(files()).containsExactly("a.csv");
    }

    @Test
    void itOverwritesNoFile() throws IOException {
        String data = file("a.csv", "a\n1\n");

        for (String name : List.of("shop.yaml", "shop.db", "shop.db-wal")) {
            file(name, "mine");
            assertThat(init(2, data).err()).contains(name + " exists already");
            assertThat(files()).containsExactly("a.csv", name);
            assertThat(folder.resolve(name)).hasContent("mine");
            Files.delete(folder.resolve(name));
        }
    }

    @Test
    void aFailureLeavesNothingBehind() throws IOException {
        String good = file("a.csv", "a\n1\n");

        assertThat(init(1, good, file("b.csv", "a,b\n1,x\0y\n")).err()).contains("b.csv:2:2: b: contains U+0000");
        assertThat(init(1, good, file("b.csv", "a,b\n1,\"x\n")).err())
                .contains("b.csv: line 2: a quote is never closed");
        assertThat(init(2, good, "--map", "x=y").err()).contains("no file has the column \"x\" for --map \"x=y\"");
        assertThat(init(2, good, "--storage", "memory:").err()).contains("would lose the rows");
        assertThat(files()).containsExactly("a.csv", "b.csv");
    }

    @ParameterizedTest
    @EnumSource(
            value = Store.class,
            names = {"POSTGRES", "MONGO"})
    void aDatabaseServerIsFilledOnlyIfAllFilesFitAndItHasNoItems(Store store) throws IOException {
        url = store.newDatabase(folder);
        String good = file("a.csv", "n\n007\n");

        init(1, good, file("b.csv", "a,b\n1,x\0y\n"), "--storage", url);
        init(0, good, "--storage", url);
        serveWhatWasWritten();
        Files.delete(folder.resolve("shop.yaml"));

        assertThat(init(2, good, "--storage", url).err()).contains("has items of a already");
        assertThat(folder.resolve("shop.yaml")).doesNotExist();
        http.get("/a", "fields=n").gives("[{'n':'007'}]");
    }

    @Test
    void withoutDataItWritesAnExampleThatWorks() throws IOException {
        init(0);

        assertThat(files()).containsExactly("shop.yaml");
        serveWhatWasWritten();
        http.post("/notes", "{'title':'First'}").is(201);
        http.get("/notes", "done=false", "sort=-created", "fields=title").gives("[{'title':'First'}]");
    }

    @Test
    void aPasswordStaysOutOfTheDefinition() {
        assertThat(init(0, "--storage", "postgres://ann:secret@localhost/shop").out())
                .contains("set DATABASE_PASSWORD");
        assertThat(folder.resolve("shop.yaml"))
                .content()
                .contains("storage: \"postgres://ann:${DATABASE_PASSWORD:-}@localhost/shop\"");
    }
}

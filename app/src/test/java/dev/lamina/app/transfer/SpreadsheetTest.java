package dev.lamina.app.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Program;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpreadsheetTest extends Served {
    private static final String CLEAN = """
            id,full_name,price,count,day,active
            007,"Müller, Jörg",1234.5,1200,2024-03-25,true
            b,"Two
            lines – €",0.25,3,2024-12-01,false
            """;
    private static final String WANTED =
            "[{'id':'007','full_name':'Müller, Jörg','price':1234.5,'count':1200,'day':'2024-03-25','active':true},"
                    + "{'id':'b','full_name':'Two\\nlines – €','price':0.25,'count':3,'day':'2024-12-01','active':false}]";
    private static final String CSV = "Content-Type: text/csv";

    @Override
    public String newDatabase() {
        return "sqlite:" + folder.resolve("things.db");
    }

    @BeforeEach
    void start() {
        serveThings(
                "full_name: string\nprice: number\ncount: integer\nday: {type: string, format: date}\nactive: boolean\nat: time");
    }

    private String bring(int exitCode, byte[] bytes, String... flags) throws IOException {
        String file = Files.write(folder.resolve("data"), bytes).toString();
        return Program.run(
                        exitCode,
                        Stream.concat(
                                        Stream.of(
                                                "import",
                                                folder.resolve("api.yaml").toString(),
                                                "things",
                                                file,
                                                "--storage",
                                                newDatabase()),
                                        Stream.of(flags))
                                .toArray(String[]::new))
                .err();
    }

    private String bring(int exitCode, String text, String... flags) throws IOException {
        return bring(exitCode, text.getBytes(UTF_8), flags);
    }

    static Stream<byte[]> saved() {
        String german =
                "ID;Full Name;Price;Count;Day;Active\r\n007;Müller, Jörg;1.234,50;1200;25.03.2024;TRUE\r\nb;\"Two\nlines – €\";0,25;3;01.12.2024;FALSE\r\n";
        return Stream.concat(
                Stream.of(
                                CLEAN,
                                "\ufeff" + CLEAN,
                                CLEAN.replace("\n", "\r\n"),
                                CLEAN.replace("\n", "\r"),
                                CLEAN.strip(),
                                "Price list, March\n\n" + CLEAN,
                                "Price list,,,,,\n,,,,,\n" + CLEAN.replace("true\n", "true\n,,,,,\n\n") + "\n\n",
                                CLEAN.replace("id,full_name,price", " Id , FULL-NAME ,\"Price\""),
                                CLEAN.replace("1234.5,1200,2024-03-25", "\"1,234.50\",\"1,200\",3/25/2024"),
                                CLEAN.replaceAll(",(?! J)", "\t"),
                                "sep=;\r\n" + german,
                                german)
                        .map(text -> text.getBytes(UTF_8)),
                Stream.of(
                        ("\ufeff" + CLEAN).getBytes(StandardCharsets.UTF_16LE),
                        CLEAN.getBytes(StandardCharsets.UTF_16LE),
                        CLEAN.getBytes(StandardCharsets.UTF_16),
                        german.getBytes(Charset.forName("windows-1252"))));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("saved")
    void aFileAsPeopleSaveItReadsAsTheCleanOne(byte[] file) throws IOException {
        bring(0, file);

        http.get("/things", "sort=id").gives(WANTED);
    }

    @Test
    void whatIsAmbiguousNamesItsFlag() throws IOException {
        String file = "id\tday\tat\tprice\na\t03/04/2024\t2024-07-01 12:00\t1,234\n";
        byte[] russian = "id,full_name\nb,Привет\n".getBytes(Charset.forName("windows-1251"));

        assertThat(bring(1, file))
                .contains(":2:2: day", "--dates dmy", ":2:3: at", "--zone UTC", ":2:4: price", "--decimal comma");
        assertThat(bring(1, "id,full_name\nb,林饥虫禁\n".getBytes(Charset.forName("GBK"))))
                .contains("--encoding");
        assertThat(bring(1, russian)).contains("--encoding");
        assertThat(bring(1, "id,prise\nc,1\n")).contains("\"prise\", is no field", "price", "--unknown skip");
        assertThat(bring(1, "id,at\nc,2024-10-27 02:30\n", "--zone", "Europe/Berlin"))
                .contains("came twice");
        assertThat(bring(1, "id,count\nc,1.23457E+15\n")).contains("lost digits");
        assertThat(bring(2, file, "--dates", "ymd")).contains("dmy or mdy");
        bring(0, file, "--dates", "dmy", "--zone", "Europe/Berlin", "--decimal", "comma");
        bring(0, russian, "--encoding", "windows-1251");
        bring(0, "id,prise\nc,1\n", "--unknown", "skip");

        http.get("/things", "sort=id")
                .gives(
                        "[{'id':'a','day':'2024-04-03','at':'2024-07-01T10:00:00.000Z','price':1.234},{'id':'b','full_name':'Привет'},{'id':'c'}]");
    }

    @Test
    void csvGoesBothWaysOverHttp() {
        http.sendBytes("POST", "/things", CLEAN.getBytes(UTF_8), CSV).is(201);
        http.get("/things", "sort=id").gives(WANTED);
        Response table = http.with("Accept: text/csv").get("/things", "sort=id").is(200);
        assertThat(table.header("Content-Type")).startsWith("text/csv");
        http.delete("/things").is(204);

        http.sendBytes("POST", "/things", table.text().getBytes(UTF_8), CSV).is(201);

        http.get("/things", "sort=id").gives(WANTED);
        http.post("/things", "id,day\nc,03/04/2024", CSV).issue("0.day", "dates=dmy in the Content-Type");
        http.post("/things", "id,day\nc,03/04/2024", CSV + "; dates=mdy").is(201);
        http.sendBytes("POST", "/things", "id\nä".getBytes(StandardCharsets.ISO_8859_1), CSV)
                .is(400)
                .says("charset=");
    }

    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", " =1", "＝1"})
    void noCellRunsAsAFormula(String text) {
        http.sendBytes(
                        "PUT",
                        "/things/a",
                        ObjectValue.of("full_name", text).toString().getBytes(UTF_8))
                .is(201);

        assertThat(http.with("Accept: text/csv")
                        .get("/things", "fields=full_name")
                        .text()
                        .split("\r\n", 2)[1]
                        .replace("\"", ""))
                .startsWith("'" + text);
    }
}

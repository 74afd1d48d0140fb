package dev.lamina.query.infer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.query.json.Json;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.TextDecoder;
import dev.lamina.resource.Limits;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InferredResourceTest {
    private final List<String> notices = new ArrayList<>();

    /** @param settings each a name, a space and a value */
    private ObjectValue fields(String file, String... settings) {
        FileOptions options = FileOptions.of(
                name -> Stream.of(settings)
                        .filter(setting -> setting.startsWith(name + " "))
                        .map(setting -> setting.substring(name.length() + 1))
                        .toList(),
                (name, value) -> "--" + name + " " + value);
        TextDecoder text = new TextDecoder(() -> new ByteArrayInputStream(file.getBytes(UTF_8)), options, notices::add);
        return InferredResource.of(text, options, Limits.DEFAULT, notices::add, rows -> {})
                .fields();
    }

    private static String type(Value field) {
        return field instanceof ObjectValue keys
                ? keys.get(keys.has("format") ? "format" : "type").asString()
                : field.asString();
    }

    private static Value json(String singleQuoted) {
        return Json.read(singleQuoted.replace('\'', '"'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            integer | , | 0 & -5 & 9223372036854775807 |
            string  | , | 1 & 007 |
            string  | , | 1.5 & 00.5 |
            string  | , | 1 & +49 |
            string  | , | 1 & -0 |
            string  | , | 1 & 10000000000000000000 |
            string  | , | 1 & 0.12345678901234567890 |
            string  | , | 1 & 1e-999 |
            string  | , | 1 & 12E3 |
            string  | , | 1 & NA |
            integer | , | 1 & NA | null NA
            string  | , | 1 &  2 & 3. |
            number  | , | 1 & .5 & 2.80 & 1e-05 |
            string  | , | 1.1 & 1.10 |
            string  | , | 1,5 & 2 |
            number  | , | 1,5 & 2 | decimal comma
            number  | ; | 1,5 & 2 |
            string  | ; | 1,5 & 2.5 |
            string  | , | 1,234 & 2 |
            integer | , | 1,234 & 2 | decimal point
            number  | , | 1,234.50 & 2 |
            string  | ; | 192.168.100.200 | decimal comma
            string  | ; | 123 456 789 | decimal comma
            boolean | , | true & FALSE |
            string  | , | yes & NO |
            date    | , | 2024-02-29 & 2014-7-1 & 25.03.2024 & 25 Mar 2024 |
            string  | , | 2023-02-29 |
            string  | , | Marble 5 2024 |
            string  | , | 25/03/2024 & 03/04/2024 |
            date    | , | 25/03/2024 & 03/04/2024 | dates dmy
            string  | , | 25/03/2024 & 03/25/2024 |
            string  | , | 2024-01-01 & 2024-01-01T10:00:00Z |
            time    | , | 2024-01-01T10:00:00Z & 2024-01-01T10:00:00.123000+00:00 |
            string  | , | 2024-01-01T10:00:00.1234Z |
            string  | , | 2016-12-31T23:59:60Z |
            string  | , | 2024-01-01T10:00:00+02:00 |
            string  | , | 2024-01-01 10:00 |
            time    | , | 2024-01-01 10:00 & 2024-01-01T10:00:00+02:00 | zone UTC
            """)
    void aColumnGetsATypeOnlyIfNoCellLosesAnything(String wanted, String delimiter, String cells, String setting) {
        String file = Stream.of(cells.split(" & "))
                .map(cell -> "x" + delimiter + '"' + cell + "\"\n")
                .collect(Collectors.joining("", "k" + delimiter + "v\n", ""));

        assertThat(type(fields(file, String.valueOf(setting)).get("v"))).isEqualTo(wanted);
    }

    @Test
    void aColumnInDoubtNamesTheFlagThatWouldTypeIt() {
        fields("a;b;c;d\n1.234;03/04/2024;2024-01-01 10:00;#N/A\n2;;;3\n");

        assertThat(notices).hasSize(4);
        assertThat(String.join("\n", notices))
                .containsSubsequence("--decimal point", "--dates dmy", "--zone UTC", "--null '#N/A'");
    }

    @Test
    void theLastRowCountsAsMuchAsTheFirst() {
        assertThat(type(fields("v\n" + "1\n".repeat(5_000) + "01\n").get("v"))).isEqualTo("string");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b\n1,2\n",
                "a;b\n1,5;2,5\n3,5;4,5\n",
                "a\tb\nx, y\tz\n",
                "a|b\n1|2\n",
                "sep=;\na;b\n1;2\n",
                " a , b \n1\n2\n3,4\n",
                "Report\na,b\n1,2\n",
                "Report,\n,\na,b\n1,2\n",
                "a,b,,\n1,2,,\n",
                "a,b\n",
                "Sure, here:\n```csv\na,b\n1,2\n```\nBye\n"
            })
    void theHeaderIsFoundWithoutASchema(String file) {
        assertThat(fields(file).members().keySet()).containsExactly("id", "a", "b");
    }

    @Test
    void aHeaderWithUnnamedColumnsIsNoTitle() {
        assertThat(fields("a,,,\nx,1,2,3\n").members().keySet())
                .containsExactly("id", "a", "column_2", "column_3", "column_4");
        assertThat(fields(",a\nx,y\n").members().keySet()).containsExactly("id", "column_1", "a");
        assertThat(fields("Made,today\na,b\nx,y\n", "header 2").members().keySet())
                .containsExactly("id", "a", "b");
    }

    @Test
    void aTitleThatMayBeTheHeaderIsQuoted() {
        String names = "name\nSmith, John\nDoe, Jane\nRoe, Rich";

        fields(names);
        assertThat(notices.getFirst()).contains("columns \"Smith\", \"John\"", "ignored: \"name\"", "--header LINE");
        assertThat(fields(names, "header 1").members().keySet()).containsExactly("id", "name");
        fields("name,,,\nAnn,red,big,x\nBob,blue,small,y\n");
        assertThat(notices.getLast()).contains("columns \"Ann\", \"red\"", "ignored: \"name,,,\"", "--header LINE");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a,b\nx,y\n```\n{z},w", "a,b\n\n```\n{z},w", "a,b\nx,y\n\n```json\n{\"z\":1},w"})
    void aTableAboveAFenceIsNotTakenForJson(String file) {
        assertThat(fields(file).members().keySet()).containsExactly("id", "a", "b");
    }

    @Test
    void theNoticeNamesTheColumnThatBecameTheId() {
        fields("id,code\n1,a\n2,b\n", "map code=id");

        assertThat(notices)
                .containsExactly("The column \"id\" is kept as source_id, because column 2, \"code\", is the id.");
    }

    @Test
    void aChangedLineEndIsNotCalledARemovedApostrophe() {
        fields("a,b\n\"x\r\ny\",z\n");

        assertThat(notices)
                .containsExactly("Line ends in cells become \\n, first on line 2. To keep them, give --verbatim.");
    }

    @Test
    void everyColumnGetsAValidNameOfItsOwn() {
        ObjectValue fields = fields("a.b,a_b,\"c,d\",$e,_f,${G},名前,%,h,h,Paid?\n");

        assertThat(fields.members().keySet())
                .containsExactly("id", "a_b_2", "a_b", "c_d", "e", "f", "G", "名前", "column_8", "h", "h_2", "Paid");
        assertThat(fields.get("a_b_2").asObject().get("description").asString()).isEqualTo("a.b");
    }

    @Test
    void aUniqueIdColumnIsTheId() {
        assertThat(type(fields("n,ID\nx,1\ny,2\n").get("id"))).isEqualTo("integer");
        assertThat(type(fields("id\n7\n007\n").get("id"))).isEqualTo("string");
        assertThat(fields("id,code\n1,a\n2,b\n", "map code=id").members().keySet())
                .containsExactly("id", "source_id");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,n\n1,a\n1,b\n",
                "id,n\n1,a\n,b\n",
                "id,n\n..,a\n",
                "{\"id\":1,\"n\":1}{\"id\":\"1\"}",
                "{\"id\":null,\"n\":1}",
                "{\"id\":1}{\"n\":1}"
            })
    void anyOtherIdColumnIsKeptUnderAnotherName(String file) {
        ObjectValue fields = fields(file);

        assertThat(fields.members().keySet()).containsExactly("id", "source_id", "n");
        assertThat(fields.get("id").asString()).isEqualTo("id");
        assertThat(notices).singleElement().asString().contains("kept as source_id");
    }

    @Test
    void onlyTheFirstShortFieldsGetIndexes() {
        ObjectValue fields = fields("long,a,b,c,d,e,f,g,h,i\n" + "x".repeat(201) + ",1,2,3,4,5,6,7,8,9\n")
                .without("id");

        assertThat(fields.members().keySet())
                .filteredOn(name -> fields.get(name).asObject().has("index"))
                .containsExactly("long", "i");
    }

    @Test
    void jsonKeepsItsStructure() {
        ObjectValue fields = fields("""
                {"mixed":1,"open":{"a.b":1},"list":[{"a":1}],"home":{"zip":"007"},"big":1}
                {"mixed":"x","list":[{"a":0.5},null],"home":null,"big":12345678901234567890}
                """);

        assertThat(fields).isEqualTo(json("""
                {'id':'id','mixed':'any','open':'object','big':'any',
                 'list':{'type':'array','items':{'fields':{'a':'number'},'nullable':true}},
                 'home':{'fields':{'zip':{'type':'string','filterable':true,'sortable':true,'index':false}},'nullable':true}}"""));
        assertThat(notices).containsExactly("Numbers that would be rounded are kept as strings, first on line 2.");
    }

    @Test
    void whatCannotBeKeptIsRefused() {
        assertThatThrownBy(() -> fields("a,b\n1,2\n1,2,3\n"))
                .hasMessageContaining("line 3: column 3 has a value but no header");
        assertThatThrownBy(() -> fields("[{\"a\":1},\n2]")).hasMessageContaining("line 2: a row must be an object");
        assertThatThrownBy(() -> fields("")).hasMessageContaining("no data");
        assertThatThrownBy(() -> fields("a\nx\nx\n", "map a=id")).hasMessageContaining("line 3 repeats \"x\"");
        assertThatThrownBy(() -> fields("a,b\n", "map a=c", "map b=c")).hasMessageContaining("field of two columns");
        assertThatThrownBy(() -> fields("a\n", "map a=$b")).hasMessageContaining("cannot be the name of a field");
    }

    @Test
    void everyFileGetsAValidResourceNameOfItsOwn() {
        ResourceNames names = new ResourceNames();

        assertThat(Stream.of(
                                "people.csv",
                                "People.json",
                                "Größe (1).v2.csv",
                                "人.csv",
                                "-",
                                "graphql.csv",
                                "_x",
                                "sqlite_a.csv")
                        .map(names::claim))
                .containsExactly("people", "People-2", "Grosse_1_v2", "items", "items-2", "graphql-2", "x", "sqlite-a");
    }
}

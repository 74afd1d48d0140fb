package dev.lamina.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.call.Page;
import dev.lamina.http.Envelope;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.HttpFilters;
import dev.lamina.http.RestServer;
import dev.lamina.http.RestService;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.codec.Codec;
import dev.lamina.http.codec.Payload;
import dev.lamina.query.json.Json;
import dev.lamina.shape.Untyped;
import dev.lamina.storage.Caller;
import dev.lamina.testkit.http.TestAnswer;
import dev.lamina.testkit.http.TestClient;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.msgpack.core.MessageBufferPacker;
import org.msgpack.core.MessagePack;

class FormatsTest extends Served {
    private static final String FORM = "application/x-www-form-urlencoded";
    private static final Value AWKWARD = Json.read("""
            {"": "", "a b": " x ", "xml": "<a>&amp;]]>", "no": "no", "n": "007", "k\\t\\"\\n": "\\r\\n\\t", "c": "\\u0001\\u0085\\u2028\\ufffe", "é😀": "😀", "- x": "a: b #c", "<<": "~",
             "odd": {"\\u0002": 1}, "list": [[], {}, [[1], {"a": [null]}], true, -33, 200, 9223372036854775807, -9223372036854775808, 1.5, 1e300, -1e-7, "2024-01-01", "1e3"]}""");

    private TestClient plain;

    @BeforeEach
    void start() {
        serveThings("""
                s: string
                n: integer
                x: {type: number, nullable: true}
                b: boolean
                t: time
                tags: {type: array, items: integer}
                home: {fields: {zip: string}}
                parts: {type: array, items: {fields: {qty: integer}}}
                extra: any
                pin: {type: string, hidden: true}
                fixed: {type: integer, readOnly: true, default: 1}
                """);
        plain = TestClient.of(api);
    }

    private TestAnswer post(String type, String body) {
        return plain.with("Content-Type", type).post("/things", body);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "application/x-ndjson",
                "application/yaml",
                "application/xml",
                "application/msgpack",
                "application/cbor"
            })
    void whatIsReadInAFormatCanBeSentBackInItUnchanged(String type) {
        ObjectValue large = ObjectValue.of(
                "k".repeat(2_000),
                "&".repeat(200_000),
                "many",
                IntStream.range(0, 70_000).boxed().toList());
        Value sent = plain.post(
                        "/things",
                        ObjectValue.of(
                                        "id",
                                        "a",
                                        "x",
                                        null,
                                        "t",
                                        "2024-01-01T00:00:00Z",
                                        "extra",
                                        List.of(AWKWARD, large))
                                .toString())
                .hasStatus(201)
                .json();
        TestAnswer read = plain.with("Accept", type).get("/things/a");
        assertThat(List.of(read.header("Content-Type"), read.header("Vary"))).containsExactly(type, "Accept");
        assertThat(read.header("ETag")).isEqualTo("W/" + plain.get("/things/a").header("ETag"));
        plain.with("Accept", type)
                .with("If-None-Match", read.header("ETag"))
                .get("/things/a")
                .hasStatus(304);
        assertThat(plain.with("Content-Type", type)
                        .with("If-Match", read.header("ETag"))
                        .send("PUT", "/things/a", read.bytes())
                        .hasStatus(200)
                        .json())
                .isEqualTo(sent);
        byte[] list = plain.with("Accept", type).get("/things?fields=id,extra").bytes();
        plain.delete("/things/a");
        plain.with("Content-Type", type).send("POST", "/things", list).hasStatus(201);
        assertThat(plain.get("/things/a/extra").json())
                .isEqualTo(sent.asObject().get("extra"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "application/x-ndjson",
                "application/yaml",
                "application/xml",
                "application/msgpack",
                "application/cbor",
                FORM,
                "multipart/form-data; boundary=B"
            })
    void noDamagedBodyCausesAServerError(String type) {
        plain.post("/things", ObjectValue.of("id", "a", "extra", AWKWARD).toString());
        byte[] whole = type.equals(FORM)
                ? "id=b&tags[]=1&home.zip=%C3%A9&parts[0][qty]=2&parts.1.qty=3".getBytes(UTF_8)
                : type.startsWith("multipart")
                        ? "--B\r\nContent-Disposition: form-data; name=\"id\"\r\n\r\nb\r\n--B--\r\n".getBytes(UTF_8)
                        : plain.with("Accept", type).get("/things/a").bytes();
        Random random = new Random(6);
        for (int i = 0; i < 1_500; i++) {
            byte[] damaged =
                    Arrays.copyOf(whole, random.nextInt(4) == 0 ? 1 + random.nextInt(whole.length) : whole.length);
            for (int changes = random.nextInt(3); changes >= 0; changes--) {
                damaged[random.nextInt(damaged.length)] =
                        random.nextBoolean() ? (byte) random.nextInt(256) : whole[random.nextInt(whole.length)];
            }
            TestAnswer answer = plain.with("Content-Type", type).send("POST", "/things", damaged);
            assertThat(answer.status())
                    .as("%s for %s", answer, HexFormat.of().formatHex(damaged))
                    .isLessThan(500);
        }
    }

    @Test
    void otherLibrariesReadWhatWeWrite() throws IOException {
        plain.post("/things", ObjectValue.of("id", "a", "extra", AWKWARD).toString());
        Object ofYaml11 = new org.yaml.snakeyaml.Yaml()
                .load(plain.with("Accept", "application/yaml")
                        .get("/things/a/extra")
                        .text());
        assertThat(Value.from(ofYaml11)).isEqualTo(AWKWARD);
        assertThat(Json.read(MessagePack.newDefaultUnpacker(plain.with("Accept", "application/msgpack")
                                .get("/things/a/extra")
                                .bytes())
                        .unpackValue()
                        .toJson()))
                .isEqualTo(AWKWARD);
        MessageBufferPacker packer = MessagePack.newDefaultBufferPacker();
        packer.packMapHeader(2)
                .packString("id")
                .packString("b".repeat(40))
                .packString("extra")
                .packArrayHeader(9)
                .packInt(200)
                .packInt(-200)
                .packInt(70_000)
                .packLong(1L << 40)
                .packFloat(0.1f)
                .packInt(-100)
                .packTimestamp(Instant.ofEpochSecond(1))
                .packTimestamp(Instant.ofEpochMilli(1_500))
                .packTimestamp(Instant.ofEpochMilli(-500));
        plain.with("Content-Type", "application/x-msgpack")
                .send("POST", "/things", packer.toByteArray())
                .has(
                        "{\"extra\":[200,-200,70000,1099511627776,0.1,-100,\"1970-01-01T00:00:01.000Z\",\"1970-01-01T00:00:01.500Z\",\"1969-12-31T23:59:59.500Z\"]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            application/xml;q=0.5, application/yaml;q=0.8                   | application/yaml
            */*, application/cbor                                           | application/cbor
            application/json;q=0.1, */*;q=0.2                               | application/x-ndjson
            application/yaml, application/json                              | application/json
            TEXT/*                                                          | text/yaml
            text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8 | application/json
            application/problem+json                                        | application/json
            """)
    void theBestLikedFormatIsChosen(String accept, String chosen) {
        http.with("Accept: " + accept).get("/things").is(200).has("Content-Type", chosen);
    }

    @Test
    void aFormatThatWeLackIsRefusedBeforeAnyWrite() {
        http.post("/things", "{'id':'a'}", "Accept: image/png, application/yaml;q=0")
                .fails(406, "not_acceptable")
                .says("application/cbor");
        http.post("/things", "{'id':'a'}", "Content-Type: " + FORM)
                .fails(415, "unsupported_media_type")
                .says("looks like JSON");
        http.post("/things", "{'id':'a'}", "Content-Type: application/merge-patch+json")
                .is(415);
        http.get("/things").gives("[]");
    }

    @Test
    void theSchemaTypesFormsAndPlainXml() {
        String wanted =
                "{\"s\":\"007\",\"n\":7,\"x\":null,\"b\":true,\"tags\":[1,2],\"home\":{\"zip\":\"é 1\"},\"parts\":[{\"qty\":2},{\"qty\":10}]}";
        post(FORM, "id=a&s=007&n=007&x=&t=&b=on&tags=1&tags[]=2&home[zip]=%C3%A9+1&parts[10][qty]=10&parts.2.qty=2")
                .has(wanted);
        post(
                        "text/xml",
                        "<thing><id>b</id><s>007</s><n> 7 </n><x/><b>true</b><!-- c --><tags><t>1</t><t>2</t></tags>\n<home><zip><![CDATA[é]]> 1</zip></home><parts><p><qty>2</qty></p><p><qty>10</qty></p></parts></thing>")
                .has(wanted);
        post(
                        "multipart/form-data; boundary=\"Xy\"",
                        "--Xy\r\nContent-Disposition: form-data; name=\"id\"\r\n\r\nc\r\n--Xy\r\ncontent-disposition: form-data; name=tags\r\n\r\n3\r\n--Xy--\r\n")
                .has("{\"id\":\"c\",\"tags\":[3]}");
        post(FORM, "id=d&n=many&s=a&s=b&other=1")
                .has(
                        "{\"issues\":{\"n\":[\"not an integer\"],\"s\":[\"not a string\"],\"other\":[\"invalid field\"]}}");
        Stream.of("id=%ff", "id=%", "home=1&home.zip=2")
                .forEach(body -> post(FORM, body).hasStatus(400));
        Stream.of(
                        "<a id='e'/>",
                        "<a><id>e</id><id>f</id></a>",
                        "<a>text<id>e</id></a>",
                        "<a><n type='number'>x</n></a>")
                .forEach(body -> post("text/xml", body).hasStatus(400));
    }

    @Test
    void xmlReadsNoEntitiesAndYamlLimitsAliases() throws IOException {
        URI file = Files.writeString(folder.resolve("private.txt"), "private").toUri();
        Stream.of(
                        "<!DOCTYPE a [<!ENTITY e SYSTEM '" + file + "'>]>",
                        "<!---->".repeat(99) + "<!DOCTYPE a SYSTEM '" + file + "'>",
                        "<!DOCTYPE a [<!ENTITY e 'x'>]>")
                .forEach(prolog -> assertThat(post("application/xml", prolog + "<a><id>&e;</id></a>")
                                .hasStatus(400)
                                .text())
                        .contains("DOCTYPE"));
        post("application/yaml", "{id: a, extra: {a: &x [1, no], b: *x}}").has("{\"extra\":{\"b\":[1,\"no\"]}}");
        String doubling = IntStream.range(0, 40)
                .mapToObj(i -> "&a%d [*a%d, *a%d]".formatted(i + 1, i, i))
                .collect(Collectors.joining(", "));
        post("application/yaml", "{id: b, extra: [&a0 x, " + doubling + "]}").hasStatus(413);
        Stream.of("&a [*a]", "!!File x", "{id: a, id: b}", "a: 1\n---\nb: 2", "# nothing")
                .forEach(body -> post("application/yaml", body).hasStatus(400));
        post("application/yaml", "[".repeat(5_000)).hasStatus(422);
        post("application/xml", "<a>".repeat(5_000)).hasStatus(422);
        post(FORM, "a.".repeat(5_000) + "a=1").hasStatus(422);
    }

    @Test
    void errorsComeInTheFormatOrAsProblems() {
        http.post("/things", "{'id':1}", "Accept: application/json, application/problem+json")
                .is(422)
                .has("Content-Type", "application/problem+json")
                .has(
                        "{'type':'about:blank','status':422,'detail':'Document contains error(s)','error':'invalid_document','issues':{'id':['not a string']}}");
        assertThat(http.with("Accept: application/yaml").get("/none").is(404).text())
                .isEqualTo("code: 404\nerror: not_found\nmessage: Not Found\n");
    }

    @Test
    void aUserAddsAFormatAndReshapesListsAndErrors() {
        Codec upper = new Codec() {
            @Override
            public List<String> mediaTypes() {
                return List.of("text/plain");
            }

            @Override
            public Value read(Payload payload) {
                return Untyped.scalar(payload.shape(), payload.text());
            }

            @Override
            public void write(Value value, OutputStream out, Hints hints) throws IOException {
                out.write(value.toString().toUpperCase(Locale.ROOT).getBytes(UTF_8));
            }
        };
        Envelope envelope = new Envelope() {
            @Override
            public Value list(ListValue items, Page page, Optional<String> next) {
                return ObjectValue.of("data", items, "more", next.isPresent());
            }

            @Override
            public ObjectValue listSchema(ObjectValue items) {
                return ObjectValue.of("properties", Map.of("data", items));
            }

            @Override
            public Value error(ObjectValue error) {
                return ObjectValue.of("oops", error.get("error"));
            }
        };
        TestClient own = TestClient.of(RestService.of(
                api,
                Authentication.NONE,
                HttpFilters.DEFAULT,
                HttpFeatures.DEFAULT.codec(upper).envelope(envelope)));
        own.post("/things", "[{\"id\":\"a\"},{\"id\":\"b\"}]").hasStatus(201);
        own.get("/things?limit=1").has("{\"data\":[{\"id\":\"a\"}],\"more\":true}");
        own.get("/things/c").hasStatus(404).has("{\"oops\":\"not_found\"}");
        own.with("Accept", "application/problem+json").get("/things/c").has("{\"status\":404}");
        assertThat(own.with("Accept", "application/x-ndjson")
                        .get("/things")
                        .text()
                        .lines())
                .hasSize(2);
        assertThat(own.with("Accept", "text/plain")
                        .with("Content-Type", "text/plain")
                        .put("/things/a/b", "true")
                        .text())
                .isEqualTo("TRUE");
        assertThat(own.get("/openapi.json").text()).contains("\"text/plain\":{\"schema\":{\"properties\":{\"data\":");
    }

    @Test
    void aFormOfAnotherSiteCannotRideOnACookie() {
        serve(
                load("resources: {things: {access: [{who: authenticated}], fields: {id: id}}}")
                        .builder(),
                api -> RestServer.builder(api)
                        .authentication(Authentication.of(
                                credentials -> credentials.header("Cookie").map(Caller::of))));
        Client foreign = http.with("Cookie: ann").with("Sec-Fetch-Site: cross-site");
        foreign.post("/things", "&", "Content-Type: " + FORM).is(403);
        foreign.post("/things", "{}", "Content-Type: application/json").is(201);
        http.with("Cookie: ann")
                .with("Sec-Fetch-Site: same-origin")
                .post("/things", "&", "Content-Type: " + FORM)
                .is(201);
    }

    @Test
    void oneFieldIsReadAndSetUnderTheItemsTagAndRules() {
        String tag =
                http.post("/things", "{'id':'a','s':'x','x':null,'pin':'p'}").tag();
        http.get("/things/a/s").gives("'x'").has("ETag", tag);
        http.get("/things/a/x").gives("null");
        http.with("If-None-Match: " + tag).get("/things/a/s").is(304);
        Stream.of("/things/a/n", "/things/a/pin", "/things/a/none", "/things/b/s", "/things/a/home/zip")
                .forEach(path -> http.get(path).fails(404, "not_found"));
        http.put("/things/a/home", "{'zip':'1'}", "If-Match: " + tag).gives("{'zip':'1'}");
        http.put("/things/a/n", "1", "If-Match: " + tag).is(412);
        http.put("/things/a/n", "'1'").issues("{'n':['not an integer']}");
        http.put("/things/a/fixed", "2").issues("{'fixed':['read-only']}");
        http.put("/things/b/n", "1").is(404);
        http.put("/things/a/pin", "'q'").is(204);
        http.delete("/things/a/s").is(405).has("Allow", "GET, HEAD, PUT, OPTIONS");
        assertThat(stored("things", "a"))
                .isEqualTo(Response.json("{'id':'a','s':'x','x':null,'pin':'q','fixed':1,'home':{'zip':'1'}}"));
    }

    @Test
    void whatHasNoValueOfOursIsRefusedAndNotBent() {
        post("application/yaml", "{id: a, extra: 0x7fffffffffffffff}").has("{\"extra\":9223372036854775807}");
        Stream.of(".inf", "1e999", "!!int abc", "!!map [1]", "{!own a: 1}")
                .forEach(value -> post("application/yaml", "{id: b, extra: " + value + "}")
                        .hasStatus(400));
        Stream.of("a141ff01", "a11bffffffffffffffff01")
                .forEach(hex -> plain.with("Content-Type", "application/cbor")
                        .send("PUT", "/things/a/extra", HexFormat.of().parseHex(hex))
                        .hasStatus(400));
        plain.with("Content-Type", "application/x-ndjson")
                .put("/things/a/extra", "{\"a\":1}")
                .has("{\"a\":1}");
        post(FORM, "id=c&extra[]=a").has("{\"extra\":[\"a\"]}");
    }

    @Test
    void namespacesAndAnchorsAreBounded() {
        serve("resources: {things: {fields: {id: id, a: any}}}");
        Function<String, String> many = pattern -> IntStream.range(0, 1001)
                .mapToObj(i -> pattern.replace("N", "n" + i))
                .collect(Collectors.joining());

        http.post("/things", "<p:item xmlns='u' xmlns:p='v'><p:a>1</p:a></p:item>", "Content-Type: application/xml")
                .has("{'a':'1'}");
        http.post("/things", "<item xmlns:type='u'><a xmlns:key='v'>1</a></item>", "Content-Type: application/xml")
                .has("{'a':'1'}");
        http.post("/things", "<item" + many.apply(" xmlns:N='u'") + "/>", "Content-Type: application/xml")
                .is(400);
        http.post("/things", "a:" + many.apply("\n- &N 1"), "Content-Type: application/yaml")
                .is(413)
                .says("1000 anchors");
    }

    @Test
    void theValuesOfABodyAreBounded() {
        serve("server: {limits: {bodyValues: 3}}\nresources: {things: {fields: {id: id, a: any}}}");
        Map<String, byte[]> bodies = Map.of(
                "json",
                "{\"a\":[1,2]}".getBytes(UTF_8),
                "x-ndjson",
                "{}\n{}\n{}\n{}".getBytes(UTF_8),
                "yaml",
                "a: [1, 2]".getBytes(UTF_8),
                "xml",
                "<item><a><b/><c/></a></item>".getBytes(UTF_8),
                "x-www-form-urlencoded",
                "a=1&a=2&a.b.c=3".getBytes(UTF_8),
                "cbor",
                HexFormat.of().parseHex("a16161820102"),
                "msgpack",
                HexFormat.of().parseHex("81a161920102"));

        http.post("/things", "{'a':[1]}").is(201);
        bodies.forEach((type, body) -> http.sendBytes("POST", "/things", body, "Content-Type: application/" + type)
                .is(413)
                .says("limits.bodyValues"));
        http.post("/things", "a\n'[1,2,3]'", "Content-Type: text/csv").is(413);
        http.post("/things", "a\n1,,,,\n,,,,", "Content-Type: text/csv").is(201);
        http.post("/things", "a\n" + ",".repeat(17_000), "Content-Type: text/csv")
                .is(413);
        http.post("/things", "<item><a type='json'>[1,2]</a></item>", "Content-Type: application/xml")
                .is(413);
        serve("server: {limits: {bodyValues: 30}}\nresources: {things: {fields: {id: id, a: any}}}");
        http.operate(
                        http.post("/things", "{'a':[1]}").header("Location"),
                        Collections.nCopies(5, "{'op':'copy','from':'/a','path':'/a/-'}")
                                .toString())
                .issue("4", "limits.bodyValues");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"application/json", "application/x-ndjson", "application/yaml", "application/xml", "text/csv"})
    void numbersAndEscapesAreSpelledAsInJavaScript(String type) {
        serveThings("large: number\nsmall: number\nnested: any");
        http.put("/things/n", "{'large':12345678.9,'small':0.00001,'nested':['a\\nb\\u001f',1.5e21]}")
                .is(201);

        assertThat(http.send("GET", "/things", "", "Accept: " + type).text())
                .contains("12345678.9", "0.00001", "1.5e+21", "a\\nb\\u001f");
    }
}

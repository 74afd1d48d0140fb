package dev.lamina.app.describe;

import static dev.lamina.schema.Types.allOf;
import static dev.lamina.schema.Types.any;
import static dev.lamina.schema.Types.anyOf;
import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.constant;
import static dev.lamina.schema.Types.custom;
import static dev.lamina.schema.Types.dict;
import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.ip;
import static dev.lamina.schema.Types.jsonSchema;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static dev.lamina.schema.Types.url;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.library.JavaApiTest;
import dev.lamina.app.support.Networknt;
import dev.lamina.app.support.Response;
import dev.lamina.error.DefinitionException;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ArrayType;
import dev.lamina.schema.DictType;
import dev.lamina.schema.Format;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Type;
import dev.lamina.testkit.http.TestAnswer;
import dev.lamina.testkit.http.TestClient;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Random schemas and documents, on which we and networknt's validator must agree. */
class SchemaAgreementTest {
    private static final int SCHEMAS = 250;
    private static final int DOCUMENTS = 30;
    private static final List<Value> STRAYS = Response.json(
                    "[null,true,false,0,1,2,3,-1,7,2.5,1.5,'','a','b','ab','abc','abcd','é😀','12',[],[1],['a','a'],[[]],{},{'a':1},{'z':'a'}]")
            .asList();

    private int inDraft4;
    private final Random random = new Random(20_261_220);
    private final Map<Boolean, Integer> verdicts = new HashMap<>();

    /** @param likely gives values that are often valid */
    private record Drawn(Type<?> type, Supplier<Value> likely) {}

    @Test
    void theSchemasThatWeGiveAcceptWhatWeDo() {
        for (int i = 0; i < SCHEMAS; i++) {
            Drawn drawn = someObject(3);
            withApi(allOf(object().field("id", id()), drawn.type()), api -> {
                TestClient http = TestClient.of(api);
                ObjectValue modern = http.get("/things/_schema").json().asObject();
                ObjectValue old = http.get("/things/_schema?draft=4").json().asObject();
                assertThat(Networknt.metaSchemaOf(modern).faults(modern)).isEmpty();
                assertThat(Networknt.metaSchemaOf(old).faults(old)).isEmpty();
                List<Value> documents =
                        Stream.generate(drawn.likely()).limit(DOCUMENTS).toList();
                compare(api, modern, documents);
                // Draft 4 has no word for these two. Only the id and the tag are read-only in each schema.
                if (!modern.toString().contains("propertyNames")
                        && modern.toString().split("readOnly", -1).length == 3) {
                    compare(api, old, documents);
                    inDraft4++;
                }
                assertThat(withApi(jsonSchema(modern), again -> compare(again, modern, documents)))
                        .as("%s", modern)
                        .isTrue();
            });
        }
        assertBothVerdictsAreCommon();
        assertThat(inDraft4).isGreaterThan(SCHEMAS / 4);
    }

    @Test
    void theSchemasThatWeTakeMeanWhatTheyDoToOthers() {
        for (int i = 0; i < 4 * SCHEMAS; i++) {
            ObjectValue schema = Response.json(
                            "{'type':'object','properties':{'id':{'type':'string','x-lamina':{'type':'id'}}}}")
                    .asObject();
            ObjectValue whole = schema.with(
                            "properties", schema.get("properties").asObject().with("v", keywords(3, true)))
                    .with("$defs", ObjectValue.of("shared", keywords(1, false)));
            try {
                withApi(
                        jsonSchema(whole),
                        api -> compare(
                                api,
                                whole,
                                Stream.<Value>generate(() -> ObjectValue.of("v", anyValue(2)))
                                        .limit(DOCUMENTS)
                                        .toList()));
            } catch (DefinitionException refused) {
                assertThat(refused.mistakes()).isNotEmpty();
            }
        }
        assertBothVerdictsAreCommon();
    }

    private void assertBothVerdictsAreCommon() {
        assertThat(verdicts)
                .containsOnlyKeys(true, false)
                .allSatisfy((valid, count) -> assertThat(count).isGreaterThan(SCHEMAS * DOCUMENTS / 5));
    }

    /** @return false when the definition has a mistake, as a random one may */
    private static boolean withApi(Type<?> schema, Consumer<Api> work) {
        Api api;
        try {
            api = Api.builder()
                    .storage("memory:")
                    .resource(Resource.of("things", schema))
                    .open();
        } catch (DefinitionException unfit) {
            return false;
        }
        try (api) {
            work.accept(api);
        }
        return true;
    }

    private void compare(Api api, ObjectValue schema, List<Value> documents) {
        Networknt other = Networknt.of(schema);
        for (Value document : documents) {
            TestAnswer ours = TestClient.of(api).post("/things", document.toString());
            List<String> theirs = other.faults(document);
            assertThat(ours.status())
                    .as("%s%nunder %s%nours: %s%ntheirs: %s", document, schema, ours, theirs)
                    .isEqualTo(theirs.isEmpty() ? 201 : 422);
            verdicts.merge(theirs.isEmpty(), 1, Integer::sum);
        }
    }

    private Drawn someType(int depth) {
        Drawn drawn = switch (random.nextInt(depth == 0 ? 1 : 7)) {
            case 3 -> someObject(depth - 1);
            case 4 -> {
                boolean unique = random.nextBoolean();
                Drawn items = unique ? new Drawn(integer(), pick("1,2,3,1.0")) : someType(depth - 1);
                ArrayType array =
                        array(items.type()).minItems(random.nextInt(2)).maxItems(2 + random.nextInt(2));
                yield new Drawn(
                        unique ? array.uniqueItems() : array,
                        () -> new ListValue(Stream.generate(items.likely())
                                .limit(random.nextInt(4))
                                .toList()));
            }
            case 5 -> {
                Drawn values = someType(depth - 1);
                DictType dict = dict(values.type()).maxProperties(2);
                yield new Drawn(
                        random.nextBoolean() ? dict : dict.keys(string().maxLength(1)),
                        () -> members(
                                List.of("a", "b", "cc"),
                                0.4,
                                key -> values.likely().get()));
            }
            case 6 -> {
                Drawn one = someType(depth - 1);
                Drawn other = someType(depth - 1);
                yield new Drawn(
                        anyOf(one.type(), other.type()),
                        () -> (random.nextBoolean() ? one : other).likely().get());
            }
            default -> someScalar();
        };
        return new Drawn(
                random.nextInt(5) == 0 ? drawn.type().nullable() : drawn.type(),
                () -> random.nextInt(12) == 0 ? oneOf(STRAYS) : drawn.likely().get());
    }

    private Drawn someScalar() {
        return oneOf(List.of(
                new Drawn(string().minLength(1).maxLength(2), pick("'a','é😀','ab','abc'")),
                new Drawn(string().pattern("^a.?$"), pick("'a','ab','ab','ba'")),
                new Drawn(string().choices("a", "b"), pick("'a','b','b','c'")),
                new Drawn(
                        allOf(
                                string().minLength(2).pattern("a"),
                                string().maxLength(3).pattern("b")),
                        pick("'ab','ba','abc','aa'")),
                new Drawn(string().format(Format.DATE), pick("'2024-02-29','2024-02-29','2023-02-29'")),
                new Drawn(string().format(Format.EMAIL), pick("'a@example.com','a@example.com','a@@b'")),
                new Drawn(integer().minimum(0).exclusiveMaximum(7), pick("0,2.0,6,7")),
                new Drawn(integer().choices(1, 9_007_199_254_740_993L), pick("1,9007199254740993,9007199254740992")),
                new Drawn(
                        number().exclusiveMinimum(0).minimum(-1).maximum(2.5).multipleOf(0.5), pick("0.5,2.5,1,0,0.7")),
                new Drawn(allOf(number().maximum(3), integer().maximum(7)), pick("1,3,3,7")),
                new Drawn(bool(), pick("true,false")),
                new Drawn(constant(true), pick("true,true,false")),
                new Drawn(any(), () -> anyValue(1)),
                new Drawn(time(), pick("'2024-01-01T00:00:00Z','2024-01-01T00:00:00.5+02:00','2024-01-01T00:00:00'")),
                new Drawn(url(), pick("'https://example.com/a','HTTP://example.com','ftp://example.com'")),
                new Drawn(ip(), pick("'10.0.0.1','::1','10.0.0.256'")),
                new Drawn(custom(JavaApiTest.MONEY), pick("'1.50','20.00','1.5'"))));
    }

    private Drawn someObject(int depth) {
        Map<String, Drawn> fields = new TreeMap<>();
        ObjectType object = object();
        for (String name : List.of("a", "b", "c").subList(0, 1 + random.nextInt(3))) {
            Drawn field = someType(depth);
            fields.put(name, field);
            object = object.field(
                    name,
                    switch (random.nextInt(12)) {
                        case 0, 1, 2 -> field.type().required();
                        case 3 -> field.type().hidden();
                        case 4 ->
                            field.type().required().defaultValue(field.likely().get());
                        case 5 -> random.nextBoolean() ? field.type().readOnly() : field.type();
                        default -> field.type();
                    });
        }
        return new Drawn(object, () -> {
            ObjectValue value = members(
                    fields.keySet(), 0.75, name -> fields.get(name).likely().get());
            return random.nextInt(25) == 0 ? value.with("z", 1) : value;
        });
    }

    private Value keywords(int depth, boolean mayRefer) {
        if (random.nextInt(20) == 0) {
            return Value.of(random.nextBoolean());
        }
        ObjectValue.Builder schema = ObjectValue.builder();
        Supplier<Value> inner = () -> keywords(depth - 1, mayRefer);
        for (int count = random.nextInt(4); count > 0; count--) {
            ObjectValue keyword = switch (random.nextInt(depth == 0 ? 4 : 11)) {
                case 0, 1 ->
                    ObjectValue.of(
                            "type",
                            pick("'string','integer','number','boolean','null','array','object','object',['string','null'],['integer','array']")
                                    .get());
                case 2, 3 ->
                    pick("{'minLength':2},{'maxLength':1},{'pattern':'b'},{'minimum':1},{'exclusiveMaximum':3},{'multipleOf':2},{'enum':['a',1,null,true]},{'const':'a'},{'const':2.5},{'minItems':1},{'maxItems':1},{'uniqueItems':true},{'required':['a']},{'minProperties':1},{'maxProperties':1},{'additionalProperties':false},{'propertyNames':{'pattern':'a'}}")
                            .get()
                            .asObject();
                case 4 -> ObjectValue.of("items", inner.get());
                case 5, 6 -> ObjectValue.of("properties", members(List.of("a", "b"), 0.7, name -> inner.get()));
                case 7 -> ObjectValue.of("additionalProperties", inner.get());
                case 8, 9 ->
                    ObjectValue.of(oneOf(List.of("allOf", "anyOf", "oneOf")), List.of(inner.get(), inner.get()));
                default -> mayRefer ? ObjectValue.of("$ref", "#/$defs/shared") : ObjectValue.EMPTY;
            };
            schema.putAll(keyword.members());
        }
        return schema.build();
    }

    private Value anyValue(int depth) {
        return switch (random.nextInt(depth == 0 ? 1 : 4)) {
            case 2 -> members(List.of("a", "b", "z"), 0.5, name -> anyValue(depth - 1));
            case 3 ->
                new ListValue(Stream.generate(() -> anyValue(depth - 1))
                        .limit(random.nextInt(3))
                        .toList());
            default -> oneOf(STRAYS);
        };
    }

    private ObjectValue members(Collection<String> names, double chance, Function<String, Value> value) {
        ObjectValue.Builder object = ObjectValue.builder();
        names.forEach(name -> object.put(name, random.nextDouble() < chance ? value.apply(name) : null));
        return object.build();
    }

    private Supplier<Value> pick(String values) {
        return () -> oneOf(Response.json("[" + values + "]").asList());
    }

    private <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}

package dev.lamina.schema.definition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.error.Issues;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.query.json.Json;
import dev.lamina.schema.StandaloneContext;
import dev.lamina.schema.Types;
import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Validator;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** Checks what each type accepts, stores and refuses. */
class TypesTest {
    private final List<Mistake> mistakes = new ArrayList<>();
    private final Issues issues = new Issues();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {type: string, minLength: 2, maxLength: 2}          | '😀😀'                    | '😀😀'
            {type: string, pattern: '[0-9]$'}                   | 'a1'                      | 'a1'
            {type: string, enum: [no, on, '']}                  | 'no'                      | 'no'
            {type: string, format: email}                       | 'a.b+c@example.com'       | 'a.b+c@example.com'
            {type: string, format: date}                        | '2024-02-29'              | '2024-02-29'
            {type: string, format: hostname}                    | 'a-1.example'             | 'a-1.example'
            {type: string, nullable: true, minLength: 1}        | null                      | null
            integer                                             | 2.0                       | 2
            {type: integer, maximum: 9007199254740993}          | 9007199254740993          | 9007199254740993
            {type: number, multipleOf: 0.1}                     | 0.3                       | 0.3
            {type: number, enum: [1, 2.5]}                      | 1.0                       | 1
            number                                              | 9223372036854775808       | 9223372036854776000
            {type: null}                                        | null                      | null
            any                                                 | {'b':[null],'a':1}        | {'a':1,'b':[null]}
            time                                                | '2024-03-01t01:30:00.2509+23:00' | '2024-02-29T02:30:00.250Z'
            time                                                | 'Fri, 01 Mar 2024 01:30:00 GMT'  | '2024-03-01T01:30:00.000Z'
            time                                                | '2016-12-31T23:59:60Z'    | '2016-12-31T23:59:59.999Z'
            url                                                 | 'HTTPS://example.com/a?b' | 'HTTPS://example.com/a?b'
            {type: url, schemes: [mailto]}                      | 'mailto:a@example.com'    | 'mailto:a@example.com'
            {type: url, allowRelative: true}                    | '../a'                    | '../a'
            ip                                                  | '2001:0DB8:0:0:1:0:0:1'   | '2001:db8::1:0:0:1'
            ip                                                  | '0:0:0:0:0:0:0:0'         | '::'
            ip                                                  | '1:0:2:3:4:5:0:0'         | '1:0:2:3:4:5::'
            ip                                                  | '::FFFF:c000:0201'        | '::ffff:192.0.2.1'
            {type: array, items: time}                          | ['2024-01-01T00:00:00Z']  | ['2024-01-01T00:00:00.000Z']
            {type: dict, keys: {pattern: '^[a-z]+$'}}           | {'b':1,'a':[]}            | {'a':[],'b':1}
            object                                              | {'free':true}             | {'free':true}
            {fields: {a: {type: integer, default: 1}, b: any}}  | {'b':2}                   | {'a':1,'b':2}
            {anyOf: [integer, time, string]}                    | '2024-01-01T00:00:00Z'    | '2024-01-01T00:00:00.000Z'
            {anyOf: [string, {type: null}]}                     | null                      | null
            {allOf: [{fields: {a: any}}, {fields: {b: any}}]}   | {'a':1,'b':2}             | {'a':1,'b':2}
            {allOf: [{type: string, maxLength: 20}, ip]}        | '::0:1'                   | '::1'
            {type: money, maximum: 9}                           | 9                         | 9
            """)
    void aValidValueIsStoredInItsNormalForm(String type, String sent, String shown) {
        Validator validator = compile(type);

        ObjectValue stored = validate(validator, ObjectValue.of("v", json(sent)));

        assertThat(issues.asMap()).isEmpty();
        assertThat(Forms.visible(validator.shape(), Forms.stored(validator.shape(), stored))
                        .asObject()
                        .get("v"))
                .hasToString(shown.replace('\'', '"'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            string                                              | 1                         | v   | not a string
            string                                              | null                      | v   | not a string
            {type: string, minLength: 2}                        | '😀'                      | v   | is shorter than 2
            {type: string, maxLength: 1}                        | 'ab'                      | v   | is longer than 1
            {type: string, pattern: '^a$'}                      | 'a\\n'                    | v   | does not match ^a$
            {type: string, enum: [a]}                           | 'A'                       | v   | not one of ["a"]
            {type: string, format: email}                       | 'a..b@example.com'        | v   | not a valid email
            {type: string, format: uuid}                        | '1-1-1-1-1'               | v   | not a valid uuid
            {type: string, format: date}                        | '2023-02-29'              | v   | not a valid date
            {type: string, format: hostname}                    | '-a.example'              | v   | not a valid hostname
            integer                                             | 1.5                       | v   | not an integer
            integer                                             | '1'                       | v   | not an integer
            integer                                             | 9223372036854775808       | v   | not an integer of 64 bits
            integer                                             | -9223372036854775809      | v   | not an integer of 64 bits
            {type: integer, maximum: 9007199254740992}          | 9007199254740993          | v   | must be at most 9007199254740992
            {type: number, exclusiveMinimum: 0}                 | 0                         | v   | must be greater than 0
            {type: number, exclusiveMaximum: 0.5}               | 0.5                       | v   | must be less than 0.5
            {type: number, multipleOf: 0.1}                     | 0.35                      | v   | not a multiple of 0.1
            boolean                                             | 'true'                    | v   | not a boolean
            {type: null}                                        | 0                         | v   | not null
            time                                                | '2024-01-01T00:00:00'     | v   | not a time: it needs an offset, such as Z
            time                                                | '31 Feb 2024 00:00:00 GMT' | v  | not a time
            time                                                | '9999-12-31T23:59:59-01:00' | v | not a time of the years 0000 to 9999
            url                                                 | 'javascript:alert(1)'     | v   | the scheme is not one of: http, https
            url                                                 | '/a'                      | v   | not an absolute URL
            url                                                 | 'http:///a'               | v   | has no host
            ip                                                  | '01.2.3.4'                | v   | not a valid IP address
            ip                                                  | 'localhost'               | v   | not a valid IP address
            ip                                                  | '1::2::3'                 | v   | not a valid IP address
            password                                            | 'ééééééééééééééééééééééééééééééééééééa' | v | is longer than 72 bytes
            {type: array, minItems: 1}                          | []                        | v   | has fewer than 1 items
            {type: array, maxItems: 1}                          | [1,2]                     | v   | has more than 1 items
            {type: array, uniqueItems: true}                    | [{'a':1},{'a':1.0}]       | v.1 | repeats an earlier item
            {type: dict, keys: {maxLength: 1}}                  | {'ab':1}                  | v.ab | invalid key: is longer than 1
            {type: dict, values: integer}                       | {'a':'1'}                 | v.a | not an integer
            {type: dict, maxProperties: 1}                      | {'a':1,'b':1}             | v   | has more than 1 properties
            {fields: {a: any}, minProperties: 1}                | {}                        | v   | has fewer than 1 properties
            {fields: {a: any}}                                  | {'b':1}                   | v.b | invalid field
            {anyOf: [integer, string]}                          | true                      | v   | not a number or a string
            {anyOf: [string, {fields: {a: integer}}]}           | {'a':'x'}                 | v.a | not an integer
            {allOf: [{type: number, minimum: 0}, integer]}      | 0.5                       | v   | not an integer
            {allOf: [{fields: {a: any}}, {fields: {b: any}}]}   | {'c':1}                   | v.c | invalid field
            {type: money, maximum: 9}                           | -1                        | v   | must be at least 0
            """)
    void aWrongValueGetsItsIssue(String type, String sent, String path, String issue) {
        validate(compile(type), ObjectValue.of("v", json(sent)));

        assertThat(issues.asMap()).isEqualTo(Map.of(path, List.of(issue)));
    }

    @ParameterizedTest
    @CsvSource({"id, [0-9a-v]{20}", "uuid, [0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}"})
    void generatedIdsSortInOrderOfCreation(String preset, String form) {
        Validator validator = compile(preset);

        List<String> ids = Stream.generate(
                        () -> validate(validator, ObjectValue.EMPTY).get("v").asString())
                .limit(2_000)
                .toList();

        assertThat(ids).isSorted().doesNotHaveDuplicates().allMatch(id -> id.matches(form));
    }

    /** Compiles an object whose field {@code v} has this type, written as in a definition. */
    private Validator compile(String type) {
        TypeReader reader = new TypeReader(
                Map.of("money", entry("{type: number, minimum: 0}")), (path, reference) -> Optional.empty());
        Validator validator = Types.object()
                .field("v", reader.read(entry(type)))
                .compile(new StandaloneContext(Set.of()), Location.ROOT);
        assertThat(mistakes).isEmpty();
        return validator;
    }

    private DefinitionNode entry(String yaml) {
        return DefinitionNode.of(
                Value.from(new Load(LoadSettings.builder().build()).loadFromString(yaml)), Location.ROOT, mistakes);
    }

    private ObjectValue validate(Validator validator, ObjectValue sent) {
        return validator.validate(
                new WriteInput(sent, null, ObjectValue.EMPTY, PatchOrigins.NONE, Instant.EPOCH, false), issues);
    }

    private static Value json(String singleQuoted) {
        return Json.read(singleQuoted.replace('\'', '"'));
    }
}

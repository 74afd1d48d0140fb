package dev.lamina.app.definition;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lamina.Api;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DefinitionTest {
    private static final String PLAIN = "title: Café\nresources:\n  things:\n    fields:\n      id: id\n";

    @TempDir
    Path folder;

    private Definition load(byte[] bytes, Map<String, String> environment) throws IOException {
        return DefinitionFile.load(Files.write(folder.resolve("api.yaml"), bytes), environment);
    }

    private List<String> mistakes(byte[] bytes) {
        return catchThrowableOfType(UsageException.class, () -> load(bytes, Map.of()))
                .getMessage()
                .replace(folder + File.separator, "")
                .lines()
                .toList();
    }

    private List<String> mistakes(String yaml) {
        return mistakes(yaml.getBytes(UTF_8));
    }

    @Test
    void allMistakesComeAtOnceWithTheirPlaceAndTheNearestSpelling() {
        assertThat(mistakes("""
                titel: Shop
                server: {port: high}
                resources:
                  users:
                    modes: [read, lsit]
                    fields:
                      id: id
                      name: {type: string, maxlength: 5, required: yes}
                      age: intger
                      boss: {type: reference, to: user}
                      name: string
                      note: {type: string, dependency: '{nam: 1}'}
                      key: ${KEY}
                """))
                .containsExactly(
                        "api.yaml:1:1: unknown key \"titel\" at the top; did you mean \"title\"?",
                        "api.yaml:2:10: port: expected an integer from 0 to 65535, found \"high\"",
                        "api.yaml:5:19: unknown mode \"lsit\"; did you mean \"list\"?",
                        "api.yaml:8:28: unknown key \"maxlength\" for the type string; did you mean \"maxLength\"?",
                        "api.yaml:8:42: required: expected true or false, found \"yes\"",
                        "api.yaml:9:7: unknown type \"intger\"; did you mean \"integer\"?",
                        "api.yaml:10:31: unknown resource \"user\"; did you mean \"users\"?",
                        "api.yaml:11:7: name: this key is given twice",
                        "api.yaml:12:28: dependency: position 2: nam: unknown field; did you mean \"name\"?",
                        "api.yaml:13:7: key: the environment variable KEY is not set");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {type: string, hidden: true, filterable: true}                   | cannot be filterable: it is hidden
            {hidden: true, fields: {a: {type: string, sortable: true}}}      | cannot be sortable: it is hidden
            {type: string, hidden: true, searchable: true}                   | cannot be searchable: it is hidden
            {type: dict, values: {type: string, searchable: true}}           | cannot be searchable: it is in a dict
            {allOf: [{type: reference, to: things}, {type: string, ignoreCase: true}]} | references are compared exactly
            {type: decimal, minimum: 1.5, maximum: "1.49"}                   | no number lies between
            {type: array, unique: true}                                      | cannot be unique
            {type: array, items: {type: string, sortable: true}}             | cannot be sortable
            {type: integer, default: x}                                      | the default is wrong: not an integer
            {type: integer, minimum: 2, maximum: 1}                          | no number lies between
            {type: integer, enum: [1.5]}                                     | 1.5 can never be valid
            {type: integer, maxLength: 1}                                    | unknown key "maxLength" for the type integer
            {type: string, minLength: 2, maxLength: 1}                       | minLength is greater than maxLength
            {type: string, pattern: '(?=a)'}                                 | not an RE2 expression
            {type: string, format: emial}                                    | did you mean "email"?
            {type: password, cost: 3}                                        | must be from 4 to 31
            reference                                                        | a reference needs "to"
            {type: reference, to: things, required: true, onDelete: unset}   | must be nullable to be unset
            {type: string, anyOf: [string]}                                  | give only one of
            {required: true}                                                 | needs a type
            {tpye: string}                                                   | did you mean "type"?
            [string]                                                         | an array is written
            {allOf: [string, integer]}                                       | no value can be of all of these types
            {anyOf: [string, {type: reference, to: things}]}                 | where one alternative has a reference
            {anyOf: [any, {fields: {a: password}}]}                          | hidden in one alternative
            {fields: {a.b: string}}                                          | not a valid field name
            """)
    void aWrongFieldIsOneMistake(String field, String words) {
        assertThat(mistakes(PLAIN + "      v: " + field))
                .singleElement()
                .asString()
                .startsWith("api.yaml:6:")
                .contains(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            _x: {fields: {id: id}}                                            | are reserved
            graphql: {fields: {id: id}}                                       | is reserved
            Things: {fields: {id: id}}                                        | there is already a resource "things"
            x: {}                                                             | needs "fields" or "schema"
            x: {fields: {name: string}}                                       | needs an "id" field
            x: {fields: {id: number}}                                         | an id must be a string, an integer
            x: {fields: {id: id, _y: any}}                                    | are reserved
            x: {schema: string}                                               | must be an object
            x: {fields: {id: id}, parent: id}                                 | only a sub-resource has a parent
            x: {fields: {id: id}, resources: {y: {fields: {id: id}}}}         | a sub-resource needs "parent"
            x: {fields: {id: id}, resources: {y: {parent: p, fields: {id: id, p: integer}}}} | must be a reference to x
            x: {fields: {id: id}, defaultLimit: 5, maxLimit: 4}               | must be from 1 to the maxLimit of 4
            x: {fields: {id: id, name: string}, indexes: [[nmae]]}            | did you mean "name"?
            x: {fields: {id: id, n: integer}, aliases: {a: {sort: n}}}        | n: not sortable
            x: {fields: {id: id}, storage: 'sqlit:user:hunter2@a'}            | "sqlit:"; did you mean "sqlite:"?
            """)
    void aWrongResourceIsOneMistake(String resource, String words) {
        assertThat(mistakes(PLAIN + "  " + resource))
                .singleElement()
                .asString()
                .startsWith("api.yaml:6:")
                .contains(words)
                .doesNotContain("hunter2");
    }

    @Test
    void whatIsNotADefinitionAtAllIsOneMistake() {
        assertThat(mistakes("")).containsExactly("api.yaml:1:1: the file is empty; it needs \"resources\"");
        assertThat(mistakes("- a")).containsExactly("api.yaml:1:1: expected a mapping, found a list");
        assertThat(mistakes("title: x")).containsExactly("api.yaml:1:1: resources: at least one resource is needed");
        assertThat(mistakes("a: b\n\tc: d")).singleElement().asString().startsWith("api.yaml:2:1: not valid YAML");
        assertThat(mistakes("server: {port: ${PORT}}"))
                .singleElement()
                .asString()
                .contains("needs quotes");
        assertThat(mistakes("title:\u00a0x\nresources: {}"))
                .singleElement()
                .asString()
                .contains("at 1:7 is a no-break space");
        assertThat(mistakes("a: &a [*a]")).singleElement().asString().contains("alias");
        assertThat(mistakes("types: {a: {type: array, items: a}}\n" + PLAIN))
                .singleElement()
                .asString()
                .contains("cannot contain itself");
        assertThat(mistakes(PLAIN.getBytes(StandardCharsets.ISO_8859_1)))
                .containsExactly("api.yaml:1:11: this is not UTF-8 text; save the file as UTF-8");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void aFileIsReadAsPeopleSaveIt(String encoding) throws IOException {
        String json =
                "{\n\t\"title\": \"Caf\\u00e9\",\n\t\"resources\": {\"things\": {\"fields\": {\"id\": \"id\"}}}\n}";
        for (String text :
                List.of(PLAIN, "\uFEFF" + PLAIN, PLAIN.replace("\n", "\r\n"), PLAIN.replace('\n', '\r'), json)) {
            assertThat(load(text.getBytes(Charset.forName(encoding)), Map.of()).title())
                    .isEqualTo("Café");
        }
    }

    @Test
    void valuesReadTheEnvironmentAndDefaultsFillTheRest() throws IOException {
        Definition definition =
                load("""
                title: ${NAME} $${HOME} ${EMPTY:-fallback}
                version: 1.10
                server: {port: "${PORT}", timeouts: {request: 2m}}
                resources:
                  things: &shared
                    fields:
                      id: id
                      zip:
                        type: string
                        default: ${ZIP}
                  others: *shared
                """.getBytes(UTF_8), Map.of("NAME", "a: [$1]", "EMPTY", "", "PORT", "9000", "ZIP", "007"));

        assertThat(definition.title()).isEqualTo("a: [$1] ${HOME} fallback");
        assertThat(definition.version()).contains("1.10");
        assertThat(definition.storage()).isEqualTo("sqlite:api.db");
        assertThat(definition.server().port()).isEqualTo(9000);
        assertThat(definition.server().limits().timeout()).hasMinutes(2);
        try (Api api = definition.builder().storage("memory:").open()) {
            assertThat(api.resource("others")
                            .create(ObjectValue.EMPTY)
                            .document()
                            .get("zip"))
                    .isEqualTo(Value.of("007"));
        }
    }
}

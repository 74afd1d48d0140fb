package dev.lamina.app.definition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Networknt;
import dev.lamina.app.support.Program;
import dev.lamina.error.Location;
import dev.lamina.query.json.Json;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Validates definitions against the output of {@code lamina schema}, as an editor does. */
class EditorSchemaTest {
    private static final ObjectValue SCHEMA =
            Json.read(Program.run(0, "schema").out()).asObject();
    private static final Networknt EDITOR = Networknt.of(SCHEMA);

    /** An editor does not know the environment, so variables stay as they are written. */
    private static List<String> faults(String yaml) {
        SourcePositions sources = new SourcePositions(Path.of("api.yaml"), file -> {});
        return EDITOR.faults(new YamlTree("api.yaml", yaml, Optional.empty(), sources)
                .root(Location.ROOT)
                .value());
    }

    @Test
    void itIsASchemaOfDraft7() {
        assertThat(SCHEMA.get("$schema").asString()).isEqualTo("http://json-schema.org/draft-07/schema#");
        assertThat(Networknt.metaSchemaOf(SCHEMA).faults(SCHEMA)).isEmpty();
    }

    @Test
    void itAcceptsTheExamplesAndTheManual() throws IOException {
        List<String> definitions = new ArrayList<>();
        for (String folder : List.of("..", "../docs", "../examples", "../bench", "../faults")) {
            try (Stream<Path> files = Files.list(Path.of(folder))) {
                for (Path file : files.toList()) {
                    if (file.toString().endsWith(".md")) {
                        Pattern.compile("(?ms)^```yaml\\n(.*?)^```$")
                                .matcher(Files.readString(file))
                                .results()
                                .forEach(block -> definitions.add(block.group(1)));
                    } else if (file.toString().endsWith(".yaml") && !file.endsWith("compose.yaml")) {
                        definitions.add(Files.readString(file));
                    }
                }
            }
        }

        assertThat(definitions)
                .hasSizeGreaterThan(20)
                .allSatisfy(yaml -> assertThat(faults(yaml)).isEmpty());
    }

    @Test
    void itAcceptsVariablesNamedTypesAndShortForms(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("tag.json"), "{\"type\": \"string\"}");
        String yaml = """
                title: 2030
                version: 1.10
                server:
                  port: ${PORT:-80}
                  ui: ${UI:-false}
                  accessLog: ${LOG:-json}
                  timeouts: {request: "${SECONDS:-5}s"}
                  limits: {bulkItems: "1${ZEROS:-00}"}
                types:
                  short: {type: string, maxLength: 10}
                  code: short
                  point: {fields: {x: number}}
                resources:
                  things:
                    modes: all
                    blob: true
                    indexes: [[a, -id], {fields: [a], unique: true}]
                    aliases: {first: {filter: {a: x}, total: 1}}
                    fields:
                      id: id
                      a: {type: code, minLength: "${LEAST:-1}", enum: [x, 1, true], filterable: true}
                      b: null
                      c: {type: null}
                      d: {type: dict, keys: {pattern: "^a"}, values: point}
                      e: {anyOf: [code, {type: integer, enum: [1, "${TWO:-2}"]}], default: 1}
                      f: {$ref: tag.json, description: A tag.}
                      g: {type: "${KIND:-number}", minimum: 0.5}
                      type: {type: array, items: {type: point, minProperties: 1}}
                """;

        assertThat(DefinitionFile.load(Files.writeString(folder.resolve("api.yaml"), yaml), Map.of())
                        .paths())
                .containsExactly("things");
        assertThat(faults(yaml)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            resource: {}                                                     | 'resource'
            server: {port: eighty}                                           | /server/port
            resources: {a: {resources: {b: {field: {}}}}}                    | 'field'
            resources: {a: {modes: [read, lst]}}                             | /resources/a/modes/1
            resources: {a: {access: [{modes: all}]}}                         | 'who'
            types: {a: {type: array, items: {type: mine, maxlength: 1}}}     | 'maxlength'
            types: {a: {type: integer, maxLength: 1}}                        | /types/a/type
            """)
    void itRefusesAMistakeAndSaysWhere(String yaml, String place) {
        assertThat(faults(yaml)).anyMatch(fault -> fault.contains(place));
    }
}

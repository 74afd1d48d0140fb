package dev.lamina.app.definition;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A definition that is valid but probably unsafe gets a warning, and still works. */
class WarningsTest {
    private static final String KEYS = "auth: {apiKeys: [{key: 0123456789abcdefg, subject: s}]}\n";

    @TempDir
    Path folder;

    private Path write(String yaml) throws IOException {
        return Files.writeString(folder.resolve("api.yaml"), yaml);
    }

    private List<String> warnings(String yaml) throws IOException {
        Path file = write(yaml);
        Program.Output output = Program.run(0, "check", file.toString());
        assertThat(output.out()).contains("is valid");
        return output.err()
                .lines()
                .map(line -> line.replace("Warning: " + file + ":", ""))
                .toList();
    }

    @Test
    void aKeySetNeedsAnAudienceAndAnIssuer() throws IOException {
        String definition = "auth: {jwt: {jwksUrl: 'https://127.0.0.1/keys'%s}}\n"
                + "resources: {a: {access: [{who: anyone}], fields: {id: id}}}";

        assertThat(warnings(definition.formatted(""))).hasSize(2);
        assertThat(warnings(definition.formatted(", issuer: them")))
                .singleElement()
                .asString()
                .startsWith("1:14: jwksUrl: without \"audience\"");
        assertThat(warnings(definition.formatted(", audience: us")))
                .singleElement()
                .asString()
                .contains("without \"issuer\"");
        assertThat(warnings(definition.formatted(", audience: us, issuer: them")))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1 | time | [{who: authenticated, modes: [read, update]}, {who: 'role:admin'}]
            1 | time | [{who: anyone, modes: create}, {who: authenticated}]
            1 | time | [{who: authenticated, modes: update}, {who: authenticated, modes: delete, where: '{id: $auth.sub}'}]
            1 | {type: time, writeRoles: [editor]} | [{who: authenticated, modes: update}, {who: 'role:admin'}]
            0 | {type: time, writeRoles: [admin]}  | [{who: authenticated, modes: update}, {who: 'role:admin'}]
            0 | {type: time, readOnly: true}       | [{who: authenticated, modes: update}]
            0 | time | [{who: authenticated, where: '{id: $auth.sub}'}, {who: anyone, modes: read}]
            """)
    void anExpiryMustNotBeWritableWithoutTheRightToDelete(int count, String field, String access) throws IOException {
        assertThat(warnings(KEYS
                        + "resources: {a: {expires: until, access: %s, fields: {id: id, until: %s}}}"
                                .formatted(access, field)))
                .hasSize(count)
                .allMatch(line -> line.startsWith("2:17: expires: callers who may not delete"));
    }

    @Test
    void modesThatLeaveOutDeletingCountToo() throws IOException {
        String definition = "resources: {a: {%s expires: until, fields: {id: id, until: time}}}";

        assertThat(warnings(definition.formatted("modes: [read, update],"))).hasSize(1);
        assertThat(warnings(definition.formatted(""))).isEmpty();
    }

    @Test
    void aRoleThatLooksLikeAKindOfCallerIsOnlyAName() throws IOException {
        assertThat(warnings("""
                        types: {secret: {type: string, readRoles: [self, admin]}}
                        resources:
                          a:
                            fields:
                              id: id
                              b: secret
                              c: {type: array, items: {type: object, fields: {d: {type: string, writeRoles: [anyone]}}}}
                        """))
                .map(line -> line.replaceFirst(" is only a role name.*", ""))
                .containsExactly("1:32: readRoles: \"self\"", "7:73: writeRoles: \"anyone\"");
    }

    @Test
    void anOpenHostNeedsAuthIfAnythingIsWritable() throws IOException {
        String definition = "server: {host: '%s'}\nresources: {a: {%s fields: {id: id}}}";

        assertThat(warnings(definition.formatted("0.0.0.0", "")))
                .singleElement()
                .asString()
                .contains("no auth", "write a");
        assertThat(warnings(definition.formatted("0.0.0.0", "modes: [read, list],")))
                .isEmpty();
        assertThat(warnings(KEYS + definition.formatted("0.0.0.0", "access: [{who: anyone}],")))
                .isEmpty();
        assertThat(warnings(definition.formatted("::1", ""))).isEmpty();
    }

    @Test
    void theStartWarnsAfterItsGreeting() throws IOException {
        write("resources: {a: {fields: {id: id, b: {type: string, readRoles: [self]}}}}");

        try (Program program = new Program()) {
            Process server = program.start(folder, Map.of(), "serve", "api.yaml", "--port=0", "--storage=memory:");
            Program.client(Program.greeting(server)).get("/a").is(200);
            assertThat(server.inputReader(UTF_8).readLine()).startsWith("Warning: api.yaml:1:52: readRoles: \"self\"");
        }
    }
}

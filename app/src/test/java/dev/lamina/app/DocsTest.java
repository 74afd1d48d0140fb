package dev.lamina.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Nginx;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Migration;
import dev.lamina.error.Failure;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.testkit.databases.LocalServerProcess;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the manual. A {@code yaml} block is served; an {@code http} block runs against the last one, with each answer
 * after an arrow; a command that migrates is applied to the last one; a {@code java} block must be a piece of a file that the build compiles.
 */
class DocsTest extends Served {
    private static final Path ROOT = Path.of("..");
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w+)\\n(.*?)^```$");

    private Store store = Store.MEMORY;

    @Override
    public Store store() {
        return store;
    }

    static Stream<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(
                    Stream.of(ROOT.resolve("README.md")),
                    docs.filter(page -> page.toString().endsWith(".md")))
                    .sorted()
                    .toList()
                    .stream();
        }
    }

    private static List<MatchResult> blocks(Path page) throws IOException {
        return BLOCK.matcher(Files.readString(page)).results().toList();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void eachExampleHoldsAndEachLinkLeadsSomewhere(Path page) throws IOException {
        for (MatchResult block : blocks(page)) {
            switch (block.group(1)) {
                case "yaml" -> serve(block.group(2));
                case "http" ->
                    Stream.of(block.group(2)
                                    .replace("$ADMIN_KEY", Tokens.SECRET)
                                    .strip()
                                    .split("\n\n", -1))
                            .forEach(this::exchange);
                case "java" ->
                    assertThat(compiledSources().contains(squeezed(block.group(2))))
                            .as(block.group(2))
                            .isTrue();
                case "sh" -> {
                    if (block.group(2).contains("bin/lamina migrate")) {
                        DefinitionFile.load(folder.resolve("api.yaml"), Map.of())
                                .builder()
                                .storage(storage())
                                .migrate(Migration.DEFAULT);
                    }
                }
                default -> assertThat(block.group(1)).isIn("text", "xml", "nginx");
            }
        }
        Pattern.compile("]\\((?!https?:)([^)#]+)")
                .matcher(Files.readString(page))
                .results()
                .forEach(link -> assertThat(page.resolveSibling(link.group(1))).exists());
    }

    /** Each definition is served on the same database, and each block of curl commands must print the block after it. */
    @Test
    void theTutorialWorksOnPostgres() throws Exception {
        assumeCurl();
        store = Store.POSTGRES;
        List<MatchResult> blocks = blocks(ROOT.resolve("docs/tutorial.md"));
        int steps = 0;
        for (int i = 0; i < blocks.size(); i++) {
            String text = blocks.get(i).group(2);
            if (blocks.get(i).group(1).equals("yaml")) {
                serve(text);
            } else if (text.contains("curl ")) {
                assertThat(runCurl(text).replaceAll("(\"_etag\":\")[^\"]+", "$1…"))
                        .as(text)
                        .isEqualTo(blocks.get(i + 1).group(2).strip());
                steps++;
            }
        }
        assertThat(steps).isEqualTo(7);
    }

    @Test
    void theRecipeForNginxWorks() throws IOException {

        serve("server: {filters: {trustedProxies: [127.0.0.1]}}\nresources: {things: {fields: {id: string}}}");
        int port = LocalServerProcess.freePort();
        String recipe = blocks(ROOT.resolve("docs/recipes.md")).stream()
                .filter(block -> block.group(1).equals("nginx"))
                .findFirst()
                .orElseThrow()
                .group(2)
                .replace("127.0.0.1:8080", http.base().getAuthority())
                .replace("listen 80", "listen 127.0.0.1:" + port);
        LocalServerProcess proxy = Nginx.start(folder, port, recipe);

        try (proxy) {
            new Client(URI.create("http://127.0.0.1:" + port))
                    .put("/things/a%2Fb", "{}", "X-Forwarded-Prefix: /forged")
                    .is(201)
                    .has("Location", "/things/a%2Fb");
        }
    }

    private static void assumeCurl() throws Exception {
        assumeTrue(new ProcessBuilder("sh", "-c", "command -v curl").start().waitFor() == 0, "curl is not installed");
    }

    private String runCurl(String script) throws Exception {
        String local = script.replace("localhost:8080", http.base().getAuthority())
                .replace("curl ", "curl -sS --noproxy '*' ");
        Process shell =
                new ProcessBuilder("sh", "-ec", local).redirectErrorStream(true).start();
        String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
        assertThat(shell.waitFor()).as(output).isZero();
        return output;
    }

    @Test
    void theRequestsOfTheReadmeWork() throws Exception {
        assumeCurl();

        serve(Files.readString(ROOT.resolve("examples/blog.yaml")));
        String script = blocks(ROOT.resolve("README.md")).stream()
                .map(block -> block.group(2))
                .filter(text -> text.startsWith("curl"))
                .findFirst()
                .orElseThrow();

        assertThat(runCurl(script)).contains("[{\"name\":\"Ann\",\"_etag\":");
    }

    @Test
    void theManualShowsTheMultiUserExampleAsItIs() throws IOException {
        assertThat(Files.readString(ROOT.resolve("docs/access.md")))
                .contains(Files.readString(ROOT.resolve("examples/notes.yaml")));
    }

    @Test
    void theManualNamesEachErrorAndEachLimit() throws IOException {
        assertThat(Files.readString(ROOT.resolve("docs/http-api.md")))
                .contains(Stream.of(Failure.values())
                        .map(failure -> "`" + failure.slug() + "`")
                        .toList());
        assertThat(Files.readString(ROOT.resolve("docs/definition.md")))
                .contains(Stream.of(Limit.values())
                        .map(limit -> "| `" + limit.key() + "` | " + limit.standard() + " |")
                        .toList());
    }

    private void exchange(String text) {
        String[] halves = text.split("\n→ ", 2);
        List<String> lines = halves[0].lines().toList();
        String[] line = lines.getFirst().split("[ ?]", 3);
        Map<Boolean, List<String>> isHeader =
                lines.stream().skip(1).collect(Collectors.partitioningBy(each -> each.matches("[\\w-]+: .*")));
        Response response = http.send(
                line[0],
                Client.url(line[1], line.length > 2 ? line[2].split("&", -1) : new String[0]),
                String.join("\n", isHeader.get(false)),
                isHeader.get(true).toArray(String[]::new));
        response.is(Integer.parseInt(halves[1].substring(0, 3)));
        if (halves[1].length() > 3) {
            assertThat(response.untagged()).as(text).isEqualTo(Json.read(halves[1].substring(3)));
        }
    }

    private static String compiledSources() throws IOException {
        StringBuilder all = new StringBuilder();
        for (String folder : List.of("examples/src", "adapters-memory/src")) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(folder))) {
                for (Path file :
                        files.filter(path -> path.toString().endsWith(".java")).toList()) {
                    all.append(squeezed(Files.readString(file)));
                }
            }
        }
        return all.toString();
    }

    private static String squeezed(String code) {
        return code.replaceAll("\\s+", "");
    }
}

package dev.lamina.app.describe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.Main;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Networknt;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import dev.lamina.query.json.Json;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import io.swagger.parser.OpenAPIParser;
import io.swagger.v3.parser.core.models.ParseOptions;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openapitools.codegen.DefaultGenerator;
import org.openapitools.codegen.config.CodegenConfigurator;

class OpenApiTest extends Served {
    private ObjectValue document;

    private static String example(String name) throws IOException {
        return Files.readString(Path.of("../examples", name));
    }

    private void describe(String yaml) {
        serve(yaml);
        document = http.get("/openapi.json").is(200).body().asObject();
    }

    static Stream<String> definitions() throws IOException {
        List<String> all = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of("../examples"))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".yaml") && !path.endsWith("compose.yaml"))
                    .toList()) {
                all.add(Files.readString(file));
            }
        }
        all.add("""
                server: {basePath: /api, filters: {pretty: true, jsonp: true}}
                resources:
                  error: {modes: all, fields: {id: integer, "a b": any, ip: {type: ip, nullable: true}}}
                  error-input: {modes: [create], schema: {anyOf: [{fields: {id: id, a: string}}, {fields: {id: id, b: time}}]}}
                  errorInput: {fields: {id: uuid}, resources: {1x: {parent: p, fields: {id: id, p: string}}}}
                """);
        return all.stream();
    }

    @ParameterizedTest
    @MethodSource("definitions")
    void swaggerParserReportsNothingAndTheCommandPrintsWhatIsServed(String yaml) {
        Definition definition = load(yaml);
        ParseOptions options = new ParseOptions();
        options.setResolve(true);
        SwaggerParseResult result =
                new OpenAPIParser().readContents(definition.openApi().toString(), null, options);
        assertThat(result.getMessages()).isEmpty();
        assertThat(result.isOpenapi31()).isTrue();

        serve(yaml);
        StringWriter out = new StringWriter();
        assertThat(Main.run(
                        Map.of("NOTES_SECRET", Tokens.SECRET),
                        new PrintWriter(out, true),
                        new PrintWriter(out, true),
                        "openapi",
                        folder.resolve("api.yaml").toString()))
                .isZero();
        Client everyRole = definition.auth().isOn() ? http.with(Tokens.as("root", "admin")) : http;
        assertThat(Json.read(out.toString()))
                .isEqualTo(everyRole
                        .get(definition.server().basePath() + "/openapi.json")
                        .body());
    }

    @Test
    void realAnswersAreAsDescribed() throws IOException {
        describe(example("blog.yaml"));
        String ann = described(
                        "post",
                        "/users",
                        http.post("/users", "{'name':'Ann','email':'ann@example.com','password':'a long one'}")
                                .is(201))
                .field("id");
        described(
                "post",
                "/users",
                http.post("/users", "{'name':'Bob','email':'ann@example.com'}").is(409));
        described(
                "post",
                "/users",
                http.post("/users", "{'name':3}", "Accept: application/problem+json")
                        .is(422));
        String post = "/posts/"
                + described(
                                "post",
                                "/posts",
                                http.post("/posts", "{'author':'" + ann + "','title':'T','tags':['a']}")
                                        .is(201))
                        .field("id");
        http.post("/posts", "{'author':'" + ann + "','title':'U'}");
        described("get", "/posts", http.get("/posts?limit=1&total=1").is(200));
        described("get", "/posts", http.get("/posts?skip=1").is(200));
        described("get", "/posts", http.get("/posts?sort=none").is(422));
        described("get", "/posts/published", http.get("/posts/published").is(200));
        String tag = described("get", "/posts/{id}", http.get(post).is(200)).tag();
        described(
                "get",
                "/posts/{id}",
                http.with("If-None-Match: " + tag).get(post).is(304));
        described("get", "/posts/{id}", http.get("/posts/none").is(404));
        described("patch", "/posts/{id}", http.patch(post, "{'title':'V'}").is(200));
        described(
                "patch",
                "/posts/{id}",
                http.patch(post, "{}", "If-Match: " + tag).is(412));
        described(
                "put",
                "/posts/{id}",
                http.put(post, "{'author':'" + ann + "','title':'W'}", "Prefer: return=minimal")
                        .is(204));
        described("get", "/posts/{id}/{field}", http.get(post + "/title").is(200));
        described("put", "/posts/{id}/{field}", http.put(post + "/title", "'X'").is(200));
        described(
                "post",
                "/posts/{postsId}/comments",
                http.post(post + "/comments", "{'text':'t'}").is(201));
        described(
                "get",
                "/posts/{postsId}/comments/_schema",
                http.get(post + "/comments/_schema").is(200));
        described("delete", "/users/{id}", http.delete("/users/" + ann).is(409));
        described("delete", "/posts/{id}", http.delete(post).is(204));
        described(
                "post",
                "/_batch",
                http.post("/_batch", "[{'method':'GET','path':'/users'}]").is(200));
        described("get", "/_health", http.get("/_health").is(200));
    }

    @Test
    void soAreThoseOfLoginsAndOfTheLifecycle() throws IOException {
        describe(example("notes.yaml"));
        described(
                "post",
                "/users",
                http.post("/users", "{'id':'ann','password':'a long one'}").is(201));
        described(
                "post",
                "/_login",
                http.post("/_login", "{'id':'ann','password':'wrong'}").is(401));
        Client ann = http.with("Authorization: Bearer "
                + described(
                                "post",
                                "/_login",
                                http.post("/_login", "{'id':'ann','password':'a long one'}")
                                        .is(200))
                        .field("access_token"));
        described("put", "/notes/{id}", ann.put("/notes/a", "{'text':'t'}").is(201));
        described("delete", "/notes/{id}", ann.delete("/notes/a").is(204));
        described(
                "post",
                "/notes/{id}/_restore",
                ann.post("/notes/a/_restore", "").is(200));
        described("get", "/notes/{id}/_history", ann.get("/notes/a/_history").is(200));
        described("get", "/users", ann.get("/users").is(403));
        assertThat(at(document, "components", "securitySchemes").members()).containsOnlyKeys("bearer", "basic");
        assertThat(at(document, "paths", "/notes", "get").get("security").asList())
                .contains(ObjectValue.EMPTY);
        assertThat(at(document, "paths", "/notes", "post").has("security")).isFalse();
    }

    /** Its status, its headers and its body are in the document, and the body has no member that is not. */
    private Response described(String method, String path, Response response) {
        ObjectValue declared = at(document, "paths", path, method, "responses", Integer.toString(response.status()));
        if (declared.has("$ref")) {
            declared = at(document, declared.get("$ref").asString().substring(2).split("/", -1));
        }
        for (String header : at(document, "components", "headers").members().keySet()) {
            if (!header.equals("Cache-Control")
                    && response.headers().firstValue(header).isPresent()) {
                assertThat(at(declared, "headers").members())
                        .as(response.request())
                        .containsKey(header);
            }
        }
        assertThat(declared.has("content"))
                .as(response.request())
                .isEqualTo(!response.text().isEmpty());
        if (declared.has("content")) {
            ObjectValue schema = at(declared, "content", response.header("Content-Type"), "schema")
                    .with("components", ObjectValue.of("schemas", closed(at(document, "components", "schemas"))));
            assertThat(Networknt.of(schema).faults(response.body()))
                    .as(response.request())
                    .isEmpty();
        }
        return response;
    }

    private static Value closed(Value schema) {
        if (!(schema instanceof ObjectValue object)) {
            return schema;
        }
        ObjectValue inner = object.map((key, member) -> closed(member));
        return object.has("properties") && !object.has("additionalProperties")
                ? inner.with("additionalProperties", false)
                : inner;
    }

    private static ObjectValue at(ObjectValue from, String... keys) {
        ObjectValue found = from;
        for (String key : keys) {
            found = found.get(key).asObject();
        }
        return found;
    }

    @Test
    void aGeneratedClientCreatesReadsUpdatesAndDeletes() throws Exception {
        describe(example("blog.yaml"));
        Path generated = folder.resolve("client");
        new DefaultGenerator()
                .opts(new CodegenConfigurator()
                        .setGeneratorName("java")
                        .setLibrary("native")
                        .setInputSpec(Files.writeString(folder.resolve("openapi.json"), document.toString())
                                .toString())
                        .setOutputDir(generated.toString())
                        .setAdditionalProperties(new HashMap<>(Map.of(
                                "openApiNullable",
                                false,
                                "useJakartaEe",
                                true,
                                "supportUrlQuery",
                                false,
                                "useSingleRequestParameter",
                                false,
                                "containerDefaultToNull",
                                true)))
                        .toClientOptInput())
                .generate();
        Path sources = generated.resolve("src/main/java");
        Files.writeString(sources.resolve("Use.java"), """
                import java.util.*;
                import org.openapitools.client.*;
                import org.openapitools.client.api.*;
                import org.openapitools.client.model.*;

                public class Use {
                    public static List<Object> run(String base) throws Exception {
                        ApiClient client = new ApiClient();
                        client.updateBaseUri(base);
                        PostsApi posts = new PostsApi(client);
                        Users ann = new UsersApi(client).createUsers(new UsersInput().name("Ann"), null, null, null);
                        String id = posts.createPosts(new PostsInput().author(ann.getId()).title("First").body("b").published(true).addTagsItem("a"), null, null, null).getId();
                        ApiResponse<Posts> read = posts.readPostsWithHttpInfo(id, null, null, null, null, null);
                        String tag = read.getHeaders().get("etag").get(0);
                        Posts changed = posts.updatePosts(id, new PostsPatch().title("Second"), null, tag, null, null, null, null);
                        List<Object> seen = new ArrayList<>(List.of(read.getData().getTitle(), changed.getTitle(), changed.getPublished(), changed.getTags().size()));
                        seen.add(posts.listPosts(5, null, null, null, null, null, null, null, "{title: \\"Second\\"}", "-created", null, null, null, null, null, null, null, null).size());
                        for (String condition : new String[] {tag, null, null}) {
                            try {
                                seen.add(posts.deletePostsWithHttpInfo(id, condition, null, null).getStatusCode());
                            } catch (ApiException refused) {
                                seen.add(refused.getCode());
                            }
                        }
                        return seen;
                    }
                }
                """);
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        messages,
                        messages,
                        "-proc:none",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "-sourcepath",
                        sources.toString(),
                        "-d",
                        folder.toString(),
                        sources.resolve("Use.java").toString());
        assertThat(status).as(messages.toString(UTF_8)).isZero();
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            assertThat(loader.loadClass("Use")
                            .getMethod("run", String.class)
                            .invoke(null, http.base().toString()))
                    .isEqualTo(List.of("First", "Second", true, 1, 1, 412, 204, 404));
        }
    }

    @Test
    void thePagesComeFromTheJarAndCanBeTurnedOff() {
        serve("server: {basePath: /api}\nresources: {things: {fields: {id: id}}}");
        for (String page : List.of("/api/_docs", "/api/_ui/")) {
            Response html = http.get(page).is(200).has("Content-Type", "text/html; charset=utf-8");
            assertThat(html.header("Content-Security-Policy")).startsWith("default-src 'none'; script-src 'self';");
            assertThat(Pattern.compile("(?:src|href)=\"(?!data:)([^\"]+)")
                            .matcher(html.text())
                            .results())
                    .hasSize(3)
                    .allSatisfy(link -> http.with("If-None-Match: "
                                    + http.get(link.group(1)).is(200).tag())
                            .get(link.group(1))
                            .is(304));
        }
        Stream.of("/api/_ui/none.js", "/api/_ui/..%2FPages.class", "/api/_docs/a/start.js")
                .forEach(path -> http.get(path).is(404));
        serve("server: {docs: false, ui: false, graphql: false}\nresources: {things: {fields: {id: id}}}");
        Stream.of("/_docs", "/_docs/start.js", "/_ui", "/_ui/app.js", "/graphql")
                .forEach(path -> http.get(path).fails(404, "not_found"));
        assertThat(http.get("/openapi.json").text()).doesNotContain("/graphql");
    }
}

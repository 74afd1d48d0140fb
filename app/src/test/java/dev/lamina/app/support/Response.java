package dev.lamina.app.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.query.json.Json;
import dev.lamina.value.ListValue;
import dev.lamina.value.Value;
import java.net.http.HttpHeaders;
import java.util.stream.Collectors;

/** An answer, with assertions that chain. JSON in tests has single quotes. */
public record Response(String request, int status, HttpHeaders headers, String text) {
    public static Value json(String singleQuoted) {
        return Json.read(singleQuoted.replace('\'', '"'));
    }

    public Value body() {
        return Json.read(text);
    }

    public Value untagged() {
        return body() instanceof ListValue list
                ? list.map(item -> item.asObject().without("_etag"))
                : body();
    }

    public Response is(int wanted) {
        assertThat(status).as("%s gave %s", request, text).isEqualTo(wanted);
        return this;
    }

    /** The body is this, tags aside. */
    public Response gives(String wanted) {
        assertThat(status).as("%s gave %s", request, text).isBetween(200, 299);
        assertThat(untagged()).as(request).isEqualTo(json(wanted));
        return this;
    }

    /** The body has these members, among others. */
    public Response has(String wanted) {
        assertThat(body().asObject().members())
                .as("%s gave %s", request, text)
                .containsAllEntriesOf(json(wanted).asObject().members());
        return this;
    }

    public Response fails(int wantedStatus, String slug) {
        return is(wantedStatus)
                .has("{'code':" + wantedStatus + ",'error':'" + slug + "'}")
                .has("Content-Type", "application/json");
    }

    /** A 422 with exactly these issues. */
    public Response issues(String wanted) {
        return is(422).has("{'issues':" + wanted + "}");
    }

    /** A 422 whose issues under the key include the words. */
    public Response issue(String key, String words) {
        assertThat(is(422).body().asObject().get("issues").asObject().get(key).asList())
                .as(request)
                .anySatisfy(issue -> assertThat(issue.asString()).contains(words));
        return this;
    }

    public Response says(String words) {
        assertThat(field("message")).as(request).contains(words);
        return this;
    }

    public Response ids(String wanted) {
        assertThat(is(200).body().asList().stream()
                        .map(item -> item.asObject().get("id").toString().replace("\"", ""))
                        .collect(Collectors.joining(" ")))
                .as(request)
                .isEqualTo(wanted);
        return this;
    }

    public Response has(String name, String value) {
        assertThat(headers.allValues(name)).as("%s: %s", request, name).containsExactly(value);
        return this;
    }

    public Response lacks(String name) {
        assertThat(headers.allValues(name)).as("%s: %s", request, name).isEmpty();
        return this;
    }

    public String header(String name) {
        return headers.firstValue(name)
                .orElseThrow(() -> new AssertionError(request + " gave no " + name + ": " + text));
    }

    public String field(String name) {
        return body().asObject().get(name).asString();
    }

    public String tag() {
        return header("ETag");
    }

    public String next() {
        return header("Link").replaceFirst("^<(.*)>; rel=\"next\"$", "$1");
    }
}

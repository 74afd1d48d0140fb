package dev.lamina.app.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.PemFiles;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import dev.lamina.http.RestServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.KeyStore;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;

class HttpFiltersTest extends Served {
    private static final String THINGS =
            "resources: {things: {access: [{who: anyone}], fields: {id: string, s: {type: string, filterable: true}}}}\n";

    private void serveWith(String filters) {
        serve(Tokens.AUTH + "server: {filters: {" + filters + "}}\n" + THINGS);
    }

    private static HttpResponse<byte[]> fetch(HttpClient client, String url, String coding) {
        return client.sendAsync(
                        HttpRequest.newBuilder(URI.create(url))
                                .header("Accept-Encoding", coding)
                                .build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .join();
    }

    @Test
    void byDefaultOnlySecurityHeadersAndRequestIdsAreOn() {
        serveWith("");
        Response response = http.with("Origin: https://app.example")
                .with("Accept-Encoding: gzip")
                .get("/things?callback=f&pretty");

        response.gives("[]")
                .has("X-Content-Type-Options", "nosniff")
                .lacks("Access-Control-Allow-Origin")
                .lacks("Strict-Transport-Security")
                .has("Vary", "Accept");
        assertThat(response.header("X-Request-Id")).matches("[0-9a-f]{16}");
        http.with("X-Request-Id: abc-1").get("/none").has("X-Request-Id", "abc-1");
        assertThat(http.with("X-Request-Id: <a b>").get("/things").header("X-Request-Id"))
                .doesNotContain("<");
        http.post("/things/a", "{}", "X-HTTP-Method-Override: PUT").is(405);

        serveWith("securityHeaders: false, requestIds: false");
        http.get("/things").lacks("X-Content-Type-Options").lacks("X-Request-Id");
    }

    @Test
    void corsIsForTheListedOriginsAndExposesOurHeaders() throws IOException {
        serveWith("cors: {origins: ['https://app.example']}");
        Client app = http.with("Origin: https://app.example");

        app.send(
                        "OPTIONS",
                        "/things/a",
                        "",
                        "Access-Control-Request-Method: PATCH",
                        "Access-Control-Request-Headers: authorization, if-match")
                .is(204)
                .has("Access-Control-Allow-Origin", "https://app.example");
        assertThat(String.join(",", app.get("/things").headers().allValues("Access-Control-Expose-Headers")))
                .contains("ETag", "X-Total", "Link");
        app.with("Authorization: wrong")
                .get("/things")
                .is(401)
                .has("Access-Control-Allow-Origin", "https://app.example");
        http.post("/things", "{'id':'a'}", "Origin: https://app.example.other")
                .is(403)
                .lacks("Access-Control-Allow-Origin");
        http.get("/things").ids("").has("Vary", "Accept, Origin");
        assertThat(http.raw("GET /things?filter={s:\"%zz\"} HTTP/1.1\nHost: h\nOrigin: https://app.example\n\n"))
                .startsWith("HTTP/1.1 400");
    }

    @Test
    void largeAnswersAreCompressedAsTheClientLikes() throws IOException {
        serveWith("compression: true");
        String large =
                http.put("/things/a", "{'s':'" + "x".repeat(2_000) + "'}").text();
        try (HttpClient client = HttpClient.newHttpClient()) {
            String url = http.base() + "/things/a";

            assertThat(new GZIPInputStream(new ByteArrayInputStream(
                            fetch(client, url, "deflate;q=0.5, gzip").body())))
                    .hasContent(large);
            assertThat(new InflaterInputStream(new ByteArrayInputStream(
                            fetch(client, url, "*, gzip;q=0").body())))
                    .hasContent(large);
        }
        http.with("Accept-Encoding: gzip").get("/things?limit=0").gives("[]").has("Vary", "Accept-Encoding, Accept");
        assertThat(http.with("Accept-Encoding: br").get("/things/a").text()).isEqualTo(large);
    }

    @Test
    void theRateIsPerCallerOrAddressAndOnlyProxiesNameTheAddress() {
        serveWith("rateLimit: {requests: 1, per: 1h}");
        http.with("X-Forwarded-For: 192.0.2.1").get("/things").is(200);
        assertThat(Long.parseLong(http.with("X-Forwarded-For: 192.0.2.2")
                        .get("/things")
                        .fails(429, "too_many_requests")
                        .header("Retry-After")))
                .isBetween(1L, 3_600L);
        http.with("Authorization: wrong").get("/things").is(429);
        http.get("/_health").is(200);
        http.with(Tokens.as("ann")).get("/things").is(200);
        http.with(Tokens.as("ann")).get("/things").is(429);

        serveWith("rateLimit: {requests: 1, per: 1h}, trustedProxies: [127.0.0.0/8, '::1']");
        http.post(
                        "/things",
                        "{'id':'a'}",
                        "X-Forwarded-For: 192.0.2.1, 127.0.0.9",
                        "X-Forwarded-Proto: https",
                        "X-Forwarded-Prefix: /shop")
                .has("Location", "/shop/things/a")
                .has("Strict-Transport-Security", "max-age=31536000");
        http.with("X-Forwarded-For: 192.0.2.7, 192.0.2.1:80").get("/things").is(429);
        http.with("X-Forwarded-For: 2001:db8::1").get("/things").is(200);
        http.with("X-Forwarded-For: 2001:db8::2").get("/things").is(429);
    }

    @Test
    void overridesPrettyPrintingAndJsonp() {
        serveWith("methodOverride: true, pretty: true, jsonp: true");

        assertThat(http.post("/things/a?pretty", "{}", "X-HTTP-Method-Override: PUT")
                        .is(201)
                        .text())
                .isEqualTo("{\n  \"id\" : \"a\"\n}");
        http.post("/things/a", "{}", "X-HTTP-Method-Override: GET").is(400);
        http.with("X-HTTP-Method-Override: DELETE").get("/things/a").is(200);
        assertThat(http.get("/things/a", "callback=app.done")
                        .has("Content-Type", "text/javascript; charset=utf-8")
                        .text())
                .isEqualTo("/**/app.done({\"id\":\"a\"});");
        http.get("/things/a", "callback=alert(1)//").issue("callback", "function");
        http.with(Tokens.as("ann")).get("/things/a", "callback=f").is(403);
    }

    @Test
    void aFilterOfOnesOwnRunsFirst() {
        serve(
                load(THINGS).builder(),
                open -> RestServer.builder(open).filter((chain, request, response) -> {
                    response.header("X-Own", "yes");
                    chain.proceed();
                }));

        http.get("/things").has("X-Own", "yes");
    }

    @Test
    void tlsIsServedFromPemFilesAndPlainHttpIsSentOver() throws Exception {
        KeyStore keys = PemFiles.write(folder);
        int plain;
        try (ServerSocket free = new ServerSocket(0)) {
            plain = free.getLocalPort();
        }
        serve("server: {tls: {certificate: CERTIFICATE, key: PRIVATE KEY, redirectFrom: " + plain + "}}\n" + THINGS);
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(keys);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);

        try (HttpClient client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .sslContext(tls)
                .followRedirects(HttpClient.Redirect.NORMAL)
                .build()) {
            HttpResponse<byte[]> response = fetch(client, "http://127.0.0.1:" + plain + "/things?total=1", "identity");

            assertThat(response.uri())
                    .hasToString("https://127.0.0.1:" + http.base().getPort() + "/things?total=1");
            assertThat(response.headers().map()).containsKeys("x-total", "strict-transport-security");
        }
        assertThatThrownBy(() -> load("server: {tls: {certificate: PRIVATE KEY, key: CERTIFICATE}}\n" + THINGS))
                .hasMessageContaining("needs a PEM certificate chain");
    }

    @Override
    public boolean records() {
        return false;
    }
}

package dev.lamina.app.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.lamina.app.definition.UsageException;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import dev.lamina.http.RestServer;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import io.helidon.webserver.WebServer;
import java.nio.file.Files;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AuthenticationTest extends Served {
    private static final String THINGS =
            "resources: {things: {modes: all, access: [{who: anyone, modes: list}, {who: 'role:r'}], fields: {id: id}}}\n";
    private static final String USERS = """
            auth:
              jwt: {secret: '${SECRET}', issuer: us}
              login: {resource: users, identity: mail, password: password, roles: role, claims: [team]}
            resources:
              users:
                softDelete: true
                access: [{who: anyone, modes: create}, {who: 'role:member', where: '{id: $auth.sub, team: $auth.team}'}]
                fields:
                  id: integer
                  mail: {type: string, unique: true}
                  password: {type: password, cost: 4}
                  role: {type: string, readOnly: true, default: member}
                  team: {type: string, readOnly: true, default: red}
            """;

    private static String signed(RSAKey key) throws JOSEException {
        SignedJWT token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID(key.getKeyID()).build(),
                new JWTClaimsSet.Builder()
                        .claim("roles", "q r")
                        .claim("exp", Instant.now().getEpochSecond() + 600)
                        .build());
        token.sign(new RSASSASigner(key));
        return "Authorization: Bearer " + token.serialize();
    }

    @Test
    void aTokenMustBeSignedInTimeAndMeantForUs() {
        serve("auth: {jwt: {secret: '${SECRET}', issuer: them, audience: us, rolesClaim: realm.roles}}\n" + THINGS);
        ObjectValue good = ObjectValue.of(
                "iss",
                "them",
                "aud",
                List.of("us"),
                "realm",
                Map.of("roles", List.of("r")),
                "exp",
                Instant.now().getEpochSecond() + 600);
        byte[] secret = Tokens.SECRET.getBytes(UTF_8);

        http.post("/things", "{}", Tokens.with(good)).is(201);
        Stream.of(
                        Tokens.bearer("none", good, secret),
                        Tokens.bearer("HS512", good, secret),
                        Tokens.bearer("HS256", good, new byte[32]),
                        Tokens.bearer("HS256", good.without("exp"), secret),
                        Tokens.with(good.with("exp", null)),
                        Tokens.with(good.with("exp", 1)),
                        Tokens.with(good.with("nbf", good.get("exp"))),
                        Tokens.with(good.with("iss", "other")),
                        Tokens.with(good.without("aud")),
                        "Authorization: Bearer x.y.z",
                        "Authorization: Bearer",
                        Tokens.basic("a", "b"),
                        "X-API-Key: any")
                .forEach(header -> http.with(header)
                        .get("/things")
                        .fails(401, "unauthenticated")
                        .has("WWW-Authenticate", "Bearer"));
    }

    @Test
    void aPublicKeyIsNeverTakenForASecret() throws Exception {
        RSAKey key = new RSAKeyGenerator(2048).generate();
        String pem = "-----BEGIN PUBLIC KEY-----\n"
                + Base64.getMimeEncoder().encodeToString(key.toPublicKey().getEncoded())
                + "\n-----END PUBLIC KEY-----\n";
        Files.writeString(folder.resolve("key.pem"), pem);
        serve("auth: {jwt: {publicKey: key.pem}}\n" + THINGS);

        http.post("/things", "{}", signed(key)).is(201);
        http.post(
                        "/things",
                        "{}",
                        Tokens.bearer(
                                "HS256", ObjectValue.of("roles", "r", "exp", Integer.MAX_VALUE), pem.getBytes(UTF_8)))
                .is(401);
    }

    @Test
    void aKeySetIsKeptAndFetchedAgainForANewKey() throws JOSEException {
        RSAKey old = new RSAKeyGenerator(2048).keyID("old").generate();
        RSAKey rotated = new RSAKeyGenerator(2048).keyID("new").generate();
        AtomicReference<RSAKey> published = new AtomicReference<>(old);
        AtomicInteger fetches = new AtomicInteger();
        WebServer issuer = WebServer.builder()
                .host("127.0.0.1")
                .port(0)
                .routing(routing -> routing.get((request, response) -> {
                    fetches.incrementAndGet();
                    response.send(new JWKSet(published.get()).toString());
                }))
                .build()
                .start();
        try {
            serve("auth: {jwt: {jwksUrl: 'http://127.0.0.1:" + issuer.port() + "/keys'}}\n" + THINGS);
            http.post("/things", "{}", signed(old)).is(201);
            http.post("/things", "{}", signed(old)).is(201);
            assertThat(fetches).hasValue(1);

            published.set(rotated);
            http.post("/things", "{}", signed(rotated)).is(201);
            http.post("/things", "{}", signed(old)).is(401);
        } finally {
            issuer.stop();
        }
    }

    @Test
    void apiKeysAndTokensInTheQueryWorkOnlyWhenSet() {
        String keys = "apiKeys: [{key: 0123456789abcdef, subject: job, roles: [r]}]";
        String url = "/things?access_token=" + Tokens.as("ann", "r").replace("Authorization: Bearer ", "");
        serve("auth: {jwt: {secret: '${SECRET}'}, " + keys + "}\n" + THINGS);
        http.post("/things", "[{},{}]", "X-API-Key: 0123456789abcdef").is(201);
        http.post("/things", "{}", "X-API-Key: 0123456789abcdeF", Tokens.as("ann", "r"))
                .is(401);
        http.post(url, "{}").is(401);

        serve("auth: {jwt: {secret: '${SECRET}'}, tokenInQuery: true}\n" + THINGS);
        assertThat(http.get(url + "&limit=1").next()).doesNotContain("access_token");
        http.delete(url).has("X-Total", "2");
    }

    @Test
    void aUserLogsInForATokenOrByBasic() {
        serve(USERS);
        http.post("/users", "[{'id':1,'mail':'a@x','password':'pä:ss'},{'id':2,'mail':'b@x'}]")
                .is(201);

        String token = http.post("/_login", "{'mail':'a@x','password':'pä:ss'}")
                .has("{'token_type':'Bearer','expires_in':3600}")
                .has("Cache-Control", "no-store")
                .field("access_token");
        http.with("Authorization: Bearer " + token).get("/users").ids("1");
        Client basic = http.with(Tokens.basic("a@x", "pä:ss"));
        basic.get("/users").ids("1");
        basic.send("GET", "/users", "", "Sec-Fetch-Mode: no-cors").is(403);
        http.post("/_login", "{'mail':{'$ne':null}}").issues("{'mail':['not a string'],'password':['required']}");
        assertThat(Stream.of(
                                "{'mail':'a@x','password':'no'}",
                                "{'mail':'b@x','password':''}",
                                "{'mail':'c@x','password':'no'}")
                        .map(body -> http.post("/_login", body).is(401).text())
                        .distinct())
                .hasSize(1);

        basic.delete("/users/1").is(204);
        assertThat(basic.get("/users").is(401).header("WWW-Authenticate")).contains("Basic realm");
    }

    @Test
    void failedLoginsAreThrottled() {
        serve(USERS);
        http.post("/users", "{'id':1,'mail':'a@x','password':'right'}").is(201);

        Map<Integer, Long> statuses =
                Client.race(60, i -> http.post("/_login", "{'mail':'a@x','password':'" + i + "'}"));

        assertThat(statuses).containsOnlyKeys(401, 429);
        assertThat(statuses.get(401)).isBetween(5L, 6L + Runtime.getRuntime().availableProcessors());
        assertThat(http.with(Tokens.basic("a@x", "right"))
                        .get("/users")
                        .fails(429, "too_many_requests")
                        .header("Retry-After"))
                .matches("[1-9][0-9]*");
    }

    @Test
    void anAuthenticatorOfOnesOwnIsAsked() {
        Authenticator cookies = credentials ->
                credentials.header("Cookie").map(cookie -> Caller.of("ann", cookie.replace("role=", "")));
        serve(load(THINGS).builder(), open -> RestServer.builder(open).authentication(Authentication.of(cookies)));

        http.post("/things", "{}", "Cookie: role=r").is(201);
        http.post("/things", "{}", "Cookie: role=q").is(403);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            '${SECRET}'         | hunter2                               | secret: too weak
            '${SECRET}'         | hunter2hunter2hunter2hunter2hunter2   | secret: too weak
            '${SECRET}'         | '${UNSET}'                            | UNSET is not set
            issuer: us          | algorithm: none                       | does not go with the algorithm "none"
            secret: '${SECRET}' | jwksUrl: 'http://keys.example'        | must be an https URL
            team: $auth.team    | taem: $auth.team                      | taem: unknown field; did you mean "team"?
            team: $auth.team    | team: {$regex: "$auth.team"}          | a claim can only be a whole operand
            modes: create}      | set: {tema: 1}}                       | tema: unknown field
            who: anyone         | who: anyon                            | did you mean "anyone"?
            access:             | description:                          | each resource needs "access"
            identity: mail      | identity: team                        | must be the id or a unique string
            readOnly: true, default: member | default: member           | callers could grant it to themselves
            readOnly: true, default: member | readRoles: [admin]        | anyone who has the token could read it
            """)
    void aWrongSettingStopsTheStartAndRepeatsNoSecret(String right, String wrong, String words) {
        assertThatThrownBy(() -> load(USERS.replace(right, wrong)))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(words)
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @CsvSource({"JWT, 201", "at+jwt, 201", "application/at+jwt, 201", "application/JWT, 201", "logout+jwt, 401"})
    void aTokensTypeMayHaveItsLongName(String type, int status) throws JOSEException {
        serve(Tokens.AUTH + THINGS);
        SignedJWT token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.HS256)
                        .type(new JOSEObjectType(type))
                        .build(),
                new JWTClaimsSet.Builder()
                        .claim("roles", "r")
                        .claim("exp", Instant.now().getEpochSecond() + 600)
                        .build());
        token.sign(new MACSigner(Tokens.SECRET));

        http.post("/things", "{}", "Authorization: Bearer " + token.serialize()).is(status);
    }
}

package dev.lamina.app.access;

import dev.lamina.Api;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Tokens;
import dev.lamina.http.RestServer;
import dev.lamina.value.ObjectValue;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A token from a login is checked against its account on each request. */
class LoginTokensTest extends OnEachStore {
    private static final String DEFINITION = """
            auth:
              jwt: {secret: '${SECRET}'}
              login: {resource: orgs.users, identity: id, password: password, roles: roles, claims: [team]}
            resources:
              notes:
                access: [{who: 'role:admin'}, {who: authenticated, where: '{team: $auth.team}'}]
                fields: {id: string, team: string}
              orgs:
                softDelete: true
                access: [{who: anyone}]
                fields: {id: string}
                resources:
                  users:
                    parent: org
                    expires: until
                    access: [{who: anyone}]
                    fields:
                      id: string
                      org: {type: reference, to: orgs, onDelete: cascade}
                      password: {type: password, cost: 4}
                      roles: {type: array, items: string, writeRoles: [admin]}
                      team: {type: string, writeRoles: [admin]}
                      until: time
            """;
    private static final String SAM = "/orgs/o/users/sam";

    private Client admin;
    private Client sam;

    @BeforeEach
    void start() {
        serve(DEFINITION);
        admin = http.with(Tokens.as("root", "admin"));
        admin.post("/notes", "[{'id':'r','team':'red'},{'id':'b','team':'blue'}]")
                .is(201);
        admin.put("/orgs/o", "{}").is(201);
        admin.put(SAM, "{'password':'first','team':'red'}").is(201);
        sam = logIn("first");
        sam.get("/notes").ids("r");
    }

    private Client logIn(String password) {
        return http.with("Authorization: Bearer "
                + http.post("/_login", "{'id':'sam','password':'" + password + "'}")
                        .is(200)
                        .field("access_token"));
    }

    @Test
    void aNewPasswordEndsEarlierTokensForGood() {
        sam.patch(SAM, "{'password':'second'}").is(200);

        sam.patch(SAM, "{'password':'third'}").fails(401, "unauthenticated").says("log in again");
        logIn("second").patch(SAM, "{'password':'first'}").is(200);
        sam.get("/notes").is(401);
    }

    @Test
    void theNextHolderOfAnIdIsAnotherAccountEvenWithTheSamePassword() {
        admin.delete(SAM).is(204);
        sam.get("/notes").is(401);

        admin.put(SAM, "{'password':'first','team':'blue'}").is(201);
        sam.get("/notes").is(401);
        logIn("first").get("/notes").ids("b");
    }

    @Test
    void anExpiredAccountHasNoTokens() {
        admin.patch(SAM, "{'until':'2001-01-01T00:00:00Z'}").is(200);

        sam.get("/notes").is(401);
    }

    @Test
    void anAccountIsGoneWhileItsParentIs() {
        admin.delete("/orgs/o").is(204);
        sam.get("/notes").is(401);
        http.post("/_login", "{'id':'sam','password':'first'}").is(401);

        admin.post("/orgs/o/_restore", "").is(200);
        sam.get("/notes").ids("r");
    }

    @Test
    void rolesAndClaimsAreTheCurrentOnes() {
        admin.patch(SAM, "{'team':'blue'}").is(200);
        sam.get("/notes").ids("b");

        admin.patch(SAM, "{'roles':['admin']}").is(200);
        sam.get("/notes").ids("b r");

        Client asAdmin = logIn("first");
        admin.put(SAM, "{'roles':[]}").is(200);
        asAdmin.get("/notes").is(403);
    }

    @Test
    void aChangeThroughOneServerHoldsOnAnother() {
        Definition definition = load(DEFINITION);
        try (Api other = definition.builder().storage(storage()).open();
                RestServer second = definition.server(other).port(0).start()) {
            Client elsewhere = new Client(second.uri(), sam.standing());
            elsewhere.get("/notes").ids("r");

            sam.patch(SAM, "{'password':'second'}").is(200);

            elsewhere.get("/notes").is(401);
        }
    }

    @Test
    void aTokenOfAnotherIssuerOrOfTheFirstReleaseNeedsNoAccount() {
        admin.delete(SAM).is(204);

        http.with(Tokens.with(ObjectValue.of("sub", "sam", "team", "blue", "roles", List.of(), "iat", 1)))
                .get("/notes")
                .ids("b");
    }
}

package dev.lamina.app.definition;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.SpellingHints;
import dev.lamina.http.auth.ApiKeys;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.http.auth.Jwt;
import dev.lamina.http.auth.Login;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.definition.MappingReader;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the {@code auth} key of a definition file. Its error messages never repeat a secret. */
record AuthReader(Path folder) {
    Authentication read(DefinitionNode entry) {
        MappingReader keys = entry.keys();
        List<Authenticator> authenticators = new ArrayList<>();
        keys.read("jwt", this::jwt).ifPresent(authenticators::add);
        keys.find("apiKeys").map(AuthReader::apiKeys).ifPresent(authenticators::add);
        Authentication authentication = new Authentication(
                authenticators,
                keys.read("login", AuthReader::login),
                keys.read("tokenInQuery", DefinitionNode::flag).orElse(false));
        keys.finish("in auth");
        if (Stream.of("jwt", "apiKeys", "login").allMatch(key -> keys.find(key).isEmpty())) {
            entry.report("needs \"jwt\", \"apiKeys\" or \"login\"");
        } else if (authentication.login().isPresent()
                && keys.find("jwt")
                        .filter(jwt -> jwt.map().containsKey("secret"))
                        .isEmpty()) {
            keys.find("login").orElseThrow().report("needs auth.jwt.secret, to sign its tokens");
        }
        return authentication;
    }

    private Optional<Jwt> jwt(DefinitionNode entry) {
        MappingReader keys = entry.keys();
        Optional<String> algorithm = keys.read("algorithm", DefinitionNode::text);
        Map<String, Function<String, Jwt>> sources = Map.of(
                "secret", secret -> Jwt.secret(secret, algorithm),
                "publicKey",
                        pem -> Jwt.publicKey(
                                pem.contains("-----") ? pem : TextFile.read(folder.resolve(pem)), algorithm),
                "jwksUrl", url -> Jwt.jwksUrl(URI.create(url), algorithm));
        List<String> given = sources.keySet().stream()
                .filter(key -> keys.find(key).isPresent())
                .toList();
        if (given.size() != 1) {
            entry.report("needs exactly one of \"secret\", \"publicKey\" and \"jwksUrl\"");
        }
        Optional<Jwt> jwt = given.stream()
                .findFirst()
                .flatMap(key -> keys.read(
                        key,
                        found -> found.text()
                                .flatMap(text -> found.attempt(
                                        () -> requireNonNull(sources.get(key)).apply(text)))));
        Optional<Jwt> refined = keys.refine(jwt)
                .with("issuer", DefinitionNode::text, (before, issuer) -> before.map(it -> it.issuer(issuer)))
                .with("audience", DefinitionNode::text, (before, audience) -> before.map(it -> it.audience(audience)))
                .with("rolesClaim", DefinitionNode::text, (before, claim) -> before.map(it -> it.rolesClaim(claim)))
                .done();
        keys.finish("in jwt");
        return refined;
    }

    private static ApiKeys apiKeys(DefinitionNode list) {
        ApiKeys all = ApiKeys.none();
        for (DefinitionNode entry : list.list()) {
            MappingReader keys = entry.keys();
            Caller caller = Caller.of(
                    ObjectValue.of("sub", keys.required("subject", entry).orElse("")),
                    keys.find("roles")
                            .map(roles -> roles.list(DefinitionNode::text))
                            .orElse(List.of()));
            ApiKeys before = all;
            all = keys.required("key", entry)
                    .flatMap(key -> keys.find("key").orElseThrow().attempt(() -> before.with(key, caller)))
                    .orElse(before);
            keys.finish("in an API key");
        }
        return all;
    }

    private static Optional<Login> login(DefinitionNode entry) {
        MappingReader keys = entry.keys();
        List<String> names = Stream.of("resource", "identity", "password")
                .flatMap(key -> keys.required(key, entry).stream())
                .toList();
        Login login = keys.refine(
                        names.size() == 3 ? Login.of(names.get(0), names.get(1), names.get(2)) : Login.of("", "", ""))
                .with("roles", DefinitionNode::text, Login::roles)
                .with(
                        "claims",
                        found -> Optional.of(found.list(DefinitionNode::text).toArray(String[]::new)),
                        Login::claims)
                .with("lifetime", ServerSettings::duration, Login::lifetime)
                .done();
        keys.finish("in login");
        return names.size() == 3 ? Optional.of(login) : Optional.empty();
    }

    /** @param shapes by resource */
    static List<Mistake> check(Login login, Map<String, Shape> shapes) {
        Location at = Location.ROOT.at("auth", "login");
        Shape shape = shapes.get(login.resource());
        return shape == null
                ? List.of(new Mistake(
                        at.at("resource"),
                        "unknown resource " + Texts.quote(login.resource())
                                + SpellingHints.hint(login.resource(), shapes.keySet())))
                : login.mistakes(shape).entrySet().stream()
                        .map(mistake -> new Mistake(at.at(mistake.getKey()), mistake.getValue()))
                        .toList();
    }
}

package dev.lamina.http.auth;

import dev.lamina.Internal;
import dev.lamina.error.SpellingHints;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.Texts;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Configures password logins against a resource, through HTTP Basic and through {@code POST /_login}, which returns a
 * token. The item's id becomes the caller's subject.
 *
 * @param roles a field with one role or a list of them
 * @param claims fields that become claims
 */
public record Login(
        @Internal String resource,
        @Internal String identity,
        @Internal String password,
        @Internal Optional<String> roles,
        @Internal List<String> claims,
        @Internal Duration lifetime) {
    public Login {
        claims = List.copyOf(claims);
    }

    /** Creates a login without roles, whose tokens last an hour. */
    public static Login of(String resource, String identity, String password) {
        return new Login(resource, identity, password, Optional.empty(), List.of(), Duration.ofHours(1));
    }

    public Login roles(String field) {
        return new Login(resource, identity, password, Optional.of(field), claims, lifetime);
    }

    public Login claims(String... fields) {
        return new Login(resource, identity, password, roles, List.of(fields), lifetime);
    }

    public Login lifetime(Duration time) {
        return new Login(resource, identity, password, roles, claims, time);
    }

    /** Returns the mistakes in these settings by key, given the shape of the login's resource. */
    @Internal
    public Map<String, String> mistakes(Shape shape) {
        Map<String, String> mistakes = new LinkedHashMap<>();
        BiConsumer<String, String> known = (key, field) -> {
            if (!shape.fields().containsKey(field)) {
                mistakes.put(
                        key,
                        "unknown field " + Texts.quote(field)
                                + SpellingHints.hint(field, shape.fields().keySet()));
            }
        };
        Shape name = Forms.orAny(shape.member(identity));
        if (!name.isOnly(Kind.STRING) || !(identity.equals("id") || name.is(Trait.UNIQUE))) {
            mistakes.put("identity", "must be the id or a unique string field");
        }
        if (Forms.orAny(shape.member(password)).verifier() == null) {
            mistakes.put("password", "must be a field of the type password");
        }
        known.accept("identity", identity);
        known.accept("password", password);
        BiConsumer<String, String> trusted = (key, field) -> {
            Shape granted = Forms.orAny(shape.member(field));
            boolean needsRole = granted.is(Trait.RESTRICTED) && !granted.is(Trait.CONDITIONAL);
            if (!granted.is(Trait.READ_ONLY) && !needsRole && !field.equals(identity)) {
                mistakes.put(
                        key,
                        Texts.quote(field)
                                + " must be readOnly or have writeRoles, or callers could grant it to themselves"
                                + (granted.is(Trait.CONDITIONAL) ? "; it cannot have readWhere or writeWhere" : ""));
            } else if (granted.contains(part -> part.is(Trait.HIDDEN) || part.is(Trait.CONFIDENTIAL))) {
                mistakes.put(
                        key,
                        Texts.quote(field)
                                + " is hidden or has readRoles, but anyone who has the token could read it there");
            }
            known.accept(key, field);
        };
        roles.ifPresent(field -> trusted.accept("roles", field));
        claims.forEach(field -> trusted.accept("claims", field));
        return mistakes;
    }
}

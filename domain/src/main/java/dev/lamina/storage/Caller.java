package dev.lamina.storage;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Identifies who makes a call.
 *
 * @param claims what is known about the caller, which access rules read as {@code $auth.NAME}; the claim {@code sub} is
 *     the caller's id
 */
public record Caller(Standing standing, ObjectValue claims, Set<String> roles) {
    /** Says whether a caller is anonymous, authenticated, or the application itself. */
    public enum Standing {
        ANONYMOUS,
        AUTHENTICATED,
        /** The application itself, to which no access rule and no field role applies. */
        SYSTEM
    }

    public static final Caller ANONYMOUS = new Caller(Standing.ANONYMOUS, ObjectValue.EMPTY, Set.of());
    public static final Caller SYSTEM = new Caller(Standing.SYSTEM, ObjectValue.EMPTY, Set.of());

    public Caller {
        roles = Set.copyOf(roles);
    }

    public static Caller of(String subject, String... roles) {
        return of(ObjectValue.of("sub", subject), List.of(roles));
    }

    public static Caller of(ObjectValue claims, Collection<String> roles) {
        return new Caller(Standing.AUTHENTICATED, claims, Set.copyOf(roles));
    }

    /** The claim {@code sub}, or null. */
    public Value subject() {
        return Objects.requireNonNullElse(claims.find("sub"), NullValue.NULL);
    }

    /** Returns a claim by its name, or else by a dotted path into the claims. Empty when it is missing or null. */
    public Optional<Value> claim(String name) {
        return Optional.ofNullable(
                        claims.has(name) ? claims.get(name) : FieldPath.of(name).find(claims))
                .filter(value -> value.kind() != Kind.NULL);
    }

    /** Returns the exception for a refused call: 401 if credentials might help, and otherwise 403. */
    public LaminaException refusal(String message) {
        return standing == Standing.ANONYMOUS
                ? new LaminaException(Failure.UNAUTHENTICATED, "Credentials are needed")
                : new LaminaException(Failure.FORBIDDEN, message);
    }
}

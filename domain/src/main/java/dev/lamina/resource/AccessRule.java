package dev.lamina.resource;

import dev.lamina.Internal;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Grants some callers access to a resource. A caller may do what any rule allows, and nothing else. In {@code where}
 * and {@code set}, {@code $auth.NAME} stands for a claim, and a rule whose claim is missing grants nothing.
 *
 * @param who {@code anyone}, {@code authenticated} or {@code role:NAME}
 * @param where a filter on any fields that an item must match, both before and after a write
 * @param set the top-level fields that a new item is given
 */
public record AccessRule(
        @Internal String who,
        @Internal Set<Mode> modes,
        @Internal Optional<String> where,
        @Internal ObjectValue set) {
    private static final String ROLE = "role:";

    public AccessRule {
        modes = Set.copyOf(modes);
    }

    /** Grants these modes to anyone, or all modes if none are given. */
    public static AccessRule anyone(Mode... modes) {
        return of("anyone", modes);
    }

    public static AccessRule authenticated(Mode... modes) {
        return of("authenticated", modes);
    }

    public static AccessRule role(String name, Mode... modes) {
        return of(ROLE + name, modes);
    }

    private static AccessRule of(String who, Mode[] modes) {
        return new AccessRule(
                who,
                Set.copyOf(List.of(modes.length == 0 ? Mode.values() : modes)),
                Optional.empty(),
                ObjectValue.EMPTY);
    }

    public AccessRule where(String filter) {
        return new AccessRule(who, modes, Optional.of(filter), set);
    }

    public AccessRule set(String field, @Nullable Object value) {
        return new AccessRule(who, modes, where, set.with(field, value));
    }

    /** Returns the role that {@code who} names, if it names one. */
    @Internal
    public Optional<String> neededRole() {
        return who.startsWith(ROLE) ? Optional.of(who.substring(ROLE.length())) : Optional.empty();
    }

    /** Tells whether the caller is among those that {@code who} names. */
    @Internal
    public boolean appliesTo(Caller caller) {
        return who.equals("anyone")
                || (caller.standing() != Caller.Standing.ANONYMOUS
                        && neededRole().map(caller.roles()::contains).orElse(true));
    }
}

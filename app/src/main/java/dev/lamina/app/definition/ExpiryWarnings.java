package dev.lamina.app.definition;

import dev.lamina.ApiOutline;
import dev.lamina.error.Mistake;
import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.GraphCompiler;
import dev.lamina.model.FieldPath;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds the {@code expires} fields that let callers delete items which they may not delete. */
final class ExpiryWarnings {

    private final Function<Caller, ApiOutline> outlines;
    private final Set<String> fieldRoles;

    /** @param fieldRoles all roles that any field names */
    ExpiryWarnings(Function<Caller, ApiOutline> outlines, Set<String> fieldRoles) {
        this.outlines = outlines;
        this.fieldRoles = fieldRoles;
    }

    List<Mistake> find() {
        return outlines.apply(Caller.SYSTEM)
                .parts()
                .flatMap(part -> check(part).stream())
                .toList();
    }

    private Optional<Mistake> check(ApiOutline.Part part) {
        Resource resource = part.definition();
        Optional<String> field = resource.expires();
        if (field.isEmpty()) {
            return Optional.empty();
        }
        List<AccessRule> rules = resource.access().orElse(List.of(AccessRule.anyone()));
        return rules.stream()
                .filter(rule -> allows(resource, rule, Mode.UPDATE, Mode.REPLACE)
                        || (allows(resource, rule, Mode.CREATE) && !rule.set().has(field.get())))
                .filter(rule -> callersOf(rule)
                        .anyMatch(caller -> canWrite(caller, part.path(), field.get())
                                && rules.stream().noneMatch(other -> letsDelete(resource, other, caller, rule))))
                .findFirst()
                .map(
                        rule -> new Mistake(
                                GraphCompiler.locate(part.path()).at("expires"),
                                "callers who may not delete an item (who: " + rule.who() + ") can write "
                                        + Texts.quote(field.get())
                                        + ", and so have it deleted permanently. Make the field readOnly, or give it writeRoles"));
    }

    /** Returns the least privileged caller that a rule applies to, and that caller with each role that a field asks for. */
    private Stream<Caller> callersOf(AccessRule rule) {
        List<String> own = rule.neededRole().stream().toList();
        return Stream.concat(
                Stream.of(rule.who().equals("anyone") ? Caller.ANONYMOUS : Caller.of(ObjectValue.EMPTY, own)),
                fieldRoles.stream().map(role -> Caller.of(ObjectValue.EMPTY, Lists.plus(own, role))));
    }

    private boolean canWrite(Caller caller, String path, String field) {
        Shape shape = outlines.apply(caller).resource(path).shape();
        for (String key : FieldPath.of(field).keys()) {
            shape = Forms.orAny(shape.member(key));
            if (shape.is(Trait.READ_ONLY)) {
                return false;
            }
        }
        return true;
    }

    /** Filters are compared as text. A delete rule counts if it has no filter, or the same filter as the write rule. */
    private static boolean letsDelete(Resource resource, AccessRule rule, Caller caller, AccessRule writing) {
        return allows(resource, rule, Mode.DELETE, Mode.CLEAR)
                && rule.appliesTo(caller)
                && (rule.where().isEmpty() || rule.where().equals(writing.where()));
    }

    private static boolean allows(Resource resource, AccessRule rule, Mode... modes) {
        return Stream.of(modes)
                .anyMatch(
                        mode -> resource.modes().contains(mode) && rule.modes().contains(mode));
    }
}

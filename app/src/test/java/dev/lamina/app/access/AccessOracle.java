package dev.lamina.app.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** Judges what a caller saw and changed under random access rules. It shares no code with the product's rules. */
final class AccessOracle {
    /** An empty name is the anonymous caller. */
    record Who(String name, List<String> roles) {
        boolean is(String who) {
            return who.equals("anyone")
                    || (!name.isEmpty() && (who.equals("authenticated") || roles.contains(who.replace("role:", ""))));
        }

        boolean owns(ObjectValue item) {
            return item.get("owner").asString().equals(name);
        }
    }

    record Where(String text, BiPredicate<Who, ObjectValue> holds) {}

    record Rule(String who, List<String> modes, Where where) {}

    /** The field that holds the parent's id, by sub-resource. */
    static final Map<String, String> PARENT_FIELDS = Map.of("notes.remarks", "note", "notes.remarks.votes", "remark");

    private final Map<String, List<Rule>> rules;
    private final Who who;
    private final Map<String, ObjectValue> before;
    private final Map<String, ObjectValue> after;
    private final String request;
    private final Set<String> observed;

    /**
     * @param before all items by their {@link #key}, before the request
     * @param observed collects the kinds of event that were judged, so that the test can tell that each one occurred
     */
    AccessOracle(
            Map<String, List<Rule>> rules,
            Who who,
            Map<String, ObjectValue> before,
            Map<String, ObjectValue> after,
            String request,
            Set<String> observed) {
        this.rules = rules;
        this.who = who;
        this.before = before;
        this.after = after;
        this.request = who + " " + request + " under " + rules;
        this.observed = observed;
    }

    static String key(ObjectValue item) {
        return kind(item) + "/" + item.get("id").asString();
    }

    private static String kind(ObjectValue item) {
        return item.get("kind").asString();
    }

    /** Checks each item in an answer, at any depth. */
    void checkShown(Value value) {
        if (value instanceof ListValue list) {
            list.elements().forEach(this::checkShown);
        } else if (value instanceof ObjectValue object) {
            if (object.find("kind") instanceof StringValue) {
                observed.add("shown " + kind(object));
                assertThat(may(object, object, "read", "list")
                                && (ancestorsAllow(object, before) || ancestorsAllow(object, after)))
                        .as("%s in %s", object, request)
                        .isTrue();
                assertThat(!object.has("secret") || who.is("role:admin"))
                        .as(request)
                        .isTrue();
            }
            object.without("issues").members().values().forEach(this::checkShown);
        }
    }

    void checkBlobShown(String key) {
        observed.add("blob shown");
        ObjectValue item = before.get(key);
        assertThat(may(item, item, "read") && ancestorsAllow(item, before))
                .as(request)
                .isTrue();
    }

    void checkTotal(String resource, long total) {
        observed.add("total " + resource);
        assertThat(before.values().stream()
                        .filter(item -> kind(item).equals(resource))
                        .filter(item -> may(item, item, "list") && ancestorsAllow(item, before))
                        .count())
                .as(request)
                .isEqualTo(total);
    }

    /** Checks each item that the request created, changed or deleted. */
    void checkWrites() {
        Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(key -> !Objects.equals(before.get(key), after.get(key)))
                .forEach(key -> checkWrite(before.get(key), after.get(key)));
    }

    private void checkWrite(ObjectValue old, ObjectValue fresh) {
        observed.add(old == null ? "created" : (fresh == null ? "deleted " : "changed ") + kind(old));
        boolean allowed = old == null
                ? may(fresh, fresh, "create")
                : fresh == null ? may(old, old, "delete", "clear") : may(old, fresh, "update", "replace");
        assertThat(allowed
                        && Stream.of(old, fresh)
                                .filter(Objects::nonNull)
                                .allMatch(item -> ancestorsAllow(item, before)))
                .as("%s to %s by %s", old, fresh, request)
                .isTrue();
        assertThat(fresh == null
                        || Objects.equals(old == null ? null : old.find("secret"), fresh.find("secret"))
                        || who.is("role:admin"))
                .as(request)
                .isTrue();
    }

    private boolean may(ObjectValue old, ObjectValue fresh, String... modes) {
        return rules.get(kind(old)).stream()
                .anyMatch(rule -> who.is(rule.who())
                        && !Collections.disjoint(rule.modes(), List.of(modes))
                        && rule.where().holds().test(who, old)
                        && rule.where().holds().test(who, fresh));
    }

    /** Each ancestor is readable, or this request deleted it, which is judged as a write of its own. */
    private boolean ancestorsAllow(ObjectValue item, Map<String, ObjectValue> state) {
        String field = PARENT_FIELDS.get(kind(item));
        if (field == null) {
            return true;
        }
        // An answer may embed the parent or leave it out. The stored item then tells which one it is.
        Value parentId = item.find(field) instanceof StringValue id
                ? id
                : state.getOrDefault(key(item), ObjectValue.of(field, "none")).get(field);
        String parents = kind(item).replaceFirst("\\.\\w+$", "");
        String key = parents + "/" + parentId.asString();
        ObjectValue parent = state.get(key);
        if (parent == null) {
            // An old version may name a parent that is gone. Only a rule with no condition can be known to cover it.
            return rules.get(parents).stream()
                    .anyMatch(rule -> who.is(rule.who())
                            && rule.modes().contains("read")
                            && rule.where().text().equals("{}"));
        }
        return (!after.containsKey(key) || (may(parent, parent, "read") && ancestorsAllow(parent, state)));
    }
}

package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Options;
import dev.lamina.storage.Caller;
import dev.lamina.testkit.RandomValues;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Sends random requests under random rules that go through relations. A plain model of the rules predicts each list
 * exactly, and judges each write by the items as they were before it.
 */
class RandomRelationRulesTest extends OnEachStore {
    private record Where(String text, BiPredicate<String, ObjectValue> holds) {}

    private record Rule(Set<String> modes, Where where) {}

    private static final List<String> USERS = List.of("ann", "bob", "cy");
    private static final List<String> RESOURCES = List.of("orgs", "members", "tasks");
    private static final List<String> MODES = List.of("list", "create", "update", "delete", "clear");

    private final RandomValues random = new RandomValues(15);
    private final Map<String, List<Rule>> rules = new HashMap<>();
    private final Set<String> observed = new TreeSet<>();
    private Map<String, Map<Value, ObjectValue>> before = Map.of();
    private Where readWhere;
    private Where writeWhere;

    @Override
    public boolean records() {
        return random.oneIn(2);
    }

    @Test
    void noAnswerShowsAndNoWriteChangesWhatItsCallerMayNot() {
        for (int round = 0; round < (store == Store.MEMORY ? 30 : 5); round++) {
            serve(definition());
            for (int i = 0; i < 80; i++) {
                if (i % 10 == 0) {
                    refill();
                }
                String user = random.pick(USERS);
                String resource = random.pick(RESOURCES);
                if (random.oneIn(3)) {
                    list(user, resource);
                } else {
                    write(user, resource);
                }
            }
        }
        assertThat(observed)
                .contains(
                        "secret shown",
                        "secret hidden",
                        "secret changed",
                        "created",
                        "changed",
                        "deleted orgs",
                        "deleted members",
                        "refused");
    }

    private List<Where> conditions(String resource) {
        String org = resource.equals("orgs") ? "" : "org.";
        Function<ObjectValue, List<ObjectValue>> members = item -> before.get("members").values().stream()
                .filter(member -> member.get("org").equals(item.get(resource.equals("orgs") ? "id" : "org")))
                .toList();
        return List.of(
                new Where("{user: $auth.sub}", (user, item) -> is(item, "user", user)),
                new Where(
                        "{" + org + "members.user: $auth.sub}",
                        (user, item) -> members.apply(item).stream().anyMatch(member -> is(member, "user", user))),
                new Where(
                        "{" + org + "members: {$elemMatch: {user: $auth.sub, level: {$gt: 0}}}}",
                        (user, item) -> members.apply(item).stream()
                                .anyMatch(member -> is(member, "user", user) && !is(member, "level", 0))),
                new Where(
                        "{" + org + "members.user: {$ne: $auth.sub}, level: {$lt: 2}}",
                        (user, item) -> members.apply(item).stream().noneMatch(member -> is(member, "user", user))
                                && !is(item, "level", 2)),
                new Where(
                        "{" + org + "level: {$ne: 0}}",
                        (user, item) ->
                                !is(org.isEmpty() ? item : before.get("orgs").get(item.get("org")), "level", 0)));
    }

    private static boolean is(ObjectValue item, String field, Object value) {
        return item.get(field).equals(Value.from(value));
    }

    private String definition() {
        readWhere = random.pick(conditions("tasks"));
        writeWhere = random.pick(conditions("tasks"));
        StringBuilder yaml = new StringBuilder(Tokens.AUTH).append("resources:\n");
        for (String resource : RESOURCES) {
            rules.put(
                    resource,
                    random.some(
                            2,
                            3,
                            () -> new Rule(
                                    new TreeSet<>(random.some(3, 6, () -> random.pick(MODES))),
                                    random.pick(conditions(resource)))));
            String access = rules.get(resource).stream()
                    .map(rule -> "{who: authenticated, modes: %s, where: '%s'}"
                            .formatted(
                                    rule.modes().toString().replace("list", "list, read"),
                                    rule.where().text()))
                    .toList()
                    .toString();
            String org = resource.equals("orgs")
                    ? ""
                    : ", org: {type: reference, to: orgs, inverse: %s, onDelete: cascade, onDeleteAs: %s}"
                            .formatted(resource, resource.equals("tasks") ? "system" : "caller");
            String secret = resource.equals("tasks")
                    ? ", secret: {type: integer, readWhere: '%s', writeWhere: '%s'}"
                            .formatted(readWhere.text(), writeWhere.text())
                    : "";
            yaml.append(
                    "  %s: {modes: all, history: true, access: %s, fields: {id: string, user: string, level: {type: integer, filterable: true}%s%s}}\n"
                            .formatted(resource, access, org, secret));
        }
        return yaml.toString();
    }

    private void refill() {
        for (String resource : RESOURCES) {
            for (int i = 0; i < (resource.equals("orgs") ? 3 : 4); i++) {
                api.resource(resource).as(Caller.SYSTEM).put("k" + i, document(resource), Options.options());
            }
        }
        before = everything();
    }

    private ObjectValue document(String resource) {
        ObjectValue item = ObjectValue.of("user", random.pick(USERS), "level", random.below(3));
        item = resource.equals("orgs") ? item : item.with("org", "k" + random.below(3));
        return resource.equals("tasks") ? item.with("secret", random.below(1_000)) : item;
    }

    private Map<String, Map<Value, ObjectValue>> everything() {
        Map<String, Map<Value, ObjectValue>> items = new HashMap<>();
        for (String resource : RESOURCES) {
            items.put(resource, new LinkedHashMap<>());
            api.resource(resource)
                    .as(Caller.SYSTEM)
                    .list(Options.options())
                    .items()
                    .forEach(item -> items.get(resource).put(item.id(), item.document()));
        }
        return items;
    }

    private void list(String user, String resource) {
        if (rules.get(resource).stream().noneMatch(rule -> rule.modes().contains("list"))) {
            http.with(Tokens.as(user)).get("/" + resource).is(403);
            return;
        }
        List<ObjectValue> expected = visible(user, resource).stream()
                .map(item -> !resource.equals("orgs")
                        ? item
                        : item.with(
                                "tasks",
                                visible(user, "tasks").stream()
                                        .filter(task -> task.get("org").equals(item.get("id")))
                                        .toList()))
                .toList();

        http.with(Tokens.as(user))
                .get("/" + resource, "total=1", "fields=" + (resource.equals("orgs") ? "*,tasks" : "*"))
                .gives(Value.from(expected).toString())
                .has("X-Total", Integer.toString(expected.size()));
    }

    private List<ObjectValue> visible(String user, String resource) {
        return before.get(resource).values().stream()
                .filter(item -> may(user, resource, "list", item, item))
                .map(item -> {
                    boolean isShown = item.has("secret") && readWhere.holds().test(user, item);
                    if (item.has("secret")) {
                        observed.add(isShown ? "secret shown" : "secret hidden");
                    }
                    return isShown ? item : item.without("secret");
                })
                .toList();
    }

    private void write(String user, String resource) {
        Client client = http.with(Tokens.as(user));
        String id = "k" + random.below(5);
        String body = document(resource)
                .map((key, value) -> key.equals("secret") && random.oneIn(2) ? null : value)
                .with("id", id)
                .toString();
        String mode = random.pick(List.of("create", "update", "update", "delete", "clear"));
        Response response = switch (mode) {
            case "create" -> client.post("/" + resource, body);
            case "update" -> client.patch("/" + resource + "/" + id, body);
            case "delete" -> client.delete("/" + resource + "/" + id);
            default -> client.delete(Client.url("/" + resource, "filter={level: {$lt: 2}}"));
        };
        Map<String, Map<Value, ObjectValue>> after = everything();
        String request =
                "%s by %s gave %s under %s on %s".formatted(response.request(), user, response.text(), rules, before);

        assertThat(response.status()).as(request).isLessThan(500);
        if (response.status() >= 400) {
            observed.add("refused");
            assertThat(after).as(request).isEqualTo(before);
        } else if (mode.equals("clear") || mode.equals("delete")) {
            Predicate<ObjectValue> isNamed = item -> mode.equals("delete")
                    ? is(item, "id", id)
                    : !is(item, "level", 2) && may(user, resource, mode, item, item);
            assertThat(after.get(resource).values())
                    .as(request)
                    .containsExactlyElementsOf(before.get(resource).values().stream()
                            .filter(isNamed.negate())
                            .toList());
        }
        for (String changed : RESOURCES) {
            Stream.concat(before.get(changed).keySet().stream(), after.get(changed).keySet().stream())
                    .forEach(key -> {
                        ObjectValue old = before.get(changed).get(key);
                        ObjectValue fresh = after.get(changed).get(key);
                        assertThat(fresh == null
                                        || !fresh.has("org")
                                        || after.get("orgs").containsKey(fresh.get("org")))
                                .as(request)
                                .isTrue();
                        boolean followsItsOrg = fresh == null
                                && changed.equals("tasks")
                                && !after.get("orgs").containsKey(old.get("org"));
                        assertThat(Objects.equals(old, fresh)
                                        || followsItsOrg
                                        || isAllowed(
                                                user, changed, changed.equals(resource) ? mode : "delete", old, fresh))
                                .as(request)
                                .isTrue();
                    });
        }
        before = after;
    }

    private boolean isAllowed(String user, String resource, String mode, ObjectValue old, ObjectValue fresh) {
        observed.add(old == null ? "created" : fresh == null ? "deleted " + resource : "changed");
        if (fresh != null && !Objects.equals(fresh.find("secret"), old == null ? null : old.find("secret"))) {
            observed.add("secret changed");
            if (!(old == null
                    ? writeWhere.holds().test(user, fresh)
                    : writeWhere.holds().test(user, old) && readWhere.holds().test(user, old))) {
                return false;
            }
        }
        return may(user, resource, mode, old == null ? fresh : old, fresh == null ? old : fresh);
    }

    private boolean may(String user, String resource, String mode, ObjectValue old, ObjectValue fresh) {
        return rules.get(resource).stream()
                .anyMatch(rule -> rule.modes().contains(mode)
                        && rule.where().holds().test(user, old)
                        && rule.where().holds().test(user, fresh));
    }
}

package dev.lamina.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Endpoint;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.storage.Caller;
import dev.lamina.testkit.Dice;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Random rules, callers and requests, judged by an oracle that shares no code with the rules. */
class AnyRulesTest extends OnEachStore {
    private record Who(String name, List<String> roles) {
        boolean is(String who) {
            return who.equals("anyone")
                    || (!name.isEmpty() && (who.equals("authenticated") || roles.contains(who.replace("role:", ""))));
        }
    }

    private record Where(String text, BiPredicate<Who, ObjectValue> holds) {}

    private record Rule(String who, List<String> modes, Where where) {}

    private static final List<Who> CALLERS = List.of(
            new Who("", List.of()),
            new Who("ann", List.of()),
            new Who("bob", List.of("editor")),
            new Who("cy", List.of("admin")));
    private static final List<String> MODES = List.of("read", "list", "create", "update", "replace", "delete", "clear");
    private static final List<String> RESOURCES = List.of("folders", "notes", "notes.remarks");

    private static final List<Where> WHERES = List.of(
            new Where("{}", (who, item) -> true),
            new Where("{owner: $auth.sub}", AnyRulesTest::owns),
            new Where("{level: {$lt: 2}}", (who, item) -> item.get("level").asLong() < 2),
            new Where(
                    "{owner: {$ne: $auth.sub}, level: 0}",
                    (who, item) -> !who.name().isEmpty()
                            && !owns(who, item)
                            && item.get("level").asLong() == 0),
            new Where(
                    "{$or: [{owner: $auth.sub}, {level: 2}]}",
                    (who, item) -> !who.name().isEmpty()
                            && (owns(who, item) || item.get("level").asLong() == 2)),
            new Where("{owner: $auth.none}", (who, item) -> false));

    private final Dice dice = new Dice(7);
    private final Map<String, List<Rule>> rules = new HashMap<>();
    private final Map<String, Integer> seen = new TreeMap<>();

    @Test
    void noAnswerShowsAndNoWriteChangesWhatItsCallerMayNot() {
        for (int round = 0; round < (store == Store.MEMORY ? 25 : 4); round++) {
            serve(definition());
            for (int i = 0; i < 100; i++) {
                if (i % 25 == 0) {
                    refill();
                }
                Who who = dice.pick(CALLERS);
                Map<String, ObjectValue> before = everything();
                Response response = request(
                        who.name().isEmpty()
                                ? http
                                : http.with(Tokens.as(who.name(), who.roles().toArray(String[]::new))));
                Map<String, ObjectValue> after = everything();
                String what = who + " " + response.request() + " gave " + response.text() + " under " + rules;

                assertThat(response.status()).as(what).isNotIn(500, 503, 504);
                assertThat(response.status() < 400 || after.equals(before))
                        .as(what)
                        .isTrue();
                if (!response.text().isEmpty()) {
                    checkShown(who, response.body(), what);
                }
                response.headers()
                        .firstValue("X-Total")
                        .filter(total -> response.request().startsWith("GET /notes?"))
                        .ifPresent(total -> assertThat(before.values().stream()
                                        .filter(item -> kind(item).equals("notes") && may(who, item, item, "list")))
                                .as(what)
                                .hasSize(Integer.parseInt(total)));
                Stream.concat(before.keySet().stream(), after.keySet().stream())
                        .distinct()
                        .forEach(key -> checkWritten(who, before.get(key), after.get(key), what));
                seen.merge(response.status() == 403 ? "refused" : "other", 1, Integer::sum);
            }
        }
        assertThat(seen).containsKeys("shown", "created", "changed", "deleted", "refused");
    }

    private String definition() {
        Function<String, String> access = resource -> {
            rules.put(
                    resource,
                    dice.some(
                            2,
                            5,
                            () -> new Rule(
                                    dice.pick(List.of(
                                            "anyone", "authenticated", "authenticated", "role:editor", "role:admin")),
                                    dice.some(3, 8, () -> dice.pick(MODES)),
                                    dice.pick(WHERES))));
            return "modes: all, history: true, access: "
                    + rules.get(resource).stream()
                            .map(rule -> "{who: '%s', modes: %s, where: '%s'}"
                                    .formatted(
                                            rule.who(),
                                            rule.modes(),
                                            rule.where().text()))
                            .toList();
        };
        String fields =
                "id: string, kind: {type: string, readOnly: true, default: %s}, owner: {type: string, required: true}, "
                        + "level: {type: integer, required: true, filterable: true, sortable: true}, secret: {type: string, readRoles: [admin]}";
        return Tokens.AUTH
                + """
                resources:
                  folders: {%s, fields: {%s}}
                  notes: {%s, aliases: {top: {sort: -level, fields: '*,folder{*}'}},
                    fields: {%s, folder: {type: reference, to: folders, onDelete: %s}, remark: {type: reference, to: notes.remarks, onDelete: ignore}},
                    resources: {remarks: {%s, parent: note, fields: {%s, note: {type: reference, to: notes, onDelete: cascade}}}}}
                """.formatted(
                                access.apply("folders"),
                                fields.formatted("folders"),
                                access.apply("notes"),
                                fields.formatted("notes"),
                                dice.pick(List.of("cascade", "unset", "restrict")),
                                access.apply("notes.remarks"),
                                fields.formatted("notes.remarks"));
    }

    private ObjectValue document() {
        return ObjectValue.of("owner", dice.pick(List.of("ann", "bob", "cy")), "level", dice.below(3));
    }

    private String id() {
        return "i" + dice.below(5);
    }

    private void refill() {
        for (String resource : RESOURCES) {
            for (int i = 0; i < 4; i++) {
                ObjectValue item = document().with("secret", "s");
                system(resource)
                        .put(
                                "i" + i,
                                resource.equals("folders")
                                        ? item
                                        : item.with(resource.equals("notes") ? "folder" : "note", "i" + dice.below(4)),
                                Options.options());
            }
        }
        system("notes").patch("i0", new Patch.Fields(ObjectValue.of("remark", "i1")), Options.options());
    }

    private Endpoint system(String resource) {
        return api.resource(resource).as(Caller.SYSTEM);
    }

    private Map<String, ObjectValue> everything() {
        return RESOURCES.stream()
                .flatMap(resource -> system(resource).list(Options.options()).documents().stream())
                .collect(Collectors.toMap(item -> kind(item) + item.get("id").asString(), item -> item));
    }

    private Response request(Client client) {
        String collection = dice.pick(List.of("/folders", "/notes", "/notes/" + id() + "/remarks"));
        String fields = collection.equals("/notes") ? "fields=*,folder{*},remarks{*,note{*}},remark{*}" : "fields=*";
        String item = collection + "/" + id();
        ObjectValue body = dice.oneIn(6)
                ? document().with("secret", "new")
                : (collection.equals("/notes") && dice.oneIn(2)) ? document().with("folder", id()) : document();
        return switch (dice.below(12)) {
            case 0 -> {
                Response page = client.get(collection, fields, "total=1", "limit=2", "sort=level");
                yield page.headers().firstValue("Link").isPresent() && dice.oneIn(2) ? client.get(page.next()) : page;
            }
            case 1 -> client.get("/notes/top");
            case 2 -> client.get(item, fields);
            case 3 -> client.get(item + "/_history");
            case 4 ->
                client.post(
                        Client.url(collection, fields), body.with("id", id()).toString());
            case 5 ->
                client.put(
                        Client.url(item, fields),
                        body.toString(),
                        dice.pick(List.of("If-Match: *", "If-None-Match: *", "Prefer: none")));
            case 6, 7 ->
                client.merge(
                        Client.url(item, fields),
                        body.without(dice.pick(List.of("owner", "level", "none")))
                                .toString());
            case 8, 9 -> client.delete(item);
            case 10 -> client.delete(Client.url(collection, "filter={level: " + dice.below(3) + "}"));
            default ->
                client.post(
                        "/_batch",
                        "[{'method':'GET','path':'%s'},{'method':'PATCH','path':'%s','body':%s}]"
                                .formatted(collection, item, body));
        };
    }

    private static String kind(ObjectValue item) {
        return item.get("kind").asString();
    }

    private boolean may(Who who, ObjectValue before, ObjectValue after, String... modes) {
        return rules.get(kind(before)).stream()
                .anyMatch(rule -> who.is(rule.who())
                        && !Collections.disjoint(rule.modes(), List.of(modes))
                        && rule.where().holds().test(who, before)
                        && rule.where().holds().test(who, after));
    }

    private void checkShown(Who who, Value value, String what) {
        if (value instanceof ListValue list) {
            list.elements().forEach(element -> checkShown(who, element, what));
        } else if (value instanceof ObjectValue object) {
            if (object.find("kind") instanceof StringValue) {
                seen.merge("shown", 1, Integer::sum);
                assertThat(may(who, object, object, "read", "list"))
                        .as("%s in %s", object, what)
                        .isTrue();
                assertThat(!object.has("secret") || who.is("role:admin"))
                        .as(what)
                        .isTrue();
            }
            object.without("issues").members().values().forEach(member -> checkShown(who, member, what));
        }
    }

    private void checkWritten(Who who, ObjectValue before, ObjectValue after, String what) {
        if (Objects.equals(before, after)) {
            return;
        }
        seen.merge(before == null ? "created" : after == null ? "deleted" : "changed", 1, Integer::sum);
        boolean allowed = before == null
                ? may(who, after, after, "create")
                : after == null
                        ? may(who, before, before, "delete", "clear")
                        : may(who, before, after, "update", "replace");
        assertThat(allowed).as("%s to %s by %s", before, after, what).isTrue();
        assertThat(after == null
                        || Objects.equals(before == null ? null : before.find("secret"), after.find("secret"))
                        || who.is("role:admin"))
                .as(what)
                .isTrue();
    }

    private static boolean owns(Who who, ObjectValue item) {
        return item.get("owner").asString().equals(who.name());
    }
}

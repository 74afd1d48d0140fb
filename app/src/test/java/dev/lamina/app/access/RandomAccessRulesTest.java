package dev.lamina.app.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Endpoint;
import dev.lamina.app.access.AccessOracle.Rule;
import dev.lamina.app.access.AccessOracle.Where;
import dev.lamina.app.access.AccessOracle.Who;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import dev.lamina.storage.Caller;
import dev.lamina.testkit.RandomValues;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.ByteArrayInputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Sends random requests by random callers under random rules, through each entry point, to an {@link AccessOracle}. */
class RandomAccessRulesTest extends OnEachStore {
    private static final List<Who> CALLERS = List.of(
            new Who("", List.of()),
            new Who("ann", List.of()),
            new Who("bob", List.of("editor")),
            new Who("cy", List.of("admin")));
    private static final List<String> MODES = List.of("read", "list", "create", "update", "replace", "delete", "clear");
    private static final List<String> RESOURCES = List.of("folders", "notes", "notes.remarks", "notes.remarks.votes");
    private static final List<Where> WHERES = List.of(
            new Where("{}", (who, item) -> true),
            new Where("{owner: $auth.sub}", Who::owns),
            new Where("{level: {$lt: 2}}", (who, item) -> item.get("level").asLong() < 2),
            new Where(
                    "{owner: {$ne: $auth.sub}, level: 0}",
                    (who, item) -> !who.name().isEmpty()
                            && !who.owns(item)
                            && item.get("level").asLong() == 0),
            new Where(
                    "{$or: [{owner: $auth.sub}, {level: 2}]}",
                    (who, item) -> !who.name().isEmpty()
                            && (who.owns(item) || item.get("level").asLong() == 2)),
            new Where("{owner: $auth.none}", (who, item) -> false));
    private static final Map<String, String> EMBEDS = Map.of(
            "folders", "*",
            "notes", "*,folder{*},remarks{*,note{*},votes{*}},pinned{*,remark{*}}",
            "notes.remarks", "*,folder{*},votes{*}",
            "notes.remarks.votes", "*,folder{*},remark{*,note{*}}");
    private static final String GRAPHQL_FIELDS = "id kind owner level";

    private final BlobStore blobs = BlobStoreProvider.of("memory:").open("memory:");
    private final RandomValues generator = new RandomValues(7);
    private final Map<String, List<Rule>> rules = new HashMap<>();
    private final Set<String> observed = new TreeSet<>();
    private Map<String, ObjectValue> items = Map.of();

    @Test
    void noAnswerShowsAndNoWriteChangesWhatItsCallerMayNot() {
        for (int round = 0; round < (store == Store.MEMORY ? 40 : 6); round++) {
            Definition definition = load(definition());
            serve(definition.builder().blobs(blobs), definition::server);
            for (int i = 0; i < 100; i++) {
                if (i % 20 == 0) {
                    refill();
                }
                Who who = generator.pick(CALLERS);
                if (generator.oneIn(5)) {
                    callFromJava(who);
                } else {
                    callOverHttp(who);
                }
            }
        }
        assertThat(observed).contains("created", "refused", "blob shown", "total notes", "total notes.remarks");
        assertThat(RESOURCES)
                .allSatisfy(resource -> assertThat(observed)
                        .contains("shown " + resource, "changed " + resource, "deleted " + resource));
    }

    /** Without middleware of its own, only the rules decide what a caller sees. */
    @Override
    public boolean records() {
        return generator.oneIn(2);
    }

    private void callOverHttp(Who who) {
        Response response = request(
                who.name().isEmpty()
                        ? http
                        : http.with(Tokens.as(who.name(), who.roles().toArray(String[]::new))));
        assertThat(response.status()).as(response.request()).isNotIn(500, 503, 504);
        AccessOracle oracle = judge(who, response.request() + " gave " + response.text(), response.status());
        if (response.headers().firstValue("Accept-Ranges").isPresent()) {
            oracle.checkBlobShown(response.text());
        } else if (!response.text().isEmpty()) {
            oracle.checkShown(response.body());
        }
        response.headers()
                .firstValue("X-Total")
                .filter(total -> response.request().startsWith("GET /notes?"))
                .ifPresent(total -> oracle.checkTotal("notes", Long.parseLong(total)));
    }

    /** A Java caller can address a sub-resource without naming its ancestors, or naming only the nearest. */
    private void callFromJava(Who who) {
        Caller caller = who.name().isEmpty()
                ? Caller.ANONYMOUS
                : Caller.of(who.name(), who.roles().toArray(String[]::new));
        Endpoint remarks = api.resource("notes.remarks").as(caller);
        Endpoint endpoint = generator.pick(
                List.of(remarks, api.resource("notes.remarks.votes").as(caller), remarks.under(id(), "votes")));
        Options options = Options.options().fields(EMBEDS.get(endpoint.path()));
        int operation = generator.below(7);
        String call = "operation " + operation + " on " + endpoint.path();
        Object result;
        try {
            result = switch (operation) {
                case 0 -> remarks.list(Options.options().total(true).limit(2));
                case 1 -> endpoint.list(options).documents();
                case 2 -> endpoint.read(id(), options).document();
                case 3 -> endpoint.history(id(), Options.options()).documents();
                case 4 ->
                    endpoint.patch(id(), new Patch.Fields(document().without("owner")), options)
                            .document();
                case 5 -> endpoint.clear(Options.options().filter("{level: " + generator.below(3) + "}"));
                default -> {
                    endpoint.delete(id(), Options.options());
                    yield true;
                }
            };
        } catch (LaminaException refusal) {
            assertThat(refusal.failure().status()).as(call).isLessThan(500);
            judge(who, call, refusal.failure().status());
            return;
        }
        AccessOracle oracle = judge(who, call + " gave " + result, 200);
        if (result instanceof Page page) {
            oracle.checkTotal("notes.remarks", page.total().orElseThrow());
            result = page.documents();
        }
        oracle.checkShown(Value.from(result));
    }

    /** Checks what the last request wrote, and gives the oracle that judges its answer. */
    private AccessOracle judge(Who who, String request, int status) {
        Map<String, ObjectValue> before = items;
        items = everything();
        assertThat(status < 400 || items.equals(before)).as(request).isTrue();
        if (status == 403) {
            observed.add("refused");
        }
        AccessOracle oracle = new AccessOracle(rules, who, before, items, request, observed);
        oracle.checkWrites();
        return oracle;
    }

    private String definition() {
        return Tokens.AUTH
                + """

                resources:
                  folders: {%s}}
                  notes: {%s, pinned: {type: reference, to: notes.remarks.votes, onDelete: ignore}},
                    aliases: {top: {sort: -level, fields: '*,folder{*}'}},
                    resources: {remarks: {%s, note: {type: reference, to: notes, onDelete: cascade}}, parent: note,
                      resources: {votes: {%s, remark: {type: reference, to: notes.remarks, onDelete: cascade}}, parent: remark}}}}}
                """.formatted(RESOURCES.stream().map(this::resource).toArray());
    }

    /** The keys that all resources share. It ends inside the mapping of the fields, so that more can follow. */
    private String resource(String path) {
        rules.put(
                path,
                generator.some(
                        2,
                        5,
                        () -> new Rule(
                                generator.pick(List.of(
                                        "anyone", "authenticated", "authenticated", "role:editor", "role:admin")),
                                generator.oneIn(4) ? MODES : generator.some(3, 10, () -> generator.pick(MODES)),
                                generator.oneIn(3) ? WHERES.getFirst() : generator.pick(WHERES))));
        List<String> access = rules.get(path).stream()
                .map(rule -> "{who: '%s', modes: %s, where: '%s'}"
                        .formatted(rule.who(), rule.modes(), rule.where().text()))
                .toList();
        String folder = ", folder: {type: reference, to: folders, onDelete: %s}"
                .formatted(generator.pick(List.of("cascade", "cascade", "unset", "unset", "restrict")));
        return "modes: all, history: true, blob: true, access: " + access
                + ", fields: {id: string, kind: {type: string, readOnly: true, default: " + path + "}, "
                + "owner: {type: string, required: true}, secret: {type: string, readRoles: [admin]}, "
                + "level: {type: integer, required: true, filterable: true, sortable: true}"
                + (path.equals("folders") ? "" : folder);
    }

    private ObjectValue document() {
        return ObjectValue.of("owner", generator.pick(List.of("ann", "bob", "cy")), "level", generator.below(3));
    }

    private String id() {
        return "i" + generator.below(5);
    }

    /** Each refill also moves items to other parents, so that their earlier versions lie under other rules. */
    private void refill() {
        for (String resource : RESOURCES) {
            for (int i = 0; i < 4; i++) {
                ObjectValue item = document().with("secret", "s");
                if (!resource.equals("folders") && generator.oneIn(2)) {
                    item = item.with("folder", "i" + generator.below(4));
                }
                if (AccessOracle.PARENT_FIELDS.containsKey(resource)) {
                    item = item.with(AccessOracle.PARENT_FIELDS.get(resource), "i" + generator.below(4));
                }
                system(resource).put("i" + i, item, Options.options());
            }
            for (String id : List.of("i0", "i1")) {
                system(resource)
                        .blob(id, Options.options())
                        .put(
                                new ByteArrayInputStream((resource + "/" + id).getBytes(UTF_8)),
                                "text/plain",
                                OptionalLong.empty());
            }
        }
        system("notes").patch("i0", new Patch.Fields(ObjectValue.of("pinned", "i1")), Options.options());
        items = everything();
    }

    private Endpoint system(String resource) {
        return api.resource(resource).as(Caller.SYSTEM);
    }

    private Map<String, ObjectValue> everything() {
        return RESOURCES.stream()
                .flatMap(resource -> system(resource).list(Options.options()).documents().stream())
                .collect(Collectors.toMap(AccessOracle::key, item -> item));
    }

    private Response request(Client client) {
        String resource = generator.pick(RESOURCES);
        String id = id();
        String collection = collectionOf(resource, id);
        String item = collection + "/" + id;
        String fields = "fields=" + EMBEDS.get(resource);
        ObjectValue body = generator.oneIn(6)
                ? document().with("secret", "new")
                : (!resource.equals("folders") && generator.oneIn(2))
                        ? document().with("folder", id())
                        : document();
        return switch (generator.below(18)) {
            case 0 -> {
                Response page = client.get(collection, fields, "total=1", "limit=2", "sort=level");
                yield page.headers().firstValue("Link").isPresent() && generator.oneIn(2)
                        ? client.get(page.next())
                        : page;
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
                        generator.pick(List.of("If-Match: *", "If-None-Match: *", "Prefer: none")));
            case 6, 7 ->
                client.merge(
                        Client.url(item, fields),
                        body.without(generator.pick(List.of("owner", "level", "none")))
                                .toString());
            case 8, 9 -> client.delete(item);
            case 10 -> client.delete("/folders/" + id);
            case 11 -> client.delete(Client.url(collection, "filter={level: " + generator.below(3) + "}"));
            case 12 -> client.get(item + "/blob");
            case 13 ->
                generator.oneIn(2)
                        ? client.put(item + "/blob", resource + "/" + id, "Content-Type: text/csv")
                        : client.delete(item + "/blob");
            case 14, 15 -> graphQl(client);
            default ->
                client.post(
                        "/_batch",
                        "[{'method':'GET','path':'%s'},{'method':'PATCH','path':'%s','body':%s}]"
                                .formatted(collection, item, body));
        };
    }

    /** The path leads to the item's own parent most of the time, and else to a random one. */
    private String collectionOf(String resource, String id) {
        int dot = resource.lastIndexOf('.');
        if (dot < 0) {
            return "/" + resource;
        }
        ObjectValue stored = items.get(resource + "/" + id);
        String parent = stored == null || generator.oneIn(5)
                ? id()
                : stored.get(AccessOracle.PARENT_FIELDS.get(resource)).asString();
        return collectionOf(resource.substring(0, dot), parent) + "/" + parent + "/" + resource.substring(dot + 1);
    }

    private Response graphQl(Client client) {
        String operation = generator
                .pick(List.of(
                        "{notesList {ALL folder {ALL} pinned {ALL} remarks {ALL votes {ALL remark {ALL}}}}}",
                        "{notesRemarksList(notesId: $a) {ALL note {ALL} votes {ALL folder {ALL}}}}",
                        "{notesRemarks(notesId: $a, id: $b) {ALL votes {ALL}}}",
                        "mutation {deleteFolders(id: $a)}",
                        "mutation {deleteNotesRemarks(notesId: $a, id: $b)}",
                        "mutation {updateNotesRemarks(notesId: $a, id: $b, input: {level: 1}) {ALL votes {ALL}}}"))
                .replace("ALL", GRAPHQL_FIELDS)
                .replace("$a", '"' + id() + '"')
                .replace("$b", '"' + id() + '"');
        Response response =
                client.post("/graphql", ObjectValue.of("query", operation).toString());
        assertThat(response.is(200).body().asObject().has("data"))
                .as(response.text())
                .isTrue();
        return response;
    }
}

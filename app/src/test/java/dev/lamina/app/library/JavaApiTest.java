package dev.lamina.app.library;

import static dev.lamina.call.Options.options;
import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.custom;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.reference;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static dev.lamina.schema.Types.updated;
import static dev.lamina.schema.Types.url;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Served;
import dev.lamina.call.Answer;
import dev.lamina.call.Patch;
import dev.lamina.error.DefinitionException;
import dev.lamina.error.Failure;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.LaminaException;
import dev.lamina.error.Mistake;
import dev.lamina.http.RestServer;
import dev.lamina.http.RestService;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.BlobRules;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.schema.CustomType;
import dev.lamina.schema.Format;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Type;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import io.helidon.webserver.WebServer;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What only Java can say, and calling with no HTTP. */
public class JavaApiTest extends Served {
    private static final ObjectType KEYED = object().field("id", string().filterable());

    /** Sent and shown as "12.50", stored and compared as cents. */
    public static final CustomType MONEY = new CustomType() {
        @Override
        public Kind kind() {
            return Kind.NUMBER;
        }

        @Override
        public Value validate(Value sent) {
            if (sent instanceof StringValue text && text.value().matches("\\d{1,9}\\.\\d\\d")) {
                return Value.of(Long.parseLong(text.value().replace(".", "")));
            }
            throw new InvalidValueException("not an amount");
        }

        @Override
        public Value serialize(Value stored) {
            return Value.of(BigDecimal.valueOf(stored.asLong(), 2).toString());
        }

        @Override
        public ObjectValue describe() {
            return ObjectValue.of("type", "string", "pattern", "^\\d{1,9}\\.\\d\\d$");
        }
    };

    private void serve(Resource... resources) {
        Api.Builder builder = Api.builder();
        Stream.of(resources).forEach(builder::resource);
        serve(builder);
    }

    @Test
    void authenticationAndAnOpenBlobStoreAreSetInJava() {
        Resource files = Resource.of("files", KEYED)
                .blob(BlobRules.DEFAULT)
                .access(AccessRule.anyone(Mode.READ), AccessRule.authenticated());
        Authenticator byWord =
                credentials -> credentials.authorization("Bearer").map(Caller::of);
        try (BlobStore blobs = BlobStoreProvider.of("memory:").open("memory:")) {
            serve(
                    Api.builder().resource(files).blobs(blobs),
                    opened -> RestServer.builder(opened)
                            .authentication(Authentication.of(byWord).withTokenInQuery()));

            http.put("/files/a", "{}").is(401);
            http.put("/files/a?access_token=ann", "{}").is(201);
            http.put("/files/a/blob?access_token=ann", "bytes").is(201);

            assertThat(http.get("/files/a/blob").text()).isEqualTo("bytes");
            assertThat(blobs.size(stored("files", "a")
                            .get("blob")
                            .asObject()
                            .get("key")
                            .asString()))
                    .isEqualTo(5);
        }
    }

    @Test
    void aCustomTypeIsStoredFilteredAndSortedInItsOwnForm() {
        serve(Resource.of(
                "things",
                KEYED.field("price", custom(MONEY).filterable().sortable())
                        .field("past", array(custom(MONEY)))
                        .field("slug", string().format(new Format("slug", text -> text.matches("[a-z-]+"))))));
        http.post(
                        "/things",
                        "[{'id':'a','price':'10.00','past':['1.50']},{'id':'b','price':'9.99'},{'id':'c','price':'0.10'}]")
                .is(201);

        assertThat(stored("things", "a").get("price")).isEqualTo(Value.of(1000));
        http.get("/things", "filter={price: {$gt: '1.00'}}", "sort=price", "fields=price")
                .gives("[{'price':'9.99'},{'price':'10.00'}]");
        http.operate("/things/a", "[{'op':'copy','from':'/price','path':'/past/0'}]")
                .has("{'past':['10.00','1.50']}");
        http.patch("/things/a", "{'price':1000,'slug':'No'}")
                .issues("{'price':['not an amount'],'slug':['not a valid slug']}");
    }

    @Test
    void hooksChecksAndComputedFieldsSeeValidObjects() {
        serve(Resource.of(
                "things",
                KEYED.field("from", integer().required())
                        .field("to", integer().required())
                        .field("label", string().onInit((object, now) -> "from " + object.get("from")))
                        .field(
                                "version",
                                integer()
                                        .readOnly()
                                        .defaultValue(1)
                                        .onUpdate((object, now) ->
                                                object.get("version").asLong() + 1))
                        .field(
                                "length",
                                integer()
                                        .computed(object -> object.get("to").asLong()
                                                - object.get("from").asLong()))
                        .check((object, issues) -> {
                            if (object.get("to").asLong() < object.get("from").asLong()) {
                                issues.add("to", "is before from");
                            }
                        })));
        http.put("/things/a", "{'to':'x'}").issues("{'from':['required'],'to':['not an integer']}");
        String shown = http.put("/things/a", "{'from':1,'to':4}")
                .gives("{'id':'a','from':1,'to':4,'label':'from 1','version':1,'length':3}")
                .text();

        http.put("/things/a", shown).has("{'version':2}");
        http.patch("/things/a", "{'from':2}").has("{'label':'from 1','version':3,'length':2}");
        http.patch("/things/a", "{'from':5}").issues("{'to':['is before from']}");
        http.patch("/things/a", "{'length':9}").issues("{'length':['read-only']}");
        assertThat(stored("things", "a").has("length")).isFalse();
    }

    @Test
    void aFieldMayTakeParameters() {
        serve(Resource.of(
                "things",
                KEYED.field(
                        "thumb",
                        url().parameters(
                                        object().field(
                                                        "width",
                                                        integer().minimum(1).required())
                                                .field("fit", string().defaultValue("cover")),
                                        (value, arguments) -> value.asString() + "?w=" + arguments.get("width")
                                                + "&fit=" + arguments.get("fit").asString()))));
        http.put(Client.url("/things/a", "fields=thumb(width:0)"), "{'thumb':'https://example.com/a'}")
                .issue("fields", "thumb: width: must be at least 1");

        http.put(Client.url("/things/a", "fields=thumb,small:thumb(width=80)"), "{'thumb':'https://example.com/a'}")
                .is(201)
                .gives("{'thumb':'https://example.com/a','small':'https://example.com/a?w=80&fit=cover'}");
    }

    @Test
    void timesFollowTheClockAndNestedOnesTheirObject() {
        AtomicLong seconds = new AtomicLong();
        InstantSource ticking = () -> Instant.ofEpochSecond(seconds.get());
        Type<?> changed = updated();
        serve(Api.builder()
                .clock(ticking.withZone(ZoneOffset.UTC))
                .resource(Resource.of(
                        "things",
                        KEYED.field("at", changed)
                                .field("boss", reference("things").onDelete(OnDelete.UNSET))
                                .field(
                                        "lines",
                                        array(object().field("n", integer()).field("at", changed))))));
        http.post("/things", "[{'id':'a','boss':'b','lines':[{'n':1},{'n':2}]},{'id':'b'}]")
                .is(201);

        seconds.set(1);
        http.operate("/things/a", "[{'op':'replace','path':'/lines/1/n','value':3}]")
                .has("Last-Modified", "Thu, 01 Jan 1970 00:00:01 GMT")
                .has(
                        "{'at':'1970-01-01T00:00:01.000Z','lines':[{'n':1,'at':'1970-01-01T00:00:00.000Z'},{'n':3,'at':'1970-01-01T00:00:01.000Z'}]}");
        seconds.set(2);
        http.delete("/things/b").is(204);
        http.get("/things/a").has("{'at':'1970-01-01T00:00:02.000Z'}");
    }

    @Test
    void middlewareSeesEveryDoorAndMaySetReadOnlyFields() {
        Middleware owned = next -> new ForwardingStorer(next) {
            @Override
            public void find(Context context, Query query, Consumer<Item> consumer) {
                super.find(
                        context,
                        query.and(
                                Filter.equal("owner", context.caller().claims().find("sub"))),
                        consumer);
            }

            @Override
            public List<Item> insert(Context context, List<Item> items) {
                return super.insert(
                        context,
                        items.stream()
                                .map(item -> item.with(item.document()
                                        .with("owner", context.caller().claims().get("sub"))))
                                .toList());
            }
        };
        serve(
                Resource.of("notes", KEYED.field("owner", string().readOnly())).use(owned),
                Resource.of("pins", KEYED.field("note", reference("notes"))));
        Caller ann = Caller.of("ann");

        Answer note = api.resource("notes").as(ann).create(ObjectValue.of("id", "n"));
        api.resource("pins").as(ann).create(ObjectValue.of("id", "p", "note", "n"));

        assertThat(note.document()).isEqualTo(ObjectValue.of("id", "n", "owner", "ann"));
        assertThat(api.resource("notes").as(ann).read("n").tag()).isEqualTo(note.tag());
        http.get("/notes/n").is(404);
        http.get("/pins/p", "fields=note{id}").gives("{'note':null}");
        http.put("/pins/q", "{'note':'n'}").issue("note", "not found");
    }

    @Test
    void aFailureBeneathReachesTheClientWithoutItsCause() {
        Map<String, Supplier<RuntimeException>> failures = Map.of(
                "bug", () -> new IllegalStateException("select secret from"),
                "down",
                        () -> new LaminaException(
                                Failure.UNAVAILABLE, "The store is not available", new IOException("secret host")));
        serve(Api.builder()
                .limits(Limits.DEFAULT.timeout(Duration.ofMillis(200)))
                .resource(Resource.of("things", KEYED).use(next -> new ForwardingStorer(next) {
                    @Override
                    public List<Item> insert(Context context, List<Item> items) {
                        while (items.getFirst().id().equals(Value.of("slow"))) {
                            context.deadline().await(new Semaphore(0)::tryAcquire);
                        }
                        throw failures.get(items.getFirst().id().asString()).get();
                    }
                })));

        assertThat(http.post("/things", "{'id':'bug'}").fails(500, "internal").text())
                .doesNotContain("secret");
        assertThat(http.post("/things", "{'id':'down'}")
                        .fails(503, "unavailable")
                        .has("Retry-After", "1")
                        .text())
                .doesNotContain("secret");
        http.post("/things", "{'id':'slow'}").fails(504, "deadline_exceeded").says("timeouts.request");
    }

    @Test
    void healthFailsWhenAStoreDoes() {
        Api closed = Api.builder()
                .storage("sqlite:" + folder.resolve("a.db"))
                .resource(Resource.of("things", KEYED))
                .open();
        try (RestServer server = RestServer.builder(closed).port(0).start()) {
            new Client(server.uri()).get("/_health").is(200);
            closed.close();
            new Client(server.uri()).get("/_health").fails(503, "unavailable");
        }
    }

    @Test
    void aCallWithNoHttpKeepsTheSameRules() {
        serve(Resource.of("users", KEYED.field("born", time()).field("pin", string().hidden()))
                .resource(Resource.of("posts", object().field("id", integer()).field("user", reference("users")))
                        .parent("user")));
        Endpoint users = api.resource("users");
        Answer ann = users.create(ObjectValue.of("id", "a\"nn", "born", Instant.EPOCH, "pin", "1"));
        users.under(ann.id(), "posts").put(7, ObjectValue.EMPTY, options());

        assertThat(users.list(options().filter(Filter.equal("id", "a\"nn")).fields("born,posts{id}"))
                        .documents())
                .containsExactly(ObjectValue.of("born", Instant.EPOCH, "posts", List.of(Map.of("id", 7))));
        Map<Runnable, Failure> refused = Map.of(
                () -> users.list(options().filter(Filter.equal("pin", "1"))), Failure.INVALID_PARAMETERS,
                () -> users.clear(options()), Failure.METHOD_NOT_ALLOWED,
                () -> users.delete(ann.id(), options()), Failure.REFERENCED,
                () -> users.patch(
                                ann.id(),
                                new Patch.Merge(ObjectValue.EMPTY),
                                options().ifMatch("old")),
                        Failure.PRECONDITION_FAILED,
                () -> api.resource("users.posts").create(ObjectValue.of("id", 8)), Failure.INVALID_DOCUMENT,
                () -> api.resource("user"), Failure.NOT_FOUND);
        refused.forEach((call, failure) -> assertThat(
                        catchThrowableOfType(LaminaException.class, call::run).failure())
                .isEqualTo(failure));
    }

    @Test
    void theApiMountsInAServerOfOnesOwn() {
        serve(Resource.of("things", KEYED));
        RestService service = RestService.of(api);
        WebServer server = service.tune(WebServer.builder())
                .host("127.0.0.1")
                .port(0)
                .routing(routing -> routing.get("/hello", (request, response) -> response.send("hi"))
                        .register("/t/{tenant}", service))
                .build()
                .start();
        try {
            Client own = new Client(URI.create("http://127.0.0.1:" + server.port()));
            assertThat(own.get("/hello").text()).isEqualTo("hi");
            own.post("/t/x/things", "{'id':'a/b;c'}").has("Location", "/t/x/things/a%2Fb%3Bc");
            own.with("Origin: https://app.example")
                    .get("/t/x/things/a%2Fb;c")
                    .gives("{'id':'a/b;c'}")
                    .lacks("Access-Control-Allow-Origin");
        } finally {
            server.stop();
        }
    }

    @Test
    void aWrongGraphIsRefusedWithAllItsMistakes() {
        Api.Builder builder = Api.builder()
                .resource(Resource.of(
                        "things",
                        object().field("n", integer().computed(object -> 1).sortable())));

        assertThat(catchThrowableOfType(DefinitionException.class, builder::outline)
                        .mistakes())
                .map(Mistake::toString)
                .containsExactly(
                        "resources.things: needs an \"id\" field; \"id: id\" generates one",
                        "resources.things.fields.n.sortable: cannot be sortable: it is computed");
    }
}

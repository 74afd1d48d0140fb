package dev.lamina.examples;

import static dev.lamina.call.Options.options;
import static dev.lamina.schema.Types.custom;
import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static dev.lamina.schema.Types.url;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Answer;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.LaminaException;
import dev.lamina.http.RestService;
import dev.lamina.model.Filter;
import dev.lamina.resource.Resource;
import dev.lamina.schema.CustomType;
import dev.lamina.schema.Format;
import dev.lamina.schema.ObjectType;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import io.helidon.webserver.WebServer;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Shows the features that only the Java API has, such as custom types and middleware. */
final class Bookings {
    private Bookings() {}

    /** Sent and shown as "12.50"; stored, filtered and sorted as cents. */
    static final class Money implements CustomType {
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
        public Value serialize(Value cents) {
            return Value.of(BigDecimal.valueOf(cents.asLong(), 2).toString());
        }

        @Override
        public ObjectValue describe() {
            return ObjectValue.of("type", "string", "pattern", "^\\d{1,9}\\.\\d\\d$");
        }
    }

    /** Notes who made each item. */
    static final class MadeBy extends ForwardingStorer {
        MadeBy(Storer next) {
            super(next);
        }

        @Override
        public List<Item> insert(Context context, List<Item> items) {
            Value who = context.caller().subject();
            return super.insert(
                    context,
                    items.stream()
                            .map(item -> item.with(item.document().with("by", who)))
                            .toList());
        }
    }

    /** Refuses anonymous callers, and signs each new booking with its caller's id. */
    static final class SignedBookings implements Middleware {
        @Override
        public void admit(Context context) {
            if (context.caller().standing() == Caller.Standing.ANONYMOUS) {
                throw new LaminaException(Failure.UNAUTHENTICATED, "Bookings need a login");
            }
        }

        @Override
        public ObjectValue preset(Context context, ObjectValue sent) {
            return ObjectValue.of("by", context.caller().subject());
        }

        @Override
        public Storer wrap(Storer next) {
            return next;
        }
    }

    static ObjectType booking() {
        Format room = new Format("room", text -> text.matches("[A-F][0-9]{2}"));
        ObjectType size = object().field("width", integer().minimum(1).required());
        return object().field("id", id())
                .field("by", string().readOnly().nullable())
                .field("room", string().format(room).filterable())
                .field("price", custom(new Money()).sortable())
                .field("from", time().required())
                .field("to", time().required())
                .field("hours", integer().computed(it -> length(it).toHours()))
                .field(
                        "edits",
                        integer()
                                .readOnly()
                                .onInit((it, now) -> 0)
                                .onUpdate((it, now) -> it.get("edits").asLong() + 1))
                .field("photo", url().parameters(size, (url, given) -> url.asString() + "?w=" + given.get("width")))
                .check((it, issues) -> {
                    if (!length(it).isPositive()) {
                        issues.add("to", "must be after from");
                    }
                });
    }

    private static Duration length(ObjectValue booking) {
        return Duration.between(
                booking.get("from").asInstant(), booking.get("to").asInstant());
    }

    static Api open() {
        Resource bookings = Resource.of("bookings", booking()).use(MadeBy::new);
        return Api.builder().storage("memory:").resource(bookings).open();
    }

    static Page call(Api api, Instant from, Instant to) {
        Endpoint bookings = api.resource("bookings").as(Caller.of("desk"));
        Answer made = bookings.create(ObjectValue.of("room", "A12", "from", from, "to", to));
        Patch priced = new Patch.Merge(ObjectValue.of("price", "12.50"));
        bookings.patch(made.id(), priced, options().ifMatch(made.tag()));
        return bookings.list(options().filter(Filter.equal("room", "A12")).sort("-price"));
    }

    static WebServer mount(Api api, int port) {
        RestService service = RestService.of(api);
        return service.tune(WebServer.builder())
                .host("127.0.0.1")
                .port(port)
                .routing(routing -> routing.get("/hello", (request, response) -> response.send("Hello"))
                        .register("/api", service))
                .build()
                .start();
    }
}

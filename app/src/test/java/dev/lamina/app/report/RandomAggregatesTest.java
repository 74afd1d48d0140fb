package dev.lamina.app.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.report.PlainAggregate.Entry;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Options;
import dev.lamina.internal.Lists;
import dev.lamina.middleware.Hooks;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.storage.Caller;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares random aggregates and counts with what a caller can work out from lists and embeds. */
class RandomAggregatesTest extends Served {
    private static final String SHOP = Tokens.AUTH + """
        resources:
          regions:
            softDelete: true
            access: [{who: authenticated, where: '{closedTo: {$ne: $auth.sub}}'}]
            fields:
              id: {type: integer, filterable: true}
              closedTo: string
              name: {type: string, ignoreCase: true, sortable: true}
          customers:
            softDelete: true
            access:
              - {who: authenticated, modes: list}
              - {who: authenticated, modes: read, where: '{closedTo: {$ne: $auth.sub}}'}
            fields:
              id: string
              closedTo: string
              region: {type: reference, to: regions, onDelete: ignore}
              age: {type: integer, filterable: true}
              joined: {type: time, sortable: true}
              price: {type: decimal, filterable: true}
              tags: {type: array, items: string, filterable: true}
            resources:
              notes:
                parent: customer
                softDelete: true
                access: [{who: authenticated, where: '{closedTo: {$ne: $auth.sub}}'}]
                fields:
                  id: integer
                  closedTo: string
                  customer: {type: reference, to: customers, onDelete: ignore}
                  region: {type: reference, to: regions, onDelete: ignore, inverse: notes}
                  cents: {type: integer, filterable: true}
          orders:
            aggregates: true
            softDelete: true
            expires: until
            access:
              - {who: authenticated, where: '{owner: $auth.sub}'}
              - {who: authenticated, modes: list, where: '{customer.closedTo: $auth.sub}'}
            fields:
              id: integer
              owner: string
              until: time
              customer: {type: reference, to: customers, onDelete: ignore, inverse: orders}
              via: {type: array, items: {type: reference, to: regions, onDelete: ignore, inverse: orders}}
              paid: {type: boolean, filterable: true}
              status: {type: string, nullable: true, filterable: true}
              brand: {type: string, ignoreCase: true, filterable: true}
              title: {type: string, searchable: true}
              placed: {type: time, filterable: true}
              due: {type: string, format: date, filterable: true}
              cents: {type: integer, filterable: true}
              weight: {type: number, filterable: true}
              price: {type: decimal, filterable: true}
              tags: {type: array, items: string, filterable: true}
              parts: {type: array, items: {fields: {size: {type: integer, filterable: true}}}}
        """;
    private static final List<String> NUMBERS =
            List.of("cents", "weight", "price", "customer.age", "customer.price", "customer.region.id");
    private static final List<String> OTHERS =
            List.of("paid", "status", "brand", "placed", "due", "customer.region.name", "customer.joined");
    private static final List<String> ARRAYS = List.of("tags", "parts.size", "customer.tags");
    private static final List<String> NAMES =
            List.of("Äpfel", "äPFEL", "apfel", "Apple", "apple", "APPLE", "Zebra", "bee");
    private static final List<String> PRICES = List.of("9.2", "9.20", "10", "10.00", "-1.5", "-1.55", "0.10", "0");
    private static final List<String> FILTERS = List.of(
            "{}",
            "{}",
            "{cents: {$gt: 2}}",
            "{tags: \"x\"}",
            "{customer.age: {$lt: 3}}",
            "{customer.region.id: null}",
            "{brand: \"aPPle\"}",
            "{price: {$lte: \"9.2\"}}",
            "{customer.price: \"10.0\"}",
            "{cents: 99}");

    private final Random random = new Random(Long.getLong("lamina.seed", 18));
    private Store store = Store.MEMORY;

    @Override
    public Store store() {
        return store;
    }

    @Override
    public boolean records() {
        return false;
    }

    @ParameterizedTest
    @CsvSource({
        "MEMORY, plain", "SQLITE, plain", "POSTGRES, plain", "MONGO, plain",
        "SQLITE, middleware on orders", "POSTGRES, middleware on customers", "SQLITE, regions elsewhere",
                "MEMORY, few related ids"
    })
    void aggregatesAndCountsAgreeWithTheListedItems(Store chosen, String variant) {
        store = chosen;
        String yaml = switch (variant) {
            case "regions elsewhere" -> SHOP.replace("  regions:\n", "  regions:\n    storage: 'memory:'\n");
            case "few related ids" -> "server: {limits: {relatedIds: 1}}\n" + SHOP;
            default -> SHOP;
        };
        Definition definition = load(yaml);
        Api.Builder builder = Api.builder().limits(definition.server().limits());
        definition
                .resources()
                .forEach(resource -> builder.resource(
                        variant.equals("middleware on " + resource.name())
                                ? resource.use(Hooks.beforeFind((context, query) ->
                                        context.caller().equals(Caller.SYSTEM)
                                                ? query
                                                : query.and(new Filter.Where(
                                                        FieldPath.ID,
                                                        new Condition.NotIn(List.of(
                                                                resource.name().equals("orders")
                                                                        ? Value.of(50)
                                                                        : Value.of("c5")))))))
                                : resource));
        serve(builder);
        fill();
        for (int i = 0; i < Integer.getInteger("lamina.queries", 2_000) / 40; i++) {
            compareAggregate(api.resource("orders").as(Caller.of(pick(List.of("ann", "bob")))));
        }
        for (String name : List.of("ann", "bob")) {
            compareCounts("customers", Caller.of(name));
            compareCounts("regions", Caller.of(name));
        }
    }

    private void compareAggregate(Endpoint orders) {
        List<Entry> by =
                IntStream.range(0, random.nextInt(4)).mapToObj(this::group).toList();
        List<Entry> values = IntStream.rangeClosed(0, random.nextInt(3))
                .mapToObj(this::value)
                .toList();
        String zone = pick(List.of("UTC", "Europe/Berlin", "Asia/Kathmandu", "-03:30"));
        String filter = pick(FILTERS);
        Options selection = random.nextInt(5) == 0
                ? Options.options().filter(filter).search("gre")
                : Options.options().filter(filter);
        Entry sorted = pick(Lists.concat(by, values));
        boolean descending = random.nextBoolean();
        int limit = pick(List.of(3, 1000));

        Comparator<ObjectValue> order = descending ? comparing(sorted).reversed() : comparing(sorted);
        for (Entry group : by) {
            order = order.thenComparing(comparing(group));
        }
        List<ObjectValue> listed = orders.list(
                        selection.fields("*,customer{*,region{*}}").limit(1000))
                .documents();
        Options options = selection
                .values(joined(values))
                .zone(zone)
                .sort((descending ? "-" : "") + sorted.name())
                .limit(limit);

        assertThat(orders.aggregate(by.isEmpty() ? options : options.by(joined(by)))
                        .documents())
                .as(
                        "by %s, values %s, filter %s, q %s, zone %s, sort %s",
                        by, values, filter, selection.searches(), zone, options.sort())
                .isEqualTo(new PlainAggregate(listed, ZoneId.of(zone))
                        .rows(by, values).stream().sorted(order).limit(limit).toList());
    }

    private void compareCounts(String resource, Caller caller) {
        for (String filter : List.of("{}", "{cents: {$gt: 2}}", "{customer.age: {$lt: 3}}")) {
            for (String relation : List.of("orders", "notes")) {
                String quoted = Value.of(filter).toString();
                String fields = "n:%s(count:true,filter:%s),all:%s(limit:1000,filter:%s){id}"
                        .formatted(relation, quoted, relation, quoted);
                assertThat(api.resource(resource)
                                .as(caller)
                                .list(Options.options().fields(fields))
                                .documents())
                        .as("%s of %s", fields, resource)
                        .anySatisfy(item -> assertThat(item.get("n").asLong()).isPositive())
                        .allSatisfy(item -> assertThat(item.get("n").asLong())
                                .isEqualTo(item.get("all").asList().size()));
            }
        }
    }

    private static Comparator<ObjectValue> comparing(Entry entry) {
        return Comparator.comparing(row -> row.get(entry.name()), entry::compare);
    }

    private static String joined(List<Entry> entries) {
        return entries.stream().map(Entry::toString).collect(Collectors.joining(","));
    }

    private Entry group(int index) {
        String name = "g" + index;
        return switch (random.nextInt(index == 0 ? 5 : 4)) {
            case 0 -> new Entry(name, "", pick(NUMBERS));
            case 1 -> new Entry(name, "", pick(OTHERS));
            case 2 ->
                new Entry(
                        name,
                        pick(List.of("year", "month", "week", "day", "hour")),
                        pick(List.of("placed", "customer.joined")));
            case 3 -> new Entry(name, pick(List.of("year", "month", "week", "day")), "due");
            default -> new Entry(name, "", pick(ARRAYS));
        };
    }

    private Entry value(int index) {
        String name = "v" + index;
        return switch (random.nextInt(5)) {
            case 0 -> new Entry(name, "", "count");
            case 1, 2 -> new Entry(name, pick(List.of("sum", "avg")), pick(NUMBERS));
            default -> new Entry(name, pick(List.of("distinct", "min", "max")), pick(Lists.concat(NUMBERS, OTHERS)));
        };
    }

    private void fill() {
        List<String> people = List.of("ann", "bob", "cy", "cy");
        create(
                "regions",
                6,
                id -> sparse("closedTo", pick(people), "name", pick(NAMES)).with("id", id));
        create(
                "customers",
                14,
                id -> sparse(
                                "closedTo",
                                pick(people),
                                "region",
                                random.nextInt(6),
                                "age",
                                random.nextInt(5),
                                "joined",
                                time(),
                                "price",
                                pick(PRICES),
                                "tags",
                                some(() -> pick(List.of("x", "y", "z"))))
                        .with("id", "c" + id));
        create(
                "customers.notes",
                60,
                id -> sparse("closedTo", pick(people), "region", random.nextInt(6), "cents", random.nextInt(6))
                        .with("id", id)
                        .with("customer", "c" + random.nextInt(14)));
        create(
                "orders",
                120,
                id -> sparse(
                                "until", Instant.parse(id % 9 == 8 ? "2020-01-01T00:00:00Z" : "2999-01-01T00:00:00Z"),
                                "customer", "c" + random.nextInt(14),
                                "via", some(() -> random.nextInt(6)),
                                "paid", random.nextBoolean(),
                                "status", pick(List.of(Value.of("new"), Value.of("New"), Value.of(""), NullValue.NULL)),
                                "brand", pick(NAMES),
                                "title", pick(List.of("Green tea", "Grey chair", "Red pen")),
                                "placed", time(),
                                "due", time().toString().substring(0, 10),
                                "cents", random.nextInt(8) - 2,
                                "weight", random.nextInt(30) / 10.0,
                                "price", pick(PRICES),
                                "tags", some(() -> pick(List.of("x", "y", "z"))),
                                "parts", some(() -> sparse("size", random.nextInt(3))))
                        .with("id", id)
                        .with("owner", pick(people.subList(0, 3))));
        api.resource("regions").as(Caller.SYSTEM).delete(0, Options.options());
        api.resource("customers").as(Caller.SYSTEM).delete("c0", Options.options());
        for (int id = 0; id < 8; id++) {
            api.resource("orders").as(Caller.SYSTEM).delete(id, Options.options());
        }
    }

    private void create(String resource, int count, IntFunction<ObjectValue> item) {
        api.resource(resource)
                .as(Caller.SYSTEM)
                .createAll(IntStream.range(0, count).mapToObj(item).toList(), Options.options());
    }

    /** Returns an object that lacks some of these members. */
    private ObjectValue sparse(String key, Object value, Object... more) {
        return ObjectValue.of(key, value, more).map((name, member) -> random.nextInt(6) == 0 ? null : member);
    }

    private <T> List<T> some(Supplier<T> element) {
        return Stream.generate(element).limit(random.nextInt(4)).toList();
    }

    /** Returns a time near the turn of a year, or near a change of the clocks. */
    private Instant time() {
        return Instant.parse(pick(List.of("2020-12-31T20:00:00Z", "2024-10-26T22:00:00Z", "2024-03-31T00:00:00Z")))
                .plusSeconds(1_800L * random.nextInt(16));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}

package dev.lamina.app.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Options;
import dev.lamina.middleware.Hooks;
import dev.lamina.model.Query;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class AggregatesTest extends OnEachStore {
    static final String SHOP = Tokens.AUTH + """
        resources:
          customers:
            access: [{who: authenticated, modes: [create, list]}, {who: authenticated, where: '{country: {$ne: "secret"}}'}]
            fields:
              id: string
              country: {type: string, filterable: true}
              age: {type: integer, sortable: true}
          orders:
            aggregates: true
            softDelete: true
            expires: until
            access: [{who: authenticated, where: "{owner: $auth.sub}", set: {owner: $auth.sub}}]
            fields:
              id: string
              owner: {type: string, readOnly: true}
              customer: {type: reference, to: customers, inverse: orders, filterable: true}
              status: {type: string, filterable: true}
              placed: {type: time, filterable: true}
              due: {type: string, format: date, filterable: true}
              until: time
              cents: {type: integer, filterable: true}
              weight: {type: number, sortable: true}
              tags: {type: array, items: string, filterable: true}
              margin: {type: integer, filterable: true, readRoles: [admin]}
            resources:
              lines:
                parent: order
                aggregates: true
                access: [{who: authenticated}]
                fields:
                  id: id
                  order: {type: reference, to: orders, onDelete: cascade}
                  quantity: {type: integer, filterable: true}
        """;
    private static final String ORDERS = "/orders/_aggregate";

    @Override
    public boolean records() {
        return false;
    }

    private Client shop(String settings, Middleware... middleware) {
        Definition definition = load(settings + SHOP);
        Api.Builder builder = definition.builder();
        for (Middleware each : middleware) {
            builder = builder.use(each);
        }
        serve(builder, definition::server);
        Client ann = http.with(Tokens.as("ann"));
        ann.post(
                        "/customers",
                        "[{'id':'x','country':'DE','age':30},{'id':'y','country':'DE','age':50},{'id':'z','country':'FR'}]")
                .is(201);
        ann.post("/orders", """
            [{'id':'a','customer':'x','status':'paid','placed':'2024-01-31T23:30:00Z','due':'2024-12-30','cents':100,'weight':0.1,'tags':['x','y','x']},
             {'id':'b','customer':'y','status':'paid','placed':'2024-02-10T12:00:00Z','cents':250,'weight':0.2,'tags':['y']},
             {'id':'c','customer':'z','cents':7},
             {'id':'deleted','cents':1000},
             {'id':'expired','cents':1000,'until':'2020-01-01T00:00:00Z'}]""").is(201);
        ann.delete("/orders/deleted").is(204);
        http.post("/orders", "{'id':'d','status':'paid','cents':9000}", Tokens.as("bob"))
                .is(201);
        return ann;
    }

    @Test
    void itCoversTheItemsThatTheCallerMayListInTheOrderAskedFor() {
        Client ann = shop("");

        ann.get(ORDERS).gives("[{'count':3}]");
        ann.get(ORDERS, "by=status", "values=count,revenue:sum(cents)")
                .gives("[{'status':null,'count':1,'revenue':7},{'status':'paid','count':2,'revenue':350}]");
        ann.get(
                        ORDERS,
                        "values=sum(weight),avg(cents),d:distinct(status),min(placed),max(status)",
                        "filter={cents:{$gt:7}}")
                .gives(
                        "[{'sum(weight)':0.3,'avg(cents)':175,'d':1,'min(placed)':'2024-01-31T23:30:00.000Z','max(status)':'paid'}]");
        ann.get(ORDERS, "by=tags", "sort=-count")
                .gives("[{'tags':'y','count':2},{'tags':null,'count':1},{'tags':'x','count':1}]");
        ann.get(ORDERS, "by=tags", "sort=-tags", "limit=1", "filter={status:'paid'}")
                .gives("[{'tags':'y','count':2}]");
        http.with(Tokens.as("nobody"))
                .get(ORDERS, "values=count,s:sum(cents),a:avg(cents),m:max(cents),d:distinct(cents)")
                .gives("[{'count':0,'s':0,'a':null,'m':null,'d':0}]");
        http.with(Tokens.as("nobody")).get(ORDERS, "by=status").gives("[]");
        http.get(ORDERS).is(401);
        ann.get(ORDERS, "values=max(margin)").issue("values", "cannot be aggregated");
        http.with(Tokens.as("ann", "admin")).get(ORDERS, "values=m:max(margin)").gives("[{'m':null}]");
    }

    @Test
    void timesGroupByTheCalendarOfAZoneAndDatesHaveNone() {
        Client ann = shop("");

        ann.get(ORDERS, "by=m:month(placed)")
                .gives("[{'m':null,'count':1},{'m':'2024-01','count':1},{'m':'2024-02','count':1}]");
        ann.get(ORDERS, "by=m:month(placed)", "zone=Europe/Berlin", "filter={status:'paid'}")
                .gives("[{'m':'2024-02','count':2}]");
        ann.get(ORDERS, "by=y:year(due),w:week(due),d:day(due),h:hour(placed)", "zone=-05:30", "filter={cents:100}")
                .gives("[{'y':'2024','w':'2025-W01','d':'2024-12-30','h':'2024-01-31T18','count':1}]");
    }

    @Test
    void aReferencedItemThatTheCallerMayNotReadCountsAsNull() {
        Client ann = shop("");
        api.resource("customers")
                .as(Caller.SYSTEM)
                .put("z", ObjectValue.of("country", "secret", "age", 99), Options.options());

        ann.get(ORDERS, "by=customer.country", "values=sum(cents),age:avg(customer.age),n:distinct(customer)")
                .gives(
                        "[{'customer.country':null,'sum(cents)':7,'age':null,'n':1},{'customer.country':'DE','sum(cents)':350,'age':40,'n':2}]");
        ann.get(ORDERS, "filter={customer.country: 'DE'}").gives("[{'count':2}]");
    }

    @Test
    void aDatabaseGroupsTheItemsItselfEvenWhereItCannotJoin() {
        Client ann = shop("");
        Supplier<Long> finds = () -> api.usage().calls().stream()
                .filter(each ->
                        each.resource().equals("orders") && each.operation().equals("find"))
                .mapToLong(each -> each.count())
                .sum();
        long before = finds.get();

        ann.get(ORDERS, "by=customer.country,month(placed),tags", "values=count,avg(cents),max(customer.age)")
                .is(200);

        assertThat(finds.get() - before).isEqualTo(store == Store.MEMORY ? 1 : 0);
    }

    @Test
    void aSubResourceCoversTheChildrenOfReadableParents() {
        Client ann = shop("");
        ann.post("/orders/a/lines", "[{'quantity':1},{'quantity':5}]").is(201);
        ann.post("/orders/b/lines", "{'quantity':20}").is(201);
        http.post("/orders/d/lines", "{'quantity':300}", Tokens.as("bob")).is(201);

        ann.get("/orders/a/lines/_aggregate", "values=n:sum(quantity)").gives("[{'n':6}]");
        ann.get("/orders/d/lines/_aggregate").is(404);
        ann.get("/orders/deleted/lines/_aggregate").is(404);
        assertThat(api.resource("orders.lines")
                        .as(Caller.of("ann"))
                        .aggregate(Options.options().values("n:sum(quantity)"))
                        .documents())
                .containsExactly(ObjectValue.of("n", 26));
    }

    @Test
    void itDoesNotGoAroundMiddlewareThatGuardsOnlyFind() {
        Middleware hidesB = next -> new ForwardingStorer(next) {
            @Override
            public void find(Context context, Query query, Consumer<Item> consumer) {
                super.find(context, query, item -> {
                    if (context.mode() != Mode.LIST || !item.id().equals(Value.of("b"))) {
                        consumer.accept(item);
                    }
                });
            }
        };
        Client ann = shop(
                "",
                hidesB,
                Hooks.afterFind((context, item) -> item.has("country") ? item.with("country", "masked") : item));

        ann.get(ORDERS, "values=n:sum(cents)").gives("[{'n':107}]");
        ann.get(ORDERS, "by=c:customer.country").gives("[{'c':'masked','count':2}]");
    }

    @Test
    void anIntegerSumPast64BitsIsExactText() {
        Client ann = shop("");
        ann.post(
                        "/orders",
                        "[{'id':'e','status':'big','cents':9223372036854775807},{'id':'f','status':'big','cents':9223372036854775807}]")
                .is(201);

        ann.get(ORDERS, "by=status", "values=n:sum(cents)", "sort=-n")
                .gives("[{'status':'big','n':'18446744073709551614'},{'status':'paid','n':350},{'status':null,'n':7}]");
    }

    @Test
    void tooManyGroupsAreRefusedWhateverTheLimit() {
        Client ann = shop("server: {limits: {groups: 2}}\n");

        ann.get(ORDERS, "by=cents", "limit=1").issue("by", "over the limit of 2 (limits.groups)");
        ann.get(ORDERS, "by=customer.age").issue("by", "limits.groups");
        ann.get(ORDERS, "by=c:customer.country").gives("[{'c':'DE','count':2},{'c':'FR','count':1}]");
    }
}

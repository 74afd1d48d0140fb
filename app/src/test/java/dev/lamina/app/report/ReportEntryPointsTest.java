package dev.lamina.app.report;

import static dev.lamina.call.Options.options;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.client.LaminaClient;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.records.Binding;
import dev.lamina.records.Field;
import dev.lamina.records.TypedResource;
import dev.lamina.resource.Resource;
import dev.lamina.schema.CustomType;
import dev.lamina.schema.Types;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import io.swagger.v3.parser.OpenAPIV3Parser;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Checks aggregates, counts and search in GraphQL, OpenAPI, the Java API and the client. */
class ReportEntryPointsTest extends Served {
    private static final String SHOP = """
        server: {fieldFilters: true}
        resources:
          orders:
            aggregates: true
            fields:
              id: serial
              status: {type: string, ignoreCase: true, filterable: true}
              price: {type: decimal, filterable: true}
              zone: {type: string, filterable: true}
              title: {type: string, searchable: true}
            resources:
              lines:
                parent: order
                aggregates: true
                fields:
                  id: integer
                  order: {type: reference, to: orders}
                  quantity: {type: integer, filterable: true}
                  text: {type: string, searchable: true}
              notes:
                parent: order
                total: denied
                fields: {id: integer, order: {type: reference, to: orders}}
        """;

    record Order(
            @Field(preset = Field.Preset.SERIAL) long id,
            @Field(ignoreCase = true, filterable = true) String status,
            @Field(searchable = true) String title,
            @Field(filterable = true, minimum = 0.05) BigDecimal price) {}

    record Revenue(String status, long count, BigDecimal total) {}

    private Response ask(String query) {
        return http.sendBytes(
                "POST",
                "/graphql",
                ObjectValue.of("query", query.replace('\'', '"')).toString().getBytes(UTF_8));
    }

    @Test
    void graphQlAggregatesCountsAndSearches() {
        serve(SHOP);
        ask("mutation {a: createOrders(input: {status: 'Paid', price: '0.10', title: 'Green tea'}) {id} b: createOrders(input: {status: 'paid', price: '9.2'}) {id}}")
                .gives("{'data':{'a':{'id':1},'b':{'id':2}}}");
        http.post("/orders/1/lines", "[{'id':1,'quantity':1,'text':'cups'},{'id':2,'quantity':5}]")
                .is(201);

        ask("{ordersAggregate(by: 'status', values: 'count,total:sum(price)', sort: '-count', limit: 5)}")
                .gives("{'data':{'ordersAggregate':[{'status':'Paid','count':2,'total':'9.30'}]}}");
        assertThat(ask("{ordersAggregate(zone: 'UTC')}").text())
                .contains("to select by the field with this name, use filter");
        ask("{ordersLinesAggregate(ordersId: 1, filter: '{quantity: 5}') ordersAggregate(q: 'tea') ordersTotal(q: 'tea')}")
                .gives(
                        "{'data':{'ordersLinesAggregate':[{'count':1}],'ordersAggregate':[{'count':1}],'ordersTotal':1}}");
        ask("{ordersList(q: 'tea') {linesCount big: linesCount(filter: '{quantity: 5}', q: '') lines(q: 'cup') {id}}}")
                .gives("{'data':{'ordersList':[{'linesCount':2,'big':1,'lines':[{'id':1}]}]}}");
        assertThat(ask("{ordersList {notesCount}}").text()).contains("FieldUndefined");
        assertThat(ask("{ordersNotesList(ordersId: 1, q: 'x') {id}}").text()).contains("UnknownArgument");
        assertThat(ask("{ordersAggregate(by: 'title')}").text()).contains("invalid_parameters", "cannot be aggregated");
    }

    @Test
    void aNewGraphQlFieldTakesNoNameFromADefinition() {
        serve("""
            resources:
              users: {aggregates: true, fields: {id: string, postsCount: string}}
              posts: {fields: {id: string, user: {type: reference, to: users, inverse: posts}}}
              usersAggregate: {fields: {id: string}}
            """);
        http.post("/users", "{'id':'a','postsCount':'own'}").is(201);
        http.post("/usersAggregate", "{'id':'b'}").is(201);

        ask("{users(id: 'a') {postsCount postsCount_2} usersAggregate(id: 'b') {id} usersAggregate_2}")
                .gives(
                        "{'data':{'users':{'postsCount':'own','postsCount_2':0},'usersAggregate':{'id':'b'},'usersAggregate_2':[{'count':1}]}}");
    }

    @Test
    void openApiDescribesThemWhereAResourceHasThem() {
        serve(SHOP);
        ObjectValue document = http.get("/openapi.json").body().asObject();
        ObjectValue paths = document.get("paths").asObject();
        Function<String, List<String>> parameters =
                path -> paths.get(path).asObject().get("get").asObject().get("parameters").asList().stream()
                        .map(Value::asObject)
                        .map(parameter -> parameter.has("name")
                                ? parameter
                                : at(
                                        document,
                                        parameter
                                                .get("$ref")
                                                .asString()
                                                .substring(2)
                                                .replace('/', '.')))
                        .map(parameter -> parameter.get("name").asString())
                        .toList();

        assertThat(parameters.apply("/orders/_aggregate"))
                .contains("by", "values", "zone", "q", "filter", "sort", "limit", "price")
                .doesNotContain("cursor", "fields")
                .doesNotHaveDuplicates();
        assertThat(parameters.apply("/orders")).contains("q", "zone");
        assertThat(parameters.apply("/orders/{ordersId}/notes")).doesNotContain("q");
        assertThat(paths.members())
                .containsKey("/orders/{ordersId}/lines/_aggregate")
                .doesNotContainKey("/orders/{ordersId}/notes/_aggregate");
        assertThat(at(document, "components.schemas.Orders.properties.id").members())
                .containsEntry("type", Value.of("integer"));
        assertThat(at(document, "components.schemas.OrdersInput.properties.id").members())
                .containsEntry("readOnly", Value.of(true));
        assertThat(at(document, "components.schemas.OrdersInput").has("required"))
                .isFalse();
        ObjectValue schema = http.get("/orders/_schema").body().asObject();
        assertThat(at(schema, "properties.status.x-lamina").members()).containsKey("ignoreCase");
        assertThat(at(schema, "properties.price.x-lamina").members()).containsKey("filterable");
        assertThat(new OpenAPIV3Parser().readContents(document.toString()).getMessages())
                .isEmpty();
    }

    private static ObjectValue at(ObjectValue document, String path) {
        return requireNonNull(FieldPath.of(path).find(document), path).asObject();
    }

    @Test
    void recordsWorkInProcessAndThroughTheClient() {
        serve(Api.builder().resource(Binding.of(Order.class).resource("orders").aggregates()));
        TypedResource<Order> remote =
                LaminaClient.at(http.base()).resource("orders").as(Order.class);
        remote.create(new Order(0, "paid", "Green tea", new BigDecimal("0.10")));
        remote.create(new Order(0, "Paid", "Green hills", new BigDecimal("9.2")));

        assertThatThrownBy(() -> remote.create(new Order(0, "new", "Air", new BigDecimal("0.049"))))
                .isInstanceOfSatisfying(
                        LaminaException.class,
                        refusal ->
                                assertThat(refusal.issues()).containsEntry("price", List.of("must be at least 0.05")));
        for (TypedResource<Order> orders :
                List.of(remote, Binding.of(Order.class).on(api.resource("orders")))) {
            assertThat(orders.aggregate(
                            Revenue.class,
                            options()
                                    .by("status")
                                    .values("count,total:sum(price)")
                                    .zone("+02:00")))
                    .containsExactly(new Revenue("Paid", 2, new BigDecimal("9.30")));
            assertThat(orders.stream(options().search("green").search("hill").limit(1)))
                    .map(order -> order.value().id())
                    .containsExactly(2L);
        }
    }

    @Test
    void aCustomTypeShowsItsGroupsExtremesAndSums() {
        CustomType money = new CustomType() {
            @Override
            public Kind kind() {
                return Kind.NUMBER;
            }

            @Override
            public Value validate(Value sent) {
                return Value.of(
                        new BigDecimal(sent.asString()).movePointRight(2).longValueExact());
            }

            @Override
            public ObjectValue describe() {
                return ObjectValue.of("type", "string");
            }

            @Override
            public Value serialize(Value cents) {
                return Value.of(BigDecimal.valueOf(cents.asLong(), 2).toString());
            }
        };
        serve(Api.builder()
                .resource(Resource.of(
                                "bills",
                                Types.object()
                                        .field("id", Types.id())
                                        .field("due", Types.custom(money).filterable()))
                        .aggregates()));
        http.post("/bills", "[{'due':'10.00'},{'due':'9.50'},{'due':'9.50'}]").is(201);

        http.get("/bills/_aggregate", "by=due", "values=all:sum(due),most:max(due)")
                .gives("[{'due':'9.50','all':'19.00','most':'9.50'},{'due':'10.00','all':'10.00','most':'10.00'}]");
        http.get("/bills/_aggregate", "values=avg(due)").issue("values", "a custom type has no average");
        http.post("/bills", "{'due':'92233720368547758.07'}").is(201);
        http.get("/bills/_aggregate", "values=sum(due)").issue("values", "past 64 bits");
    }
}

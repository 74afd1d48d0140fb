package dev.lamina.app.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Shop;
import dev.lamina.app.support.Tokens;
import dev.lamina.query.json.Json;
import dev.lamina.testkit.databases.TestMongo;
import dev.lamina.testkit.databases.TestPostgres;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExistingTablesTest extends OnExistingTables {

    private String postgres() {
        url = TestPostgres.newDatabase();
        TestPostgres.execute(url, Shop.POSTGRES);
        return introspect();
    }

    private String sqlite() throws SQLException {
        url = "sqlite:" + folder.resolve("shop.db");
        for (String statement : Shop.SQLITE) {
            sql(statement);
        }
        return introspect();
    }

    @Test
    void aSchemaIsServedAsIntrospectedAndAgreesWithPostgres() throws SQLException {
        String yaml = postgres();
        assertThat(yaml)
                .contains(
                        "# The column \"photo\" is left out: its type is bytea.",
                        "# \"sessions\" is left out",
                        "# The foreign key [\"order_id\",\"sku\"]");
        serve(yaml);
        String time = "to_char(%s, 'YYYY-MM-DD\"T\"HH24:MI:SS.MS\"Z\"')";
        Map<String, String> queries = Map.of(
                "countries", "SELECT code AS id, name FROM countries",
                "customers",
                        "SELECT customer_id AS id, name, email, country, born, "
                                + time.formatted("joined AT TIME ZONE 'UTC'") + " AS joined, vip, prefs FROM customers",
                "addresses", "SELECT id, customer_id, zip, ip FROM addresses",
                "categories", "SELECT * FROM categories",
                "products",
                        "SELECT sku AS id, category, price, list_price::numeric::text, exact::text, weight, tags, sizes, gross FROM products",
                "orders", "SELECT id, customer_id, state, " + time.formatted("placed") + " AS placed, wait FROM orders",
                "shipments", "SELECT * FROM shipments",
                "totals", "SELECT order_id AS id, total::text FROM totals");
        for (Map.Entry<String, String> query : queries.entrySet()) {
            assertThat(paged("/" + query.getKey(), "limit=7"))
                    .isEqualTo(sql("SELECT to_jsonb(q) FROM (" + query.getValue() + " ORDER BY 1) q").stream()
                            .map(Json::read)
                            .toList());
        }
        http.get("/order_lines/10,p~1~02", "fields=*,sku{price},order_id{customer_id{name}}")
                .gives("{'id':'10,p~1~02','order_id':{'customer_id':{'name':'c3'}},'sku':{'price':2.5},'qty':12}");
        http.get("/Odd_name_x/1").gives("{'id':1,'id_2':'i','a_b ${HOME}':'v','x':[1]}");
        http.post("/countries", "{'id':'FR','name':'France'}").is(405);
        assertThat(http.get("/customers").text()).doesNotContain("the-hash");
    }

    @Test
    void sortsAndFiltersAreThoseOfTheDatabase() throws SQLException {
        serve(postgres());
        Map<String, List<String>> sorts = Map.of(
                "customers customer_id",
                List.of("joined", "born", "name", "country", "vip"),
                "products sku",
                List.of("exact", "weight", "list_price"),
                "orders id",
                List.of("state", "wait"),
                "addresses id",
                List.of("id"));
        for (Map.Entry<String, List<String>> table : sorts.entrySet()) {
            String[] names = table.getKey().split(" ", -1);
            for (String column : table.getValue()) {
                assertThat(pagedIds("/" + names[0], column))
                        .as(column)
                        .isEqualTo(sql(
                                "SELECT %s FROM %s ORDER BY %s NULLS FIRST, 1".formatted(names[1], names[0], column)));
                assertThat(pagedIds("/" + names[0], "-" + column))
                        .as(column)
                        .isEqualTo(sql("SELECT %s FROM %s ORDER BY %s DESC NULLS LAST, 1"
                                .formatted(names[1], names[0], column)));
            }
        }
        assertThat(pagedIds("/order_lines", "id"))
                .isEqualTo(
                        sql(
                                "SELECT order_id || ',' || replace(sku, ',~', '~1~0') FROM order_lines ORDER BY order_id, sku"));
        assertThat(pagedIds("/readings", "-at"))
                .doesNotHaveDuplicates()
                .hasSize(9)
                .allSatisfy(id -> http.get(
                                "/readings/" + URLEncoder.encode(id, UTF_8).replace("+", "%20"))
                        .is(200));
        for (String line : """
                customers | {joined: '2023-12-31T22:00:00.001Z'}         | date_trunc('milliseconds', joined) = '2023-12-31 22:00:00.001Z'
                customers | {joined: {$gt: '2023-12-31T22:00:00.005Z'}}  | joined >= '2023-12-31 22:00:00.006Z'
                customers | {born: {$in: [null, '1990-01-02', '1990']}} | born IS NULL OR born = '1990-01-02'
                customers | {country: {$ne: 'DE'}, prefs.n: 1}           | country IS NULL AND prefs ->> 'n' = '1'
                customers | {country: {$in: ['DE ', 'XX']}}              | country IN ('DE ', 'XX')
                customers | {email: {$regex: '^c1.@'}, vip: false}       | email LIKE 'c1_@%'
                customers | {id: {$lt: 9000000000}}                      | true
                products  | {tags: 't1', price: {$gte: 5}}               | 't1' = ANY (tags) AND price >= 5
                products  | {exact: {$gt: '12345678901234567890.5'}}     | exact > 12345678901234567890.5
                products  | {list_price: {$lt: 20}, weight: 0.1}         | list_price::numeric < 20 AND weight = 0.1::real
                orders    | {state: {$in: ['paid', 'lost']}}             | state = 'paid'
                addresses | {id: 'no uuid'}                              | false
                """.lines().toList()) {
            String[] parts = line.split(" *\\| *", -1);
            http.get("/" + parts[0], "filter=" + parts[1], "total=1")
                    .is(200)
                    .has(
                            "X-Total",
                            sql("SELECT count(*) FROM " + parts[0] + " WHERE " + parts[2])
                                    .getFirst());
        }
        http.get("/orders", "filter={state: {$gt: 'lost'}}").issue("filter", "no value of its column");
        Stream.of("/addresses/x", "/order_lines/1", "/order_lines/x,y", "/customers/99999999999")
                .forEach(path -> http.get(path).is(404));
    }

    @Test
    void writesTakeTheDatabasesKeysAndDefaultsAndNameWhatItRefuses() throws SQLException {
        serve(writable(postgres()));
        http.post("/customers", "{'name':'New','password_hash':'h','prefs':{'a':[1]}}")
                .has("{'id':31,'vip':false,'email':null,'prefs':{'a':[1]}}")
                .has("Location", "/customers/31");
        http.post("/order_lines", "{'order_id':12,'sku':'p,~3','qty':1}").has("{'id':'12,p~1~03'}");
        http.put("/order_lines/12,p~1~04", "{'order_id':12,'sku':'p,~4','qty':1}")
                .is(201);
        http.post(
                        "/products",
                        "{'id':'n','price':0.1,'list_price':1234.5,'exact':'0.10000000000000000001','tags':['{,}',null],'sizes':[]}")
                .has(
                        "{'gross':0.2,'list_price':'1234.50','exact':'0.10000000000000000001','tags':['{,}',null],'sizes':[]}");
        http.post("/customers", "[{'name':'A'},{'name':'B','email':'C1@example.com'}]")
                .is(409)
                .has("{'issues':{'1.email':['already taken']}}");
        http.post("/countries", "{'id':'DE','name':'Other'}").is(409).has("{'issues':{'id':['already taken']}}");
        http.post("/countries", "{'name':'Other'}").issues("{'id':['required']}");
        http.patch("/products/n", "{'price':-1}").issues("{'price':['breaks a rule of the table']}");
        http.patch("/products/n", "{'price':0.001}").issues("{'price':['has more than 2 digits after the point']}");
        http.patch("/products/n", "{'exact':1234567890123456789}").issue("exact", "send it as a string");
        http.patch("/order_lines/12,p~1~03", "{'qty':40000}").issues("{'qty':['not an integer of 16 bits']}");
        http.patch("/order_lines/12,p~1~03", "{'order_id':11}").issue("order_id", "as in the id");
        http.patch("/orders/1", "{'wait':'soon'}").issues("{'wait':['does not fit its column']}");
        http.patch("/shipments/1", "{'order_id':99}").issues("{'order_id':['breaks a foreign key of the table']}");
        http.post("/categories", "{'id':9,'name':'x'}").issue("id", "read-only");
        http.patch("/totals/1", "{'total':1}").is(501);
        http.delete("/order_lines/1,p~1~01").fails(409, "referenced");
        http.delete("/customers/1").fails(409, "referenced");
        http.delete("/orders/2").is(204);
        http.delete("/order_lines?sort=-qty&limit=2").has("X-Total", "2");
        assertThat(sql("SELECT count(*) FROM customers UNION ALL SELECT count(*) FROM order_lines"))
                .containsExactly("31", "20");
        assertThat(http.post("/customers", "{'name':'Once'}", "Idempotency-Key: k")
                        .text())
                .isEqualTo(http.post("/customers", "{'name':'Once'}", "Idempotency-Key: k")
                        .is(201)
                        .text());
    }

    @Test
    void aTagNoticesOtherProgramsAndAWriteKeepsWhatItDoesNotChange() throws SQLException {
        serve(writable(postgres()));
        for (String change : List.of("joined = joined + interval '1 microsecond'", "password_hash = 'other'")) {
            String tag = http.get("/customers/1").tag();
            sql("UPDATE customers SET photo = 'p', " + change + " WHERE customer_id = 1");
            http.patch("/customers/1", "{'name':'X'}", "If-Match: " + tag).is(412);
            http.delete("/addresses/" + sql("SELECT id FROM addresses").getFirst(), "If-Match: " + tag)
                    .is(412);
        }
        List<String> before = sql("SELECT (joined, photo, password_hash)::text FROM customers WHERE customer_id = 1");
        String tag = http.get("/customers/1").tag();
        assertThat(Client.race(16, i -> http.patch("/customers/1", "{'name':'n" + i + "'}", "If-Match: " + tag)))
                .isEqualTo(Map.of(200, 1L, 412, 15L));
        http.put("/customers/1", http.get("/customers/1").text().replace("\"vip\":false", "\"vip\":true"))
                .has("{'vip':true}");
        assertThat(sql("SELECT (joined, photo, password_hash)::text FROM customers WHERE customer_id = 1"))
                .isEqualTo(before);
    }

    @Test
    void aRoleThatMayOnlyReadIsEnough() throws SQLException {
        String yaml = postgres();
        String schema = sql("SELECT current_schema()").getFirst();
        sql("CREATE ROLE %1$s; GRANT USAGE ON SCHEMA %1$s TO %1$s; GRANT SELECT ON ALL TABLES IN SCHEMA %1$s TO %1$s"
                .formatted(schema));
        String owner = url;
        url += "&options=-c%20role=" + schema;
        serve(writable(yaml));
        http.get("/customers/1", "fields=country{name}").gives("{'country':{'name':'Germany'}}");
        http.get("/_health").is(200);
        http.post("/countries", "{'id':'FR','name':'France'}").is(403);
        assertThat(api.sweep()).isZero();
        url = owner;
        assertThat(sql("SELECT tablename FROM pg_tables WHERE schemaname = current_schema() AND tablename LIKE '\\_%'"))
                .isEmpty();
        sql("DROP OWNED BY %1$s; DROP ROLE %1$s".formatted(schema));
    }

    @Test
    void sqliteIsServedAlike() throws SQLException {
        String yaml = sqlite();
        assertThat(sql("PRAGMA journal_mode")).containsExactly("delete");
        serve(writable(yaml));
        http.get("/customers", "sort=joined", "fields=id,joined,prefs,vip")
                .gives(
                        "[{'id':3,'joined':'2023-11-14T22:13:20.000Z','prefs':'no json','vip':false},{'id':2,'joined':'2024-01-01T09:30:00.000Z','prefs':null,'vip':false},{'id':1,'joined':'2024-01-01T10:00:00.000Z','prefs':{'n':1},'vip':false}]");
        http.get("/customers", "filter={name:'ann'}").ids("1 2");
        http.get("/customers", "filter={name:{$in:['ANN','Bob']}, vip:false}").ids("1 2 3");
        http.get("/customers", "filter={prefs.n:1}").ids("1");
        http.get("/totals").gives("[{'id':1,'total':3.5},{'id':2,'total':null}]");
        assertThat(pagedIds("/lines", "id")).containsExactly("1,2", "1,10", "2,1");
        assertThat(pagedIds("/orders", "-total")).containsExactly("2", "1", "3");
        assertThat(pagedIds("/log", "text")).containsExactly("1", "2", "3");
        http.post("/customers", "{'name':'Cy','vip':true,'joined':'2024-05-06T07:08:09+01:00','prefs':[true]}")
                .has("{'id':4,'vip':true,'prefs':[true]}");
        assertThat(sql("SELECT joined || vip || prefs FROM customers WHERE customer_id = 4"))
                .containsExactly("2024-05-06 06:08:091[true]");
        http.put("/customers/4", "{'name':'Cy'}").has("{'vip':false}");
        http.patch("/customers/4", "{'email':'a@example.com'}").is(409).has("{'issues':{'email':['already taken']}}");
        http.patch("/orders/1", "{'total':-1}").issues("{'total':['breaks a rule of the table']}");
        http.post("/log", "{}").has("{'id':4}");
        http.post("/totals", "{'id':9}").is(501);
        String tag = http.get("/orders/1").tag();
        sql("UPDATE orders SET total = 9 WHERE id = 1");
        http.delete("/orders/1", "If-Match: " + tag).is(412);
        http.delete("/orders/1").is(204);
        http.get("/lines").ids("2,1");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTableMayBeASubResourceUnderAnAccessRule(boolean onPostgres) throws SQLException {
        assertThat(onPostgres ? postgres() : sqlite()).contains("orders");
        serve(Tokens.AUTH + """
                resources:
                  people:
                    table: customers
                    access: [{who: authenticated, where: "{id: $auth.sub}"}]
                    fields: {id: {type: integer, column: customer_id}}
                    resources:
                      orders: {table: orders, parent: buyer, access: [{who: anyone}], fields: {id: {type: integer, readOnly: true, sortable: true}, buyer: {type: integer, column: customer_id}}}
                """);
        Client first = http.with(Tokens.as("1"));
        long id =
                first.post("/people/1/orders", "{}").body().asObject().get("id").asLong();
        first.get("/people", "fields=id,orders(sort:'-id',limit:1)")
                .gives("[{'id':1,'orders':[{'id':" + id + ",'buyer':1}]}]");
        first.get("/people/2/orders").is(404);
    }

    @Test
    void whatDoesNotFitIsSaidAtStart() {
        postgres();
        BiConsumer<String, String> refused = (resource, words) -> assertThatThrownBy(
                        () -> load("resources: {a: " + resource + "}").open(url))
                .hasMessageContaining(words);
        refused.accept("{table: order, fields: {id: integer}}", "did you mean \"orders\"");
        refused.accept("{table: orders, fields: {id: integer, stat: string}}", "did you mean \"state\"");
        refused.accept("{table: orders, fields: {id: integer, state: integer}}", "does not fit its column");
        refused.accept(
                "{table: orders, fields: {id: integer, state: {type: string, unique: true}}}",
                "does not keep state unique");
        refused.accept("{table: orders, history: true, fields: {id: integer}}", "cannot have softDelete");
        refused.accept("{table: orders, storage: 'memory:', fields: {id: integer}}", "takes PostgreSQL or SQLite");
        refused.accept(
                "{fields: {id: integer, n: {type: decimal, sortable: true, column: c}}}",
                "only a top-level field of a resource with \"table\" has a column");
    }

    @Test
    void aCollectionIsSurveyedFromItsDocuments() {
        url = TestMongo.newDatabase();
        try (MongoClient client = MongoClients.create(url)) {
            client.getDatabase(url.replaceFirst(".*/([^/?]+)(\\?.*)?$", "$1"))
                    .getCollection("my people")
                    .insertMany(Stream.of(
                                    "{name: 'Ann', age: 3, at: {$date: '2024-01-01T00:00:00Z'}, home: {zip: '1', doorPin: 'the-pin'}, tags: ['a'], mixed: 1, __v: 0}",
                                    "{name: null, age: 3.5, mixed: {apiKey: 'the-key'}, pets: [{kind: 'cat'}]}")
                            .map(Document::parse)
                            .toList());
        }
        String yaml = introspect();
        assertThat(yaml).contains("# The member \"__v\" is left out");
        serve(yaml);
        http.get("/my_people", "sort=-age", "filter={pets.kind:'cat'}", "fields=name,age")
                .gives("[{'name':null,'age':3.5}]");
        assertThat(http.get("/my_people").text())
                .contains("\"at\":\"2024-01-01T00:00:00.000Z\",\"home\":{\"zip\":\"1\"}")
                .doesNotContain("the-");
    }

    @Test
    void aPasswordIsNotPrinted() {
        postgres();
        url = url.replace("postgres@", "postgres:the-password@");
        assertThat(introspect()).doesNotContain("the-password").contains("postgres:${DATABASE_PASSWORD:-}@");
    }

    @Test
    void manyRowsGoInTogetherAndARefusalNamesItsOwn() throws SQLException {
        serve(writable(postgres()));
        Function<String, String> five = third -> Stream.of("1.5", "2", third, "4", "5")
                .map(price -> "{'id':'m" + price + "','price':" + price + ",'list_price':" + price
                        + ",'tags':['{,}',null],'weight':null}")
                .collect(Collectors.joining(",", "[", "]"));

        http.post("/products", five.apply("-3")).issue("2.price", "breaks a rule");
        assertThat(sql("SELECT sku FROM products WHERE sku LIKE 'm%'")).isEmpty();

        Response made = http.post("/products", five.apply("3")).is(201);
        assertThat(http.get("/products", "filter={id:{$regex:'^m'}}", "sort=id").body())
                .isEqualTo(made.body());
        assertThat(
                        sql(
                                "SELECT concat_ws(' ', gross, list_price::numeric, tags[1], weight) FROM products WHERE sku = 'm1.5'"))
                .containsExactly("3.00 1.50 {,}");
    }

    @Test
    void aWriteNeverRoundsWhatItDidNotMean() throws SQLException {
        serveNew("""
        CREATE TABLE rows (id int PRIMARY KEY, j jsonb, n int); INSERT INTO rows VALUES (1, '{"a": 12345678901234567890, "b": 1.10}');
        CREATE TABLE events (at timestamptz, n int, PRIMARY KEY (at, n))""");

        http.merge("/rows/1", "{'j':{'b':2}}").issue("j", "would round");
        http.merge("/rows/1", "{'n':2}").is(200);
        assertThat(sql("SELECT j ->> 'a' FROM rows")).containsExactly("12345678901234567890");
        http.merge("/rows/1", "{'j':{'a':null}}").has("{'j':{'b':1.1}}");
        http.put("/events/2024-01-01%2000:00:00.123456%2B00,1", "{'at':'2024-01-01T00:00:00.123Z','n':1}")
                .issue("id", "would be stored as");
        assertThat(sql("SELECT n FROM events")).isEmpty();
    }

    @Test
    void anImportKeepsGeneratedKeysAndMovesTheirSequence() throws IOException, SQLException {
        serveNew("""
        CREATE TABLE _lamina (name text PRIMARY KEY, value text NOT NULL);
        CREATE TABLE rows (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, n serial, secret text, name text, up text GENERATED ALWAYS AS (upper(name)) STORED);
        INSERT INTO rows (name) SELECT 'n' || i FROM generate_series(1, 6) i""");
        String exported = onRows(0, "export", "--format", "csv").out();
        sql("TRUNCATE rows RESTART IDENTITY");

        onRows(
                0,
                "import",
                Files.writeString(folder.resolve("rows.csv"), exported).toString());

        assertThat(onRows(0, "export", "--format", "csv").out()).isEqualTo(exported);
        http.post("/rows", "{'n':100}").has("{'id':7}");
        assertThat(sql("INSERT INTO rows (name) VALUES ('x') RETURNING id || ' ' || n"))
                .containsExactly("8 7");
    }

    @Test
    void theRefusalOfADomainOrThroughAViewNamesItsField() {
        serveNew("""
        CREATE DOMAIN mail AS text CHECK (VALUE LIKE '%@%');
        CREATE TABLE rows (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, mail mail); CREATE VIEW shown AS SELECT * FROM rows""");

        http.post("/rows", "{'mail':'x'}").issue("mail", "breaks a rule");
        http.post("/shown", "{'id':9,'mail':'a@b'}").issue("id", "does not fit");
    }

    @Test
    void aConflictNeverDeletesTheOtherRow() throws SQLException {
        url = "sqlite:" + folder.resolve("a.db");
        sql("CREATE TABLE rows (id INTEGER PRIMARY KEY, u TEXT UNIQUE ON CONFLICT REPLACE)");
        sql("INSERT INTO rows VALUES (1, 'a'), (2, 'b')");
        serve(writable(introspect()));

        http.post("/rows", "{'u':'a'}").is(409);
        http.merge("/rows/2", "{'u':'a'}").is(409);
        assertThat(sql("SELECT u FROM rows ORDER BY id")).containsExactly("a", "b");
    }
}

package dev.lamina.app.report;

import static dev.lamina.call.Options.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class AggregateRouteTest extends Served {
    private static final String SHOP = Tokens.AUTH + """
        server: {fieldFilters: true}
        resources:
          people:
            access: [{who: anyone, modes: create}, {who: authenticated}]
            fields: {id: string, name: {type: string, filterable: true}}
          drafts:
            aggregates: true
            modes: [create]
            access: [{who: anyone}]
            fields: {id: string}
          things:
            aggregates: true
            cacheControl: public, max-age=60
            access: [{who: anyone}]
            fields:
              id: string
              kind: {type: string, filterable: true}
              zone: {type: string, filterable: true}
              cents: {type: integer, filterable: true}
              owner: {type: reference, to: people}
        """;
    private static final String BY_KIND = Client.url("/things/_aggregate", "by=kind", "values=total:sum(cents),count");

    @Override
    public boolean records() {
        return false;
    }

    private void shop() {
        serve(SHOP);
        http.post("/things", "[{'id':'a','kind':'=pen','zone':'UTC','cents':5},{'id':'b','kind':'ink','cents':7}]")
                .is(201);
    }

    @Test
    void theTagChangesOnlyWithTheRows() {
        shop();
        String tag = http.get(BY_KIND).tag();

        http.patch("/things/a", "{'zone':'north'}").is(200);
        http.send("GET", BY_KIND, "", "If-None-Match: " + tag).is(304).has("ETag", tag);
        http.patch("/things/a", "{'cents':6}").is(200);
        http.send("GET", BY_KIND, "", "If-None-Match: " + tag).is(200);
        http.send("GET", BY_KIND, "", "If-Match: " + tag).is(412);
    }

    @Test
    void anAggregateThatFollowsAReferenceIsPrivate() {
        shop();

        http.get(BY_KIND).has("Cache-Control", "public, max-age=60");
        for (String parameter :
                List.of("by=owner.name", "values=max(owner.name)", "filter={owner.name: 'x'}", "owner.name=x")) {
            http.get("/things/_aggregate", parameter).is(200).has("Cache-Control", "private, max-age=60");
        }
    }

    @Test
    void csvHasTheColumnsOfTheRowEvenWithoutRows() {
        shop();
        Client csv = http.with("Accept: text/csv");

        assertThat(csv.get(BY_KIND).text()).isEqualTo("kind,total,count\r\n'=pen,5,1\r\nink,7,1\r\n");
        assertThat(csv.get(BY_KIND + "&limit=0").text()).isEqualTo("kind,total,count\r\n");
        assertThat(http.with("Accept: application/xml")
                        .get("/things/_aggregate", "values=sum(cents)")
                        .is(200)
                        .text())
                .contains(">12<");
    }

    @Test
    void aFieldParameterFiltersUnlessTheAggregateHasOneOfThatName() {
        shop();

        http.get("/things/_aggregate", "kind=ink").gives("[{'count':1}]");
        http.get("/things/_aggregate", "zone=UTC").issue("zone", "to select by the field with this name, use filter");
        http.get("/things", "zone=UTC").ids("a");
    }

    @Test
    void theRouteHidesNoIdOfAResourceWithoutAggregates() {
        shop();

        http.post("/people", "{'id':'_aggregate'}").has("Location", "/people/_aggregate");
        http.with(Tokens.as("ann")).get("/people/_aggregate").gives("{'id':'_aggregate'}");
        http.post("/things", "{'id':'_aggregate'}").has("Location", "/things/%5Faggregate");
        http.get("/things/%5Faggregate").gives("{'id':'_aggregate'}");
        assertThatThrownBy(() -> api.resource("people").aggregate(options())).hasMessageContaining("aggregates: true");
    }

    @Test
    void itOnlyReadsAndNeedsTheListMode() {
        shop();

        http.delete("/things/_aggregate").is(405).has("Allow", "GET, HEAD, OPTIONS");
        http.get("/drafts/_aggregate").is(405);
    }

    @Test
    void aBatchSeesItsOwnWritesAndMetricsHaveTheRoute() throws IOException {
        shop();
        Response batch = http.post(
                "/_batch",
                "[{'method':'POST','path':'/things','body':{'id':'c'}},{'method':'GET','path':'/things/_aggregate'}]");

        assertThat(batch.is(200).body().asList().getLast().asObject().get("body"))
                .isEqualTo(Response.json("[{'count':3}]"));
        assertThat(metricsAfter("/things/_aggregate")).contains("route=\"/things/_aggregate\"");
    }

    /** Requests on one connection are counted in order. */
    private String metricsAfter(String path) throws IOException {
        return http.raw("GET " + path + " HTTP/1.1\nHost: x\n\nGET /_metrics HTTP/1.1\nHost: x\n"
                + Tokens.as("ann", "admin") + "\nConnection: close\n\n");
    }
}

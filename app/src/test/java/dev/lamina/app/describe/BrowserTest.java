package dev.lamina.app.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Browser;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(
        named = "lamina.browser",
        matches = "true",
        disabledReason = "needs Chromium; run with -Pbrowser")
class BrowserTest extends Served {
    private static final String MARKUP = "<img src=x onerror=document.write(1)><b>bold</b>";
    private static Browser browser;

    @BeforeAll
    static void startBrowser() {
        browser = new Browser();
    }

    @AfterAll
    static void stopBrowser() {
        browser.close();
    }

    @AfterEach
    void nothingWentWrongInThePage() {
        assertThat(browser.complaints()).isEmpty();
    }

    private void serveExample(String name) throws IOException {
        serve(Files.readString(Path.of("../examples", name)));
    }

    @Test
    void anItemIsCreatedFilteredEditedAndDeleted() throws IOException {
        serveExample("blog.yaml");
        List<String> authors = Stream.of("Platform team", "Data team", "Support")
                .map(name -> http.post("/users", "{'name':'" + name + "'}").field("id"))
                .toList();
        List<String> topics = List.of(
                "cursors", "indexes", "access rules", "soft delete", "embedding", "idempotency keys", "batches");
        for (int i = 0; i < 28; i++) {
            String title = List.of("Getting started with ", "Notes on ", "How we test ", "The cost of ")
                            .get(i % 4)
                    + topics.get(i % 7);
            http.post(
                            "/posts",
                            "{'author':'%s','title':'%s','body':'b','published':%s,'tags':['%s'%s]}"
                                    .formatted(
                                            authors.get(i % 3),
                                            title,
                                            i % 5 != 2,
                                            List.of("guide", "design", "testing", "speed")
                                                    .get(i % 4),
                                            i % 3 == 0 ? ",'sql'" : ""))
                    .is(201);
        }
        browser.open(http.base() + "/_ui")
                .press("posts")
                .shows(".count", "1–25 of 28")
                .press("Next")
                .counts("tbody tr", 3)
                .press("title")
                .shows("tbody tr", "Getting started with access rules")
                .press("title")
                .shows("tbody tr", "The cost of soft delete")
                .choose("[aria-label=Field]", "published")
                .press("Filter")
                .shows(".count", "of 22")
                .shoot("list")
                .click(".chip button")
                .shows(".count", "of 28");

        browser.press("New item")
                .fill("author", "nobody")
                .choose("[data-name=published]", "true")
                .press("+ Add")
                .fill("tags", "t".repeat(31))
                .press("Create")
                .shows("[data-name=title] .issue", "required")
                .shows("[data-name=author] .issue", "not found in users")
                .shows("[data-path='tags.0'] .issue", "is longer than 30")
                .shoot("issues")
                .fill("author", authors.getFirst())
                .fill("title", MARKUP)
                .fill("body", "Text")
                .fill("tags", "<i>")
                .press("Create")
                .shows("h1", MARKUP);

        browser.press("Back")
                .shows(".count", "of 29")
                .type("[aria-label=Value]", "WRITE(1)")
                .press("Filter")
                .counts("tbody tr", 1)
                .shows("tbody", MARKUP)
                .counts("main :is(img, b, i)", 0)
                .press("Platform team")
                .shows("h1", "Platform team");

        String post = "/posts/"
                + http.get("/posts", "filter={tags:'<i>'}")
                        .body()
                        .asList()
                        .getFirst()
                        .asObject()
                        .get("id")
                        .asString();
        browser.open(http.base() + "/_ui#" + post)
                .shows("h1", MARKUP)
                .fill("title", "Mine")
                .press("Save")
                .shows("h1", "Mine")
                .fill("title", "Mine again");
        http.patch(post, "{'body':'Theirs'}").is(200);
        browser.press("Save")
                .shows(".conflict", "Someone else changed this item")
                .shows(".conflict", "body Theirs")
                .shoot("conflict");
        http.get(post).has("{'title':'Mine'}");
        browser.press("Save my changes over theirs").shows("h1", "Mine again");
        http.get(post).has("{'title':'Mine again','body':'Theirs','tags':['<i>']}");

        browser.press("comments →")
                .press("New item")
                .fill("text", "First")
                .press("Create")
                .shows("#toasts", "Created")
                .press("Back")
                .shows("tbody", "First");
        browser.open(http.base() + "/_ui#" + post)
                .shows("h1", "Mine again")
                .press("Delete")
                .shows("dialog", "Mine again")
                .press("Delete")
                .shows(".count", "of 28");
        http.get(post).is(404);
    }

    @Test
    void aReferenceIsShownAndPickedByItsTargetsNameAndATargetListsItsReferrers() throws IOException {
        serve("""
        resources:
          staff:
            fields: {id: integer, FirstName: {type: string, filterable: true}, last_name: {type: string, filterable: true}}
          tickets:
            fields:
              id: integer
              Title: string
              owner: {type: reference, to: staff, inverse: tickets}
              watchers: {type: array, items: {type: reference, to: staff}}
        """);
        http.post(
                        "/staff",
                        IntStream.range(0, 150)
                                .mapToObj(i -> "{'id':%d,'FirstName':'Agent','last_name':'No. %d (%s)'}"
                                        .formatted(i, i, i == 140 ? "late" : "early"))
                                .toList()
                                .toString())
                .is(201);
        http.post(
                        "/tickets",
                        IntStream.range(0, 12)
                                .mapToObj(i -> "{'id':%d,'Title':'%s','owner':1,'watchers':[2]}"
                                        .formatted(i, i == 11 ? MARKUP : "Ticket " + i))
                                .toList()
                                .toString())
                .is(201);

        browser.open(http.base() + "/_ui#/tickets")
                .shows("tbody tr", "Agent No. 1 (early)")
                .shows("tbody .tag", "Agent No. 2 (early)")
                .press("Agent No. 1 (early)")
                .shows(".related .count", "10 of 12")
                .press("More")
                .counts(".related li", 12)
                .shows(".related ul", MARKUP)
                .shoot("related")
                .press("Ticket 3")
                .shows("[data-name=owner] .chosen", "Agent No. 1 (early)")
                .fill("owner", "agent (LATE")
                .counts("[data-name=owner] option", 1)
                .counts("[data-name=owner] option[value='140']", 1)
                .fill("owner", "140")
                .shows("[data-name=owner] .chosen", "Agent No. 140 (late)")
                .press("Save")
                .shows("#toasts", "Saved");

        http.get("/tickets/3").has("{'owner':140}");
    }

    @Test
    void aSummaryFollowsTheSearchAndTheFilterOfTheList() throws IOException {
        serve("""
        resources:
          orders:
            aggregates: true
            fields:
              id: serial
              title: {type: string, searchable: true}
              status: {type: string, filterable: true}
              placed: {type: time, filterable: true}
              price: {type: decimal, filterable: true}
        """);
        List<String> statuses = List.of("paid", "paid", "shipped", MARKUP);
        http.post(
                        "/orders",
                        IntStream.range(0, 40)
                                .mapToObj(i ->
                                        "{'title':'%s','status':'%s','placed':'2024-%02d-15T12:00:00Z','price':'%d.10'}"
                                                .formatted(
                                                        i % 2 == 0 ? "Crème brûlée" : "Green tea",
                                                        statuses.get(i % 4),
                                                        1 + i * i % 11,
                                                        10 * i))
                                .toList()
                                .toString())
                .is(201);
        browser.open(http.base() + "/_ui#/orders")
                .type("#search", "CREME\n")
                .shows(".count", "of 20")
                .counts("#search:focus", 1)
                .shoot("search")
                .press("Summary")
                .shows(".numbers", "2024-01 2")
                .counts(".chart rect", 6)
                .choose("#summary-sum", "price")
                .shows(".numbers", "Sum of price")
                .choose("#summary-period", "week")
                .shows(".numbers", "2024-W03 220.20")
                .shoot("summary-over-time")
                .choose("#summary-by", "status")
                .shows(".numbers tbody", "shipped 2,001.00\npaid 1,801.00")
                .counts("#summary-by:focus", 1)
                .type("#search", "\n")
                .shows(".numbers", MARKUP)
                .counts("main :is(img, b)", 0)
                .shoot("summary")
                .choose("[aria-label=Field]", "price")
                .choose("[aria-label=Operator]", "$lt")
                .type("[aria-label=Value]", "20")
                .press("Filter")
                .shows(".numbers tbody", "paid 10.20")
                .counts(".chart rect", 1)
                .press("List")
                .shows(".count", "of 2");
    }

    @Test
    void anEditLeavesAllElseExactlyAsItWas() {
        serveThings("""
                big: integer
                box: {fields: {n: integer, text: string, empty: string, none: {type: string, nullable: true}, at: time, pin: {type: string, hidden: true}, any: any, gone: string}}
                """);
        String box =
                "'text':'a\\r\\nb','empty':'','none':null,'at':'2024-01-01T00:00:00.123Z','pin':'p','any':{'n':9007199254740993}";
        http.post("/things", "{'id':'a/b ?#%','box':{'n':1,'gone':'g'," + box + "}}")
                .is(201);
        browser.open(http.base() + "/_ui/")
                .click("tbody a")
                .fill("big", "9223372036854775807")
                .fill("n", "2")
                .fill("gone", "")
                .press("Save")
                .shows("#toasts", "Saved");
        assertThat(stored("things", "a/b ?#%").plain())
                .isEqualTo(Response.json("{'id':'a/b ?#%','big':9223372036854775807,'box':{'n':2," + box + "}}"));
        browser.press("Back").shows("tbody", "9223372036854775807");
    }

    @Test
    void aLoginShowsWhatIsTheCallersOwn() throws IOException {
        serveExample("notes.yaml");
        http.post("/users", "{'id':'ann','password':'a long one'}").is(201);
        http.with(Tokens.as("ann"))
                .post("/notes", "{'id':'n','text':'Private'}")
                .is(201);
        browser.open(http.base() + "/_ui")
                .shows("main", "Log in to see this")
                .press("notes")
                .shows("main", "no items")
                .press("Log in")
                .type("dialog [name=id]", "ann")
                .type("dialog [name=password]", "wrong")
                .press("Log in")
                .shows("dialog", "password is wrong")
                .shoot("login")
                .type("dialog [name=password]", "a long one")
                .press("Log in")
                .shows("tbody", "Private")
                .press("Log out")
                .shows("main", "no items");
    }

    @Test
    void swaggerUiShowsTheRoutesAndFollowsCredentials() throws IOException {
        serve(
                Tokens.AUTH
                        + "server: {publicSchemas: false}\nresources: {things: {access: [{who: authenticated}], fields: {id: id}}}");
        browser.open(http.base() + "/_docs")
                .shows("#docs", "Whether the stores answer")
                .counts("[data-tag=things]", 0)
                .click("button.authorize")
                .type(".modal-ux input", Tokens.as("ann").replaceFirst(".* ", ""))
                .click(".modal-ux button.authorize")
                .shows("#docs", "List things")
                .shoot("docs");
    }
}

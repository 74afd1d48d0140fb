package dev.lamina.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Page;
import dev.lamina.http.RestServer;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import io.helidon.webserver.WebServer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ExamplesTest {
    private static final Instant NOON = Instant.parse("2030-01-01T12:00:00Z");

    private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        try (HttpClient client = HttpClient.newHttpClient()) {
            return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
        }
    }

    private static HttpRequest.Builder post(String url, String body) {
        return HttpRequest.newBuilder(URI.create(url)).POST(HttpRequest.BodyPublishers.ofString(body));
    }

    @Test
    void theLibraryServesAuthorsAndTheirBooks() throws Exception {
        try (RestServer server = Library.serve("memory:", 0)) {
            String author = send(post(server.uri() + "/authors", "{\"name\":\"Homer\"}"))
                    .headers()
                    .firstValue("Location")
                    .orElseThrow();
            send(post(server.uri() + author + "/books", "{\"title\":\"Odyssey\"}"));

            assertThat(send(HttpRequest.newBuilder(URI.create(server.uri() + author + "?fields=name,books%7Btitle%7D")))
                            .body())
                    .isEqualTo("{\"name\":\"Homer\",\"books\":[{\"title\":\"Odyssey\"}]}");
        }
    }

    @Test
    void bookingsAreCalledDirectly() {
        try (Api api = Bookings.open()) {
            Page page = Bookings.call(api, NOON, NOON.plusSeconds(7_200));

            assertThat(page.documents().getFirst().without("id"))
                    .isEqualTo(ObjectValue.of(
                            "by",
                            "desk",
                            "room",
                            "A12",
                            "price",
                            "12.50",
                            "from",
                            NOON,
                            "to",
                            NOON.plusSeconds(7_200),
                            "hours",
                            2,
                            "edits",
                            1));
            assertThatThrownBy(() -> Bookings.call(api, NOON, NOON))
                    .hasToString(
                            "dev.lamina.error.LaminaException: Document contains error(s): {to=[must be after from]}");
        }
    }

    @Test
    void bookingsAreMountedBesideOtherRoutes() throws Exception {
        try (Api api = Bookings.open()) {
            WebServer server = Bookings.mount(api, 0);
            try {
                String base = "http://127.0.0.1:" + server.port();
                String booking =
                        "{\"from\":\"2030-01-01T12:00:00Z\",\"to\":\"2030-01-01T13:00:00Z\",\"photo\":\"https://example.com/a\"}";

                assertThat(send(HttpRequest.newBuilder(URI.create(base + "/hello")))
                                .body())
                        .isEqualTo("Hello");
                assertThat(send(post(base + "/api/bookings?fields=photo(width:80)", booking))
                                .body())
                        .isEqualTo("{\"photo\":\"https://example.com/a?w=80\"}");
            } finally {
                server.stop();
            }
        }
    }

    @Test
    void middlewareRefusesBeforeValidationAndPresetsAReadOnlyField() {
        Resource signed = Resource.of("bookings", Bookings.booking()).use(new Bookings.SignedBookings());
        try (Api api = Api.builder().storage("memory:").resource(signed).open()) {
            Endpoint bookings = api.resource("bookings");
            ObjectValue valid = ObjectValue.of("from", NOON, "to", NOON.plusSeconds(60));

            assertThatThrownBy(() -> bookings.create(ObjectValue.EMPTY)).hasMessage("Bookings need a login");
            assertThat(bookings.as(Caller.of("desk"))
                            .create(valid)
                            .document()
                            .get("by")
                            .asString())
                    .isEqualTo("desk");
        }
    }
}

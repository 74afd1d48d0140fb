package dev.lamina.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.http.RestServer;
import dev.lamina.testkit.http.TestAnswer;
import dev.lamina.testkit.http.TestClient;
import io.swagger.parser.OpenAPIParser;
import java.io.InputStream;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class TasksTest {
    @Test
    void aTaskIsWrittenHereAndReadThroughTheClient() {
        try (Api api = Tasks.open();
                RestServer server = Tasks.serve(api)) {
            Tasks.Task task = Tasks.escalate(api);
            assertThat(task.priority()).isEqualTo(3);
            assertThat(Tasks.urgent(server.uri())).containsExactly(task);
        }
    }

    @Test
    void aPriorityHasBounds() {
        try (Api api = Tasks.open()) {
            TestClient.of(api)
                    .post("/tasks", "{\"title\": \"Rest\", \"priority\": 0}")
                    .hasStatus(422)
                    .has("{\"issues\": {\"priority\": [\"must be at least 1\"]}}");
        }
    }

    @Test
    void anAnswerThatLacksWhatIsAskedForFailsTheTest() {
        try (Api api = Tasks.open()) {
            TestAnswer answer =
                    TestClient.of(api).get("/tasks?filter={title: \"é\"}").has("[]");
            assertThatThrownBy(() -> answer.has("[{}]")).isInstanceOf(AssertionError.class);
            assertThatThrownBy(() -> answer.hasStatus(404)).hasMessageContaining("gave 200");
        }
    }

    @Test
    void swaggerParserReportsNothingOnTheJavaExamples() throws Exception {
        Api.Builder orders =
                Api.builder().storage("memory:").resource(Orders.orders()).resource(Orders.holds(Clock.systemUTC()));
        List<String> documents = new ArrayList<>();
        for (Supplier<Api> example : List.<Supplier<Api>>of(Tasks::open, Bookings::open, orders::open)) {
            try (Api api = example.get()) {
                documents.add(TestClient.of(api).get("/openapi.json").text());
            }
        }
        try (RestServer library = Library.serve("memory:", 0);
                InputStream served =
                        library.uri().resolve("/openapi.json").toURL().openStream()) {
            documents.add(new String(served.readAllBytes(), UTF_8));
        }
        assertThat(documents)
                .allSatisfy(text -> assertThat(new OpenAPIParser()
                                .readContents(text, null, null)
                                .getMessages())
                        .isEmpty());
        assertThat(documents.get(1)).contains("\"price\":{\"type\":\"string\",\"pattern\":");
        assertThat(documents.get(2)).contains("\"/orders/{id}/cancel\"", "OrdersCancelInput", "OrdersCancelResult");
    }
}

package dev.lamina.testkit.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.query.json.Json;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Holds the answer to a test request, and offers chainable assertions on it. */
public final class TestAnswer {
    private final String request;
    private final int status;
    private final Map<String, String> headers;
    private final byte[] bytes;

    TestAnswer(String request, int status, Map<String, String> headers, byte[] bytes) {
        this.request = request;
        this.status = status;
        this.headers = headers;
        this.bytes = bytes;
    }

    public int status() {
        return status;
    }

    /** @throws AssertionError when it has none of that name */
    public String header(String name) {
        String value = headers.get(name);
        if (value == null) {
            throw new AssertionError(this + ", with no " + name);
        }
        return value;
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    public String text() {
        return new String(bytes, UTF_8);
    }

    public Value json() {
        return Json.read(text());
    }

    public TestAnswer hasStatus(int wanted) {
        assertThat(status).as("%s", this).isEqualTo(wanted);
        return this;
    }

    /**
     * Asserts that the body contains this JSON. Objects may have more members at any depth, but arrays must have the
     * same length.
     */
    public TestAnswer has(String json) {
        Value wanted = Json.read(json);
        assertThat(cutTo(wanted, json())).as("%s", this).isEqualTo(wanted);
        return this;
    }

    private static Value cutTo(Value wanted, Value found) {
        if (wanted instanceof ObjectValue model && found instanceof ObjectValue object) {
            return object.map((key, member) -> model.has(key) ? cutTo(model.get(key), member) : null);
        }
        if (wanted instanceof ListValue(List<Value> models)
                && found instanceof ListValue(List<Value> elements)
                && models.size() == elements.size()) {
            return new ListValue(IntStream.range(0, models.size())
                    .mapToObj(i -> cutTo(models.get(i), elements.get(i)))
                    .toList());
        }
        return found;
    }

    @Override
    public String toString() {
        return request + " gave " + status + " " + text();
    }
}

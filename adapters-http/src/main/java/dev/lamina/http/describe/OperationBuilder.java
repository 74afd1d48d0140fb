package dev.lamina.http.describe;

import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds one operation of an OpenAPI document. The names that it takes refer to the document's components. */
final class OperationBuilder {
    private final ObjectValue.Builder members = ObjectValue.builder();
    private final List<Value> parameters = new ArrayList<>();
    private final Map<String, Value> responses = new TreeMap<>();

    OperationBuilder(String id, String tag, String summary) {
        members.putAll(ObjectValue.of("operationId", id, "tags", List.of(tag), "summary", summary)
                .members());
    }

    static ObjectValue ref(String kind, String name) {
        return ObjectValue.of("$ref", "#/components/" + kind + "/" + name);
    }

    OperationBuilder with(String key, Object value) {
        members.put(key, Value.from(value));
        return this;
    }

    OperationBuilder takes(List<String> names) {
        names.forEach(name -> parameters.add(ref("parameters", name)));
        return this;
    }

    OperationBuilder takes(ObjectValue parameter) {
        parameters.add(parameter);
        return this;
    }

    OperationBuilder body(ObjectValue content, boolean required) {
        return with("requestBody", ObjectValue.of("required", required, "content", content));
    }

    /** @param content empty for no body */
    OperationBuilder gives(int status, String description, ObjectValue content, String... headers) {
        ObjectValue.Builder named = ObjectValue.builder();
        Stream.of(headers).forEach(header -> named.put(header, ref("headers", header)));
        responses.put(
                Integer.toString(status),
                ObjectValue.builder()
                        .put("description", Value.of(description))
                        .put("headers", headers.length == 0 ? null : named.build())
                        .put("content", content.members().isEmpty() ? null : content)
                        .build());
        return this;
    }

    OperationBuilder fails(int... statuses) {
        IntStream.of(statuses)
                .forEach(status -> responses.put(Integer.toString(status), ref("responses", "Error" + status)));
        return this;
    }

    ObjectValue build() {
        return members.put("parameters", parameters.isEmpty() ? null : new ListValue(parameters))
                .put("responses", new ObjectValue(responses))
                .build();
    }
}

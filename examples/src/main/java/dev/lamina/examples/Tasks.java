package dev.lamina.examples;

import static dev.lamina.call.Options.options;
import static dev.lamina.model.Where.where;

import dev.lamina.Api;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.client.LaminaClient;
import dev.lamina.client.RemoteResource;
import dev.lamina.graphql.GraphQl;
import dev.lamina.http.Envelope;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.RestServer;
import dev.lamina.records.Binding;
import dev.lamina.records.Field;
import dev.lamina.records.Field.Preset;
import dev.lamina.records.Tagged;
import dev.lamina.records.TypedResource;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.net.URI;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Shows a resource that is defined by a record, and used both in this process and through the client. */
final class Tasks {
    private Tasks() {}

    record Task(
            @Field(preset = Preset.ID) @Nullable String id,
            @Field(maxLength = 80, filterable = true) String title,

            @Field(minimum = 1, maximum = 5, filterable = true, sortable = true)
            int priority,

            Optional<LocalDate> due) {}

    static Api open() {
        return Api.builder()
                .storage("memory:")
                .resource(Binding.of(Task.class).resource("tasks"))
                .open();
    }

    static Task escalate(Api api) {
        TypedResource<Task> tasks = Binding.of(Task.class).on(api.resource("tasks"));
        Tagged<Task> made = tasks.create(new Task(null, "Water the plants", 2, Optional.empty()));
        return tasks.update(made.id(), it -> new Task(it.id(), it.title(), it.priority() + 1, it.due()))
                .value();
    }

    static List<Task> urgent(URI server) {
        RemoteResource<Task> tasks = LaminaClient.at(server).resource("tasks").as(Task.class);
        Options urgent = options().filter(where("priority").atLeast(3)).sort("-priority");
        return tasks.stream(urgent).map(Tagged::value).toList();
    }

    static RestServer serve(Api api) {
        Envelope wrapped = new Envelope() {
            @Override
            public Value list(ListValue items, Page page, Optional<String> next) {
                return ObjectValue.of("data", items, "next", next.orElse(null));
            }

            @Override
            public ObjectValue listSchema(ObjectValue items) {
                return ObjectValue.of("type", "object", "properties", Map.of("data", items));
            }
        };
        HttpFeatures features =
                HttpFeatures.DEFAULT.fieldFilters(true).envelope(wrapped).graphql(GraphQl.of(api));
        return RestServer.builder(api).features(features).port(0).start();
    }
}

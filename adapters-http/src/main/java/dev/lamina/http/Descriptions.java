package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.Outline;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.describe.Draft4;
import dev.lamina.http.describe.OpenApi;
import dev.lamina.shape.Purpose;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;

/** Answers for {@code /openapi.json} and for {@code _schema}. */
record Descriptions(Api api, Authentication authentication, HttpFilters filters, HttpFeatures features) {
    Reply openApi(Request request) {
        return cacheable(openApi(
                api.outline(request.caller()),
                features.describesTo(request.caller()),
                authentication,
                filters,
                features,
                request.target().mount()));
    }

    static ObjectValue openApi(
            Outline outline,
            boolean withResources,
            Authentication authentication,
            HttpFilters filters,
            HttpFeatures features,
            String mount) {
        List<String> parameters = new ArrayList<>();
        if (filters.has(HttpFilters.Switch.PRETTY)) {
            parameters.add("pretty");
        }
        if (filters.has(HttpFilters.Switch.JSONP)) {
            parameters.add("callback");
        }
        return OpenApi.of(
                outline,
                withResources ? outline.resources() : List.of(),
                new OpenApi.Site(
                        mount,
                        authentication,
                        features.codecs,
                        features.envelope,
                        features.graphql.isPresent(),
                        parameters,
                        name -> features.fieldFilters
                                && !UrlOptions.OF_LIST.contains(name)
                                && !parameters.contains(name)
                                && !(authentication.tokenInQuery() && name.equals("access_token"))));
    }

    Reply schema(Request request, Endpoint endpoint) {
        if (!features.describesTo(request.caller())) {
            throw request.caller().refusal("Schemas need credentials");
        }
        ObjectValue schema = ObjectValue.builder()
                .put("$schema", Value.of("https://json-schema.org/draft/2020-12/schema"))
                .put("title", Value.of(endpoint.path()))
                .put(
                        "x-lamina-parent",
                        endpoint.definition().parent().map(Value::of).orElse(null))
                .putAll(api.outline(request.caller())
                        .resource(endpoint.path())
                        .schema(Purpose.DOCUMENT)
                        .members())
                .build();
        return cacheable(
                switch (request.target().find("draft").orElse("")) {
                    case "", "2020-12" -> schema;
                    case "4", "04" -> Draft4.of(schema);
                    default -> throw LaminaException.invalidParameters(Issues.of("draft", "not 2020-12 or 4"));
                });
    }

    private Reply cacheable(ObjectValue description) {
        return Reply.of(200, description)
                .with("Cache-Control", authentication.isOn() ? "private, no-cache" : "no-cache");
    }
}

package dev.lamina.http.internal.handler;

import dev.lamina.Api;
import dev.lamina.ApiOutline;
import dev.lamina.Endpoint;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.HttpFilters;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.describe.Draft4Converter;
import dev.lamina.http.describe.OpenApi;
import dev.lamina.http.internal.message.QueryParameters;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.route.ServerRoute;
import dev.lamina.shape.SchemaPurpose;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Answers the routes that describe the API: {@code /}, {@code /openapi.json} and {@code _schema}. */
public record DescriptionHandler(Api api, Authentication authentication, HttpFilters filters, HttpFeatures features) {
    /** Links to the top-level resources, if the caller may see their schemas, and to the pages that are turned on. */
    Reply index(Request request) {
        String mount = request.target().mount();
        ObjectValue.Builder resources = ObjectValue.builder();
        if (features.describesTo(request.caller())) {
            api.resources()
                    .forEach(resource -> resources.put(resource.name(), Value.of(mount + "/" + resource.name())));
        }
        ObjectValue.Builder index = ObjectValue.builder().put("resources", resources.build());
        for (ServerRoute route : List.of(ServerRoute.OPENAPI, ServerRoute.DOCS, ServerRoute.UI, ServerRoute.GRAPHQL)) {
            if (route.isOn(features, authentication)) {
                index.put(route.name().toLowerCase(Locale.ROOT), Value.of(mount + route.template()));
            }
        }
        return cacheable(index.build());
    }

    Reply openApi(Request request) {
        return cacheable(openApi(
                api.outline(request.caller()),
                features.describesTo(request.caller()),
                authentication,
                filters,
                features,
                request.target().mount()));
    }

    public static ObjectValue openApi(
            ApiOutline outline,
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
                        features.codecs(),
                        features.envelope(),
                        route -> route.isOn(features, authentication),
                        parameters,
                        name -> features.hasFieldFilters()
                                && !QueryParameters.OF_LIST.contains(name)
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
                        .schema(SchemaPurpose.DOCUMENT)
                        .members())
                .build();
        return cacheable(
                switch (request.target().find("draft").orElse("")) {
                    case "", "2020-12" -> schema;
                    case "4", "04" -> Draft4Converter.of(schema);
                    default -> throw LaminaException.invalidParameters(Issues.of("draft", "not 2020-12 or 4"));
                });
    }

    private Reply cacheable(ObjectValue description) {
        return Reply.of(200, description)
                .with("Cache-Control", authentication.isOn() ? "private, no-cache" : "no-cache");
    }
}

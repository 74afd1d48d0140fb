package dev.lamina.app.serve;

import dev.lamina.Api;
import dev.lamina.app.definition.CheckedDefinition;
import dev.lamina.app.definition.Definition;
import dev.lamina.http.RestServer;
import java.util.List;

/**
 * Holds a definition with the settings that a flag or an environment variable may have overridden.
 *
 * @param storage the URL of the store for resources that name none
 * @param migrates whether the stored items are migrated before the API is opened
 */
public record Launch(CheckedDefinition checked, String host, int port, String storage, boolean migrates) {
    public Definition definition() {
        return checked.definition();
    }

    public RestServer.Builder server(Api api) {
        return definition().server(api).host(host).port(port);
    }

    public List<String> warnings() {
        return checked.warnings(host);
    }
}

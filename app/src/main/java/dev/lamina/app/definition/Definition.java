package dev.lamina.app.definition;

import dev.lamina.Api;
import dev.lamina.resource.Resource;
import java.util.List;
import java.util.Optional;

/**
 * What a definition file says, with its defaults filled in.
 *
 * @param storage the URL of the store of each resource that names none
 */
public record Definition(
        String title,
        Optional<String> version,
        Optional<String> description,
        String storage,
        ServerSettings server,
        List<Resource> resources) {
    public Api.Builder builder() {
        Api.Builder builder = Api.builder().storage(storage).limits(server.limits());
        resources.forEach(builder::resource);
        return builder;
    }
}

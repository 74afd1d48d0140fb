package dev.lamina.app;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.Outline;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.definition.UsageException;
import dev.lamina.error.Spelling;
import dev.lamina.resource.Limits;
import dev.lamina.storage.Caller;
import dev.lamina.value.Texts;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The definition and the store of a command that opens them. */
final class StoreOptions {
    @CommandLine.Parameters(index = "0", paramLabel = "FILE", description = "The definition, in YAML or JSON.")
    Path file = Path.of("");

    @CommandLine.Parameters(index = "1", paramLabel = "RESOURCE", description = "Such as users, or users.posts.")
    String resource = "";

    @CommandLine.Option(
            names = "--storage",
            paramLabel = "URL",
            description = "The store (LAMINA_STORAGE). Default: that of the definition.")
    @Nullable
    String storage;

    /** It opens no store before the resource is known to be there. */
    <T> T with(Map<String, String> environment, BiFunction<Endpoint, Limits, T> work) {
        Definition definition = DefinitionFile.load(file, environment);
        List<String> paths = definition.builder().outline().resources().stream()
                .flatMap(Outline.Part::andBeneath)
                .map(Outline.Part::path)
                .toList();
        if (!paths.contains(resource)) {
            throw new UsageException("lamina: " + file + " has no resource " + Texts.quote(resource)
                    + Spelling.hintOrChoices(resource, paths));
        }
        String url = Optional.ofNullable(storage)
                .or(() -> Optional.ofNullable(environment.get("LAMINA_STORAGE")).filter(value -> !value.isEmpty()))
                .map(DefinitionFile::storageUrl)
                .orElse(definition.storage());
        try (Api api = definition
                .builder(url)
                .withoutSweeps()
                .slowQuery(ChronoUnit.FOREVER.getDuration())
                .open()) {
            return work.apply(api.resource(resource).as(Caller.SYSTEM), api.limits());
        }
    }
}

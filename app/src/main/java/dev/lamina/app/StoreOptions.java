package dev.lamina.app;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.UsageException;
import dev.lamina.error.SpellingHints;
import dev.lamina.resource.Limits;
import dev.lamina.storage.Caller;
import dev.lamina.value.Texts;
import java.io.PrintWriter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import picocli.CommandLine;

/** Declares the options that choose a command's definition and store, and opens the API from them. */
final class StoreOptions {
    @CommandLine.Mixin
    final DefinitionOption source;

    @CommandLine.Parameters(index = "1", paramLabel = "RESOURCE", description = "Such as users, or users.posts.")
    String resource = "";

    @CommandLine.Mixin
    final StorageOption store = new StorageOption();

    private final PrintWriter err;

    StoreOptions(Map<String, String> environment, PrintWriter err) {
        this.source = new DefinitionOption(environment);
        this.err = err;
    }

    <T> T with(BiFunction<Endpoint, Limits, T> work) {
        return open(UnaryOperator.identity(), work);
    }

    <T> T reading(BiFunction<Endpoint, Limits, T> work) {
        return open(builder -> builder.forReading(resource), work);
    }

    /** Checks that the resource exists before it opens any store. */
    private <T> T open(UnaryOperator<Api.Builder> adjust, BiFunction<Endpoint, Limits, T> work) {
        Definition definition = source.load();
        List<String> paths = definition.paths();
        if (!paths.contains(resource)) {
            throw new UsageException("lamina: " + source.file + " has no resource " + Texts.quote(resource)
                    + SpellingHints.hintOrChoices(resource, paths));
        }
        String url = source.storage(store.url, definition);
        try (Api api = adjust.apply(definition.builder(url))
                .onDifference(difference -> err.println(source.warning(difference, store.url, url)))
                .withoutSweeps()
                .slowQuery(ChronoUnit.FOREVER.getDuration())
                .open()) {
            return work.apply(api.resource(resource).as(Caller.SYSTEM), api.limits());
        }
    }
}

package dev.lamina.app;

import dev.lamina.Api;
import dev.lamina.app.definition.CheckedDefinition;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.ServerSettings;
import dev.lamina.app.definition.UsageException;
import dev.lamina.http.RestServer;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Mode;
import dev.lamina.value.Texts;
import java.io.PrintWriter;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Implements {@code lamina serve}, which runs the HTTP server for a definition. */
@CommandLine.Command(
        name = "serve",
        description = "Serves a definition until it is stopped.",
        footer = "A flag overrides its environment variable, which overrides the file.")
final class ServeCommand implements Callable<Integer> {

    private final PrintWriter out;
    private final PrintWriter err;

    @CommandLine.Mixin
    final DefinitionOption source;

    @CommandLine.Option(
            names = "--storage",
            paramLabel = "URL",
            description =
                    "sqlite:FILE, postgres://..., mongodb://... or memory: (LAMINA_STORAGE). Default: the file's storage, or else NAME.db in this folder, for NAME.yaml.")
    @Nullable
    String storage;

    @CommandLine.Option(
            names = "--host",
            paramLabel = "HOST",
            description = "Where to listen (LAMINA_HOST). Default: 127.0.0.1.")
    @Nullable
    String host;

    @CommandLine.Option(
            names = "--port",
            paramLabel = "PORT",
            description = "0 for any free one (LAMINA_PORT). Default: 8080.")
    @Nullable
    String port;

    ServeCommand(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.source = new DefinitionOption(environment);
        this.out = out;
        this.err = err;
    }

    @Override
    public Integer call() throws InterruptedException {
        CheckedDefinition checked = source.loadChecked();
        Definition definition = checked.definition();
        String chosenHost = source.host(host, definition);
        int chosenPort = source.setting(port, "LAMINA_PORT")
                .map(ServeCommand::port)
                .orElse(definition.server().port());
        String url = source.storage(storage, definition);
        List<String> warnings = checked.warnings(chosenHost);

        CountDownLatch stop = new CountDownLatch(1);
        CountDownLatch stopped = new CountDownLatch(1);
        try (Api api = definition.open(url);
                RestServer server =
                        definition.server(api).host(chosenHost).port(chosenPort).start()) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                stop.countDown();
                await(stopped);
            }));
            announce(definition, api, server.uri());
            warnings.forEach(err::println);
            stop.await();
        } finally {
            stopped.countDown();
        }
        return CommandLine.ExitCode.OK;
    }

    private static void await(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static int port(String text) {
        if (!text.matches("[0-9]{1,5}") || Integer.parseInt(text) > ServerSettings.LAST_PORT) {
            throw new UsageException("lamina: the port must be a number from 0 to " + ServerSettings.LAST_PORT
                    + ", not " + Texts.quote(text));
        }
        return Integer.parseInt(text);
    }

    private void announce(Definition definition, Api api, URI uri) {
        out.println("Lamina serves " + definition.title() + " at " + uri);
        api.storages().forEach(store -> out.println("Store: " + store));
        api.blobStore().ifPresent(store -> out.println("Blobs: " + store));
        String path = definition.resources().stream()
                .filter(resource -> resource.modes().contains(Mode.LIST))
                .map(Resource::name)
                .findFirst()
                .orElse("_health");
        out.println("Try:   curl -i " + uri + "/" + path);
        if (definition.server().features().hasUi()) {
            out.println("Open:  " + uri + "/_ui");
        }
    }
}

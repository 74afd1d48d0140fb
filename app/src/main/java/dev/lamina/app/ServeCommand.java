package dev.lamina.app;

import dev.lamina.Api;
import dev.lamina.app.definition.CheckedDefinition;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.ServerSettings;
import dev.lamina.app.definition.UsageException;
import dev.lamina.app.serve.Launch;
import dev.lamina.app.serve.WatchedServer;
import dev.lamina.call.Migration;
import dev.lamina.http.RestServer;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Mode;
import dev.lamina.value.Texts;
import java.io.PrintWriter;
import java.net.URI;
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

    @CommandLine.Option(
            names = "--watch",
            description =
                    "Applies each edit of the definition while it serves. After a mistake, it keeps serving the previous one.")
    boolean watch;

    @CommandLine.Option(
            names = "--migrate",
            description = "First brings the stored items to the definition, as the command migrate does.")
    boolean migrate;

    ServeCommand(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.source = new DefinitionOption(environment);
        this.out = out;
        this.err = err;
    }

    @Override
    public Integer call() throws InterruptedException {
        CountDownLatch stopped = new CountDownLatch(1);
        try {
            if (watch) {
                serveWatching(stopped);
            } else {
                serve(stopped);
            }
        } finally {
            stopped.countDown();
        }
        return CommandLine.ExitCode.OK;
    }

    private void serve(CountDownLatch stopped) throws InterruptedException {
        Launch launch = launch(source.loadChecked());
        try (Api api = open(launch);
                RestServer server = launch.server(api).start()) {
            awaitStop(stopped, () -> announce(launch, api, server.uri()));
        }
    }

    private void serveWatching(CountDownLatch stopped) throws InterruptedException {
        try (WatchedServer server =
                new WatchedServer(beforeReading -> launch(source.loadChecked(beforeReading)), this::open, out, err)) {
            awaitStop(stopped, () -> {
                announce(server.launch(), server.api(), server.uri());
                server.watch();
            });
        }
    }

    /** Applies the flags and the environment variables to a definition. */
    private Launch launch(CheckedDefinition checked) {
        Definition definition = checked.definition();
        return new Launch(
                checked,
                source.host(host, definition),
                source.setting(port, "LAMINA_PORT")
                        .map(ServeCommand::port)
                        .orElse(definition.server().port()),
                source.storage(storage, definition),
                migrate);
    }

    /** This is the only place that opens an API, both at the start and for each reload. */
    private Api open(Launch launch) {
        Api.Builder builder = launch.definition().audited(launch.storage());
        if (launch.migrates()) {
            builder.migrate(Migration.DEFAULT.progress(err::println));
        }
        return builder.onDifference(difference -> err.println(source.warning(difference, storage, launch.storage())))
                .open();
    }

    /**
     * Waits until the process is told to end. The process then waits for {@code stopped}.
     *
     * @param ready runs once a signal would stop the server in good order
     */
    private static void awaitStop(CountDownLatch stopped, Runnable ready) throws InterruptedException {
        CountDownLatch stop = new CountDownLatch(1);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            stop.countDown();
            await(stopped);
        }));
        ready.run();
        stop.await();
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

    private void announce(Launch launch, Api api, URI uri) {
        Definition definition = launch.definition();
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
        launch.warnings().forEach(err::println);
    }
}

package dev.lamina.app.serve;

import dev.lamina.Api;
import dev.lamina.app.definition.UsageException;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.http.ReloadableServer;
import dev.lamina.internal.FailureLog;
import dev.lamina.internal.PeriodicTask;
import java.io.PrintWriter;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves a definition, and applies each edit of its files either as a whole or not at all. */
public final class WatchedServer implements AutoCloseable {
    private static final String UNCHANGED = "Not reloaded. The previous definition is still served.";

    /** Reads the definition as it is now. */
    @FunctionalInterface
    public interface Loader {
        /**
         * @param beforeReading receives each file before it is read
         * @throws UsageException with the mistakes of the definition
         */
        Launch load(Consumer<Path> beforeReading);
    }

    private record Served(Launch launch, Api api) {}

    private final Loader loader;
    private final Function<Launch, Api> opener;
    private final PrintWriter out;
    private final PrintWriter err;
    private final SharedMemory memory = new SharedMemory();
    private final ApisInUse apis = new ApisInUse();
    private final ReloadableServer server;

    /** These are the files of the last attempt to load, so that the repair of a mistake in any of them is noticed. */
    private WatchedFiles files = new WatchedFiles();

    private volatile Served served;
    private @Nullable Thread watcher;
    private boolean closed;

    /** Starts to serve. A definition that is wrong at the start fails as it does without watching. */
    public WatchedServer(Loader loader, Function<Launch, Api> opener, PrintWriter out, PrintWriter err) {
        this.loader = loader;
        this.opener = opener;
        this.out = out;
        this.err = err;
        Launch launch = loader.load(files::add);
        Api api = memory.open(() -> opener.apply(launch));
        try {
            this.server = launch.server(api).startReloadable();
        } catch (RuntimeException failure) {
            api.close();
            throw failure;
        }
        this.served = new Served(launch, api);
        apis.add(api);
    }

    public Launch launch() {
        return served.launch();
    }

    public Api api() {
        return served.api();
    }

    public URI uri() {
        return server.uri();
    }

    /** Begins to apply edits on a thread of its own, including those made since the start. */
    public synchronized void watch() {
        out.println("Watch: " + launch().checked().files().getFirst());
        watcher = PeriodicTask.start("lamina-watch", WatchedFiles.POLL_INTERVAL, this::poll);
    }

    /** Looks at the files once, and reloads if an edit is complete. Only one thread may call this. */
    void poll() {
        if (!files.poll()) {
            return;
        }
        try {
            reload();
        } catch (UsageException mistakes) {
            // If the files changed while they were read, the mistakes may be those of a half-written file.
            if (!files.haveChanged()) {
                refuse(String.valueOf(mistakes.getMessage()));
            }
        } catch (StartException | LaminaException failure) {
            refuse("lamina: " + failure.getMessage());
        } catch (RuntimeException | StackOverflowError | OutOfMemoryError failure) {
            FailureLog.log("A reload failed", failure);
            err.println(UNCHANGED);
        }
    }

    private void reload() {
        files = new WatchedFiles();
        Launch launch = loader.load(files::add);
        if (files.haveChanged()) {
            // The editor is still writing, and a later poll loads the result.
            return;
        }
        // This comes before any store is opened, because opening one adds tables and indexes.
        List<String> fixed = FixedSettings.changed(launch(), launch);
        if (!fixed.isEmpty()) {
            refuse("lamina: only a restart can change " + String.join(", ", fixed)
                    + "; restart the server, or undo that part of the edit");
            return;
        }
        if (launch.migrates()) {
            // The previous definition would miss the migrated values, and write the old form back.
            server.whilePaused(() -> openAndReplace(launch));
        } else {
            openAndReplace(launch);
        }
    }

    private void openAndReplace(Launch launch) {
        Api api = memory.open(() -> opener.apply(launch));
        try {
            replace(new Served(launch, api));
        } catch (RuntimeException failure) {
            api.close();
            throw failure;
        }
    }

    private synchronized void replace(Served next) {
        if (closed) {
            next.api().close();
            return;
        }
        Served previous = served;
        apis.closeAfter(server.replace(next.launch().server(next.api())), previous.api());
        apis.add(next.api());
        served = next;

        out.println("Reloaded " + next.launch().checked().files().getFirst() + ": "
                + String.join(", ", next.launch().definition().paths()));
        List<String> newStores = new ArrayList<>(stores(next.api()));
        newStores.removeAll(stores(previous.api()));
        newStores.forEach(out::println);
        next.launch().warnings().forEach(err::println);
    }

    private static List<String> stores(Api api) {
        return Stream.concat(
                        api.storages().stream().map(store -> "Store: " + store),
                        api.blobStore().stream().map(store -> "Blobs: " + store))
                .toList();
    }

    private void refuse(String reason) {
        err.println(reason);
        err.println(UNCHANGED);
    }

    /** It does not wait for a reload that is opening its stores, which may take as long as an index takes to build. */
    @Override
    public synchronized void close() {
        closed = true;
        if (watcher != null) {
            watcher.interrupt();
        }
        server.close();
        apis.close();
    }
}

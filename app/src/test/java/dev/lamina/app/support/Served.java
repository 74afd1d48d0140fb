package dev.lamina.app.support;

import dev.lamina.Api;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.http.RestServer;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A base for tests that serve a definition of their own, and call it over HTTP. */
public abstract class Served {
    @TempDir
    public Path folder;

    /** The calls that reached a store, as {@code find users}. */
    public final List<String> calls = new CopyOnWriteArrayList<>();

    public Api api;
    public Client http;
    private Storage storage;
    private RestServer server;

    public Store store() {
        return Store.MEMORY;
    }

    public String newDatabase() {
        return store().newDatabase(folder);
    }

    /** Middleware of one's own may depend on the caller, so with it no answer is public. */
    public boolean records() {
        return true;
    }

    public Definition load(String yaml) {
        try {
            return DefinitionFile.load(
                    Files.writeString(folder.resolve("api.yaml"), yaml),
                    Map.of("SECRET", Tokens.SECRET, "NOTES_SECRET", Tokens.SECRET, "ADMIN_KEY", Tokens.SECRET));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** A second call keeps the data, as a restart with a changed definition does. */
    public void serve(String yaml) {
        Definition definition = load(yaml);
        serve(definition.builder(), definition::server);
    }

    /** Serves one resource, {@code things}, with a string id and these fields. */
    public void serveThings(String fields) {
        serve(
                "resources:\n  things:\n    modes: all\n    fields:\n      id: {type: string, filterable: true, sortable: true}\n"
                        + fields.indent(6));
    }

    public void serve(Api.Builder builder) {
        serve(builder, RestServer::builder);
    }

    public void serve(Api.Builder builder, Function<Api, RestServer.Builder> settings) {
        if (storage == null) {
            String url = newDatabase();
            storage = StorageProvider.of(url).open(url);
        } else {
            server.close();
            api.close();
        }
        api = (records() ? builder.use(Recording::new) : builder)
                .storage(storage)
                .open();
        server = settings.apply(api).port(0).start();
        http = new Client(URI.create("http://127.0.0.1:" + server.uri().getPort()));
    }

    /** For a second server on the same data. */
    public Storage storage() {
        return storage;
    }

    /** The document with its hidden fields. */
    public ObjectValue stored(String resource, Object id) {
        return storers.get(resource)
                .list(Context.of(Caller.SYSTEM, Mode.READ, Deadline.none()), Query.where(Filter.equal("id", id)))
                .getFirst()
                .document();
    }

    @AfterEach
    public void stop() {
        if (server != null) {
            server.close();
            api.close();
        }
        if (storage != null) {
            storage.close();
        }
    }

    private final Map<String, Storer> storers = new HashMap<>();

    private final class Recording extends ForwardingStorer {
        Recording(Storer next) {
            super(next);
            storers.put(next.layout().name(), next);
        }

        @Override
        public void find(Context context, Query query, Consumer<Item> consumer) {
            calls.add("find " + layout().name());
            super.find(context, query, consumer);
        }

        @Override
        public long count(Context context, Filter filter) {
            calls.add("count " + layout().name());
            return super.count(context, filter);
        }
    }
}

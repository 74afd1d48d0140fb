package dev.lamina.app.serve;

import dev.lamina.Api;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import dev.lamina.storage.PreferredProviders;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives the same {@code memory:} stores to each API that it opens, so that items and blobs survive a reload. Every
 * other store is opened anew. The shared stores are never closed, and end with the process.
 */
final class SharedMemory {
    private static final String SCHEME = "memory:";

    private final StorageProvider storages = new Storages(StorageProvider.of(SCHEME), new HashMap<>());
    private final BlobStoreProvider blobStores = new BlobStores(BlobStoreProvider.of(SCHEME), new HashMap<>());

    Api open(Supplier<Api> opening) {
        return PreferredProviders.during(storages, blobStores, opening);
    }

    private record Storages(StorageProvider adapter, Map<String, Storage> opened) implements StorageProvider {
        @Override
        public List<String> schemes() {
            return List.of(SCHEME);
        }

        @Override
        public Storage open(String url) {
            return opened.computeIfAbsent(url, first -> new Unclosed(adapter.open(url)).as(Storage.class));
        }
    }

    private record BlobStores(BlobStoreProvider adapter, Map<String, BlobStore> opened) implements BlobStoreProvider {
        @Override
        public List<String> schemes() {
            return List.of(SCHEME);
        }

        @Override
        public BlobStore open(String url) {
            return opened.computeIfAbsent(url, first -> new Unclosed(adapter.open(url)).as(BlobStore.class));
        }
    }

    /**
     * Forwards each call to a store, except {@code close}. It is a proxy because a forwarding class would silently miss
     * each default method that the interface gains.
     */
    private static final class Unclosed implements InvocationHandler {
        private final Object store;

        Unclosed(Object store) {
            this.store = store;
        }

        <T> T as(Class<T> type) {
            return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this));
        }

        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
            return switch (method.getName()) {
                case "close" -> null;
                case "equals" -> isProxy(arguments[0]);

                default -> forward(method, arguments);
            };
        }

        private boolean isProxy(@Nullable Object other) {
            return other instanceof Proxy && Proxy.getInvocationHandler(other).equals(this);
        }

        private @Nullable Object forward(Method method, Object[] arguments) throws Throwable {
            try {
                return method.invoke(store, arguments);
            } catch (InvocationTargetException failure) {
                throw failure.getCause();
            }
        }
    }
}

package dev.lamina.storage;

import dev.lamina.error.Spelling;
import dev.lamina.error.StartException;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.ServiceLoader;

/** Opens the storages of some URL schemes. Found through {@link ServiceLoader}, so that a new adapter is a jar. */
public interface StorageProvider {
    /** The beginnings of its URLs, such as {@code sqlite:}. */
    List<String> schemes();

    /** @throws StartException when the URL is wrong or the database cannot be used */
    Storage open(String url);

    /** As {@link #open}, for a database that is to be read: one that is not there is an error, and is not made. */
    default Storage openExisting(String url) {
        return open(url);
    }

    /**
     * The provider of a URL, among those on the class path.
     *
     * @throws StartException when there is none
     */
    static StorageProvider of(String url) {
        List<String> known = new ArrayList<>();
        for (StorageProvider provider : ServiceLoader.load(StorageProvider.class)) {
            if (provider.schemes().stream().anyMatch(url::startsWith)) {
                return provider;
            }
            known.addAll(provider.schemes());
        }
        Collections.sort(known);
        // What follows the scheme may hold a password, and so may a text with no scheme.
        String scheme = url.replaceFirst("(?s)^([A-Za-z0-9+.-]*(:|$))?.*", "$1");
        throw new StartException("no store for the URL scheme " + Texts.quote(scheme)
                + (known.isEmpty() ? "; add an adapter to the class path" : Spelling.hintOrChoices(scheme, known)));
    }
}

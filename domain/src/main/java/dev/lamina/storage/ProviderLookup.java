package dev.lamina.storage;

import dev.lamina.error.SpellingHints;
import dev.lamina.error.StartException;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Function;

/** Finds the adapter of a URL on the class path. */
final class ProviderLookup {
    private ProviderLookup() {}

    static <P> P of(Class<P> port, Function<P, List<String>> schemes, String url, String what) {
        List<String> known = new ArrayList<>();
        for (P provider : PreferredProviders.of(port)) {
            if (schemes.apply(provider).stream().anyMatch(url::startsWith)) {
                return provider;
            }
        }
        for (P provider : ServiceLoader.load(port)) {
            if (schemes.apply(provider).stream().anyMatch(url::startsWith)) {
                return provider;
            }
            known.addAll(schemes.apply(provider));
        }
        Collections.sort(known);
        // What follows the scheme may hold a password, and so may a text with no scheme.
        String scheme = url.replaceFirst("(?s)^([A-Za-z0-9+.-]*(:|$))?.*", "$1");
        throw new StartException("no " + what + " for the URL scheme " + Texts.quote(scheme)
                + (known.isEmpty()
                        ? "; add an adapter to the class path"
                        : SpellingHints.hintOrChoices(scheme, known)));
    }
}

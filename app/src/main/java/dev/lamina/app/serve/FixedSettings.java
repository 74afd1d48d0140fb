package dev.lamina.app.serve;

import dev.lamina.app.definition.ServerSettings;
import dev.lamina.app.definition.TlsSettings;
import dev.lamina.resource.Limit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Knows the settings that Helidon fixes when it starts to listen, so that only a restart can change them. */
final class FixedSettings {
    private FixedSettings() {}

    /** Returns the keys of the fixed settings in which the two differ. */
    static List<String> changed(Launch running, Launch edited) {
        Map<String, Object> before = of(running);
        return of(edited).entrySet().stream()
                .filter(setting -> !setting.getValue().equals(before.get(setting.getKey())))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static Map<String, Object> of(Launch launch) {
        ServerSettings server = launch.definition().server();
        Map<String, Object> settings = new LinkedHashMap<>();
        settings.put("server.host", launch.host());
        settings.put("server.port", launch.port());
        settings.put("server.basePath", server.basePath().replaceFirst("/$", ""));
        settings.put("server.tls", server.tls().map(FixedSettings::contents));
        settings.put("server.filters.cors", server.filters().cors());
        settings.put("server.timeouts.client", server.limits().clientTimeout());
        settings.put("server.limits.requestLineBytes", server.limits().of(Limit.REQUEST_LINE_BYTES));
        return settings;
    }

    /** Helidon's TLS objects differ at each load, so we compare what they were made from. */
    private static List<Object> contents(TlsSettings settings) {
        return List.of(
                settings.tls().prototype().privateKeyCertChain(),
                settings.tls().prototype().privateKey(),
                settings.redirectFrom());
    }
}

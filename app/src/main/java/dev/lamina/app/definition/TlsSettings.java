package dev.lamina.app.definition;

import dev.lamina.Internal;
import dev.lamina.schema.definition.DefinitionNode;
import io.helidon.common.configurable.Resource;
import io.helidon.common.pki.Keys;
import io.helidon.common.tls.Tls;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Reads and holds the settings under {@code server.tls}.
 *
 * @param redirectFrom a port on which plain HTTP is redirected to HTTPS
 */
@Internal
public record TlsSettings(Tls tls, Optional<Integer> redirectFrom) {
    static Optional<TlsSettings> read(DefinitionNode entry, Path folder) {
        dev.lamina.schema.definition.MappingReader keys = entry.keys();
        Optional<Path> certificate = keys.required("certificate", entry).map(folder::resolve);
        Optional<Path> key = keys.required("key", entry).map(folder::resolve);
        Optional<Integer> redirectFrom = keys.read("redirectFrom", found -> found.integer(1, ServerSettings.LAST_PORT));
        keys.finish("in tls");
        return certificate.flatMap(chain ->
                key.flatMap(secret -> entry.attempt(() -> new TlsSettings(load(chain, secret), redirectFrom))));
    }

    private static Tls load(Path certificate, Path key) {
        String chainText = TextFile.read(certificate);
        String keyText = TextFile.read(key);
        try {
            Keys pem = Keys.builder()
                    .pem(files -> files.key(Resource.create("key", keyText))
                            .certChain(Resource.create("certificate", chainText)))
                    .build();
            return Tls.builder().privateKey(pem).privateKeyCertChain(pem).build();
        } catch (RuntimeException wrong) {
            throw new IllegalArgumentException(
                    "needs a PEM certificate chain, and its PEM private key without a password", wrong);
        }
    }
}

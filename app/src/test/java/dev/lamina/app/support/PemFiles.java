package dev.lamina.app.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;

/** Makes a self-signed certificate for 127.0.0.1. */
public final class PemFiles {
    private PemFiles() {}

    /** Writes the files {@code CERTIFICATE} and {@code PRIVATE KEY}, and returns a key store that has both. */
    public static KeyStore write(Path folder) throws IOException, InterruptedException, GeneralSecurityException {
        Path file = folder.resolve("keys.p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-alias",
                        "a",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        file.toString(),
                        "-storepass",
                        "changeit")
                .start();
        assertThat(keytool.waitFor()).isZero();
        KeyStore keys = KeyStore.getInstance(file.toFile(), "changeit".toCharArray());
        write(folder, "CERTIFICATE", keys.getCertificate("a").getEncoded());
        write(folder, "PRIVATE KEY", keys.getKey("a", "changeit".toCharArray()).getEncoded());
        return keys;
    }

    private static void write(Path folder, String label, byte[] bytes) throws IOException {
        Files.writeString(
                folder.resolve(label),
                "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
                        .formatted(label, Base64.getMimeEncoder().encodeToString(bytes)));
    }
}

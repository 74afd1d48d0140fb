package dev.lamina.app.blob;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.Program;
import dev.lamina.value.Texts;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

@EnabledIfSystemProperty(
        named = "lamina.browser",
        matches = "true",
        disabledReason = "needs Node.js and `npm install` in src/test/tus; run with -Pbrowser")
class TusClientTest {
    private static final int BYTES = 24 << 20;

    @Test
    void anUploadResumesAfterTheServerWasKilled(@TempDir Path folder) throws Exception {
        Files.writeString(
                folder.resolve("api.yaml"), "resources: {files: {modes: all, blob: true, fields: {id: string}}}");
        byte[] bytes = new byte[BYTES];
        new Random(1).nextBytes(bytes);
        Path file = Files.write(folder.resolve("file"), bytes);
        try (Program program = new Program()) {
            Process first = program.start(folder, Map.of(), "serve", "api.yaml", "--port", "0");
            Client http = Program.client(Program.greeting(first));
            http.put("/files/a", "{}").is(201);
            Process node = new ProcessBuilder(
                            "node", "src/test/tus/upload.js", http.base() + "/files/a/blob", file.toString())
                    .redirectErrorStream(true)
                    .start();
            try {
                BufferedReader told = node.inputReader(UTF_8);
                assertThat(told.readLine()).isEqualTo("halfway");
                first.destroyForcibly().waitFor();
                node.getOutputStream().close();
                Program.greeting(program.start(
                        folder,
                        Map.of(),
                        "serve",
                        "api.yaml",
                        "--port",
                        Integer.toString(http.base().getPort())));

                assertThat(Long.parseLong(told.readLine().replace("resumed at ", "")))
                        .isBetween(1L << 20, BYTES / 2L);
                assertThat(told.readLine()).isEqualTo("done");
            } finally {
                node.destroyForcibly();
            }
            http.get("/files/a", "fields=blob{size,sha256}")
                    .gives("{'blob':{'size':" + BYTES + ",'sha256':'"
                            + HexFormat.of().formatHex(Texts.sha256().digest(bytes)) + "'}}");
        }
    }
}

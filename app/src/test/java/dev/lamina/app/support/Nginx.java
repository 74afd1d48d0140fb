package dev.lamina.app.support;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.testkit.databases.LocalServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Starts Debian's nginx on loopback, and skips the test if it is not installed. */
public final class Nginx {
    private Nginx() {}

    /** @param server the server block, which must listen on the port */
    public static LocalServerProcess start(Path folder, int port, String server) throws IOException {
        Optional<Path> nginx = LocalServerProcess.find("nginx");
        assumeTrue(nginx.isPresent(), "nginx is not installed");
        Path configuration = Files.writeString(folder.resolve("nginx.conf"), """
        daemon off; master_process off; pid nginx.pid; events {}
        http {
          access_log off;
          client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path f; uwsgi_temp_path u; scgi_temp_path s;
          %s
        }
        """.formatted(server));
        List<String> command = List.of(
                nginx.get().toString(), "-e", "stderr", "-p", folder.toString(), "-c", configuration.toString());
        return LocalServerProcess.start(command, port, folder.resolve("nginx.log"));
    }
}

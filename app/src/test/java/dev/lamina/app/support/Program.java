package dev.lamina.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Runs the real program, here or in processes of its own, which end when this is closed. */
public final class Program implements AutoCloseable {
    /** What a command that has ended printed. */
    public record Output(String out, String err) {}

    private final List<Process> started = new CopyOnWriteArrayList<>();

    public static Output run(int exitCode, String... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        assertThat(Main.run(Map.of(), new PrintWriter(out), new PrintWriter(err), arguments))
                .as(() -> out + "" + err)
                .isEqualTo(exitCode);
        return new Output(out.toString(), err.toString());
    }

    public static List<String> greeting(Process server) {
        return server.inputReader(UTF_8).lines().limit(4).toList();
    }

    public static Client client(List<String> greeting) {
        assertThat(greeting.getFirst()).as(greeting.toString()).startsWith("Lamina serves");
        return new Client(URI.create(greeting.getFirst().replaceFirst(".* at ", "")));
    }

    public Process start(Path folder, Map<String, String> environment, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-XX:TieredStopAtLevel=1",
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().keySet().removeIf(name -> name.startsWith("LAMINA_") || name.contains("JAVA_"));
        builder.environment().putAll(environment);
        Process process = builder.start();
        started.add(process);
        return process;
    }

    @Override
    public void close() {
        started.forEach(process -> process.destroyForcibly().onExit().join());
    }
}

package dev.lamina.testkit.databases;

import dev.lamina.storage.Deadline;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Runs a server program that is installed on this machine, on a loopback port, until this is closed. */
public final class LocalServerProcess implements AutoCloseable {
    private static final Duration STARTING = Duration.ofSeconds(20);

    private final Process process;

    private LocalServerProcess(Process process) {
        this.process = process;
    }

    /** Looks on the PATH, and where Debian puts servers. */
    public static Optional<Path> find(String name) {
        String folders = System.getenv().getOrDefault("PATH", "") + File.pathSeparator + "/usr/sbin";
        return Stream.of(folders.split(File.pathSeparator, -1))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
    }

    public static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    /** Returns once the program listens on the port. */
    public static LocalServerProcess start(List<String> command, int port, Path log) throws IOException {
        LocalServerProcess program = new LocalServerProcess(new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start());
        Deadline deadline = Deadline.after(STARTING);
        while (true) {
            try {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return program;
            } catch (IOException notYet) {
                if (!program.process.isAlive() || deadline.hasPassed()) {
                    program.close();
                    throw new IOException(command.getFirst() + " did not start: " + Files.readString(log), notYet);
                }
                LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
            }
        }
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
